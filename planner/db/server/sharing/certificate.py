"""The relay's certificate, which signs itself."""

from datetime import UTC, datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from planner.db.server.sharing.addresses import as_number

LIFE = timedelta(days=3650)  # each analyst installs it by hand
LEAST_LIFE_LEFT = timedelta(days=90)
CLOCK_SKEW = timedelta(days=1)
LONGEST_COMMON_NAME = 64


def is_fresh(file: Path) -> bool:
    try:
        found = x509.load_pem_x509_certificate(file.read_bytes())
    except (FileNotFoundError, ValueError):
        return False
    return found.not_valid_after_utc - datetime.now(UTC) > LEAST_LIFE_LEFT


def issue(host: str) -> tuple[str, str]:
    """A certificate and its key, as PEM.

    Windows users must trust it as a root. It is no authority, so it can vouch for no other host.
    """
    key = rsa.generate_private_key(public_exponent=65_537, key_size=3072)
    subject = x509.Name(
        [
            x509.NameAttribute(NameOID.ORGANIZATION_NAME, "planner"),
            x509.NameAttribute(NameOID.COMMON_NAME, host[:LONGEST_COMMON_NAME]),
        ]
    )
    now = datetime.now(UTC)
    certificate = (
        x509.CertificateBuilder()
        .subject_name(subject)
        .issuer_name(subject)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now - CLOCK_SKEW)
        .not_valid_after(now + LIFE)
        .add_extension(x509.SubjectAlternativeName([_name_of(host)]), critical=False)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    private = key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    return certificate.public_bytes(pem).decode(), private.decode()


def _name_of(host: str) -> x509.GeneralName:
    number = as_number(host)
    return x509.IPAddress(number) if number else x509.DNSName(host)
