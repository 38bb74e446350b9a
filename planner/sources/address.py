"""A source's URL, and how to speak of it without giving its secrets away."""

import re
from dataclasses import dataclass, field
from ipaddress import ip_address
from urllib.parse import parse_qsl, quote, unquote, urlsplit

from planner.alerts.channels import MASK
from planner.errors import Refusal

SECRET_OPTION = re.compile("pass|pwd|secret|token|key|odbc_connect", re.IGNORECASE)
SHORTEST_KEY = 16
NOT_A_URL = (
    "That is not the URL of a source.\nWrite it as odoo://LOGIN:KEY@HOST/DATABASE, "
    "shopify://ID:SECRET@SHOP.myshopify.com or postgresql://USER:PASSWORD@HOST/DATABASE, in "
    "quotes, and percent-encode any of / ? # % in a password."
)


@dataclass(frozen=True, repr=False)
class Address:
    url: str
    scheme: str
    user: str
    password: str
    host: str
    port: int | None
    server: str
    """The host and the port, as in a URL."""
    path: str
    options: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, url: str) -> "Address":
        """Its refusal never repeats the URL."""
        url = url.strip()
        if not (url.isprintable() and re.match(r"[A-Za-z][\w+]*://", url)):
            raise Refusal(NOT_A_URL)
        scheme, _, rest = url.partition("://")
        # A login may be a mail address, so the last @ counts. The path of a file has no login.
        login, _, place = ("", "", rest) if rest.startswith("/") else rest.rpartition("@")
        try:
            parts = urlsplit(f"//{place}")
            port = parts.port
        except ValueError:
            raise Refusal(NOT_A_URL) from None
        if re.search("[/?#]", login):
            raise Refusal(NOT_A_URL)
        user, _, password = map(unquote, login.partition(":"))
        path, options = unquote(parts.path).removeprefix("/"), dict(parse_qsl(parts.query))
        host = parts.hostname or ""
        return cls(url, scheme.lower(), user, password, host, port, parts.netloc, path, options)

    def __str__(self) -> str:
        login = f"{MASK}@" if self.user or self.password else ""
        path = f"/{self.path}" if self.path else ""
        return f"{self.scheme}://{login}{self.server}{path}"

    @property
    def system(self) -> str:
        return self.scheme.partition("+")[0]

    @property
    def key(self) -> str:
        """Of a web service, where it may stand alone before the @."""
        return self.password or self.user

    @property
    def web_root(self) -> str:
        """It is encrypted, unless it is on this machine or its scheme ends in +http."""
        is_plain = self.scheme.endswith("+http") or ("+" not in self.scheme and self._is_local)
        return f"http{'' if is_plain else 's'}://{self.server}"

    def mask_secrets(self, text: str) -> str:
        """Text from a library or a server, less any secret that it may quote."""
        in_options = [value for name, value in self.options.items() if SECRET_OPTION.search(name)]
        may_be_a_key = self.user if len(self.user) >= SHORTEST_KEY else ""
        secrets = {self.password or may_be_a_key, *in_options} - {""}
        forms = {form for each in secrets for form in (each, quote(each, safe=""))}
        text = text.replace(self.url, str(self))
        for secret in sorted(forms, key=len, reverse=True):
            text = re.sub(rf"(?<![^\W_]){re.escape(secret)}(?![^\W_])", MASK, text)
        return text

    @property
    def _is_local(self) -> bool:
        try:
            return ip_address(self.host).is_loopback
        except ValueError:
            return self.host == "localhost"
