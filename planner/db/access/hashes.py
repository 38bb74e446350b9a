"""The form in which a random secret is stored."""

import hashlib


def hashed(secret: str) -> str:
    """A fast hash will do: secrets are 256 random bits, so there is nothing to guess."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
