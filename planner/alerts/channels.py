"""A place that messages go to, and how to speak of it without giving its secrets away."""

import re
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any
from urllib.parse import unquote

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from planner.db.tables import channels, outbox

WEBHOOK_SCHEMES = ("http", "https")
MAIL_SCHEMES = ("mailto", "mailtos")
# In other schemes, such as slack://, the place of the host holds a token.
SCHEMES_WITH_A_HOST = (*WEBHOOK_SCHEMES, *MAIL_SCHEMES)
MASK = "****"
_HOST = re.compile(r"\w+://(?:[^/?#]*@)?([\w.-]+(?::\d+)?)(?:[/?#]|$)")


class Undelivered(Exception):
    """An attempt that failed. Its text is safe to show."""


class Unreachable(Undelivered):
    """There was no answer, or the receiver is busy, so other messages would fare no better now."""

    def __init__(self, reason: str, retry_after: timedelta | None = None) -> None:
        super().__init__(reason)
        self.retry_after = retry_after


class Gone(Unreachable):
    """The receiver wants no more messages."""

    def __init__(self) -> None:
        super().__init__("the receiver answered 410, that it wants no more messages")


@dataclass(frozen=True)
class Channel:
    id: int
    name: str
    url: str = field(repr=False)
    signing_secret: str | None = field(repr=False)
    supplier: str | None
    location: str | None
    paused_until: datetime | None
    is_gone: bool
    for_orders: bool = False

    @property
    def is_webhook(self) -> bool:
        return self.signing_secret is not None

    @property
    def is_mail(self) -> bool:
        return scheme_of(self.url) in MAIL_SCHEMES

    @property
    def masked_url(self) -> str:
        host = self._public_host()
        return f"{scheme_of(self.url)}://{f'{host}/' if host else ''}{MASK}"

    def mask_secrets(self, text: str) -> str:
        """Text from a library or a receiver, less any piece of the URL that it may quote."""
        address = self.url.partition("://")[2]
        pieces = {form for part in re.split("[/:@?&=#]", address) for form in (part, unquote(part))}
        secrets = pieces - {"", *self._public_host().split(":")}
        for secret in sorted(secrets, key=len, reverse=True):
            text = re.sub(rf"(?<![^\W_]){re.escape(secret)}(?![^\W_])", MASK, text)
        return text

    def _public_host(self) -> str:
        # A password with a bare / or ? in it makes its first part look like the host.
        match = _HOST.match(self.url)
        if not match or scheme_of(self.url) not in SCHEMES_WITH_A_HOST:
            return ""
        rest = re.sub(r"[?&]\w+=[^&]*", "", self.url[match.end(1) :])
        return "" if "@" in rest else match[1]


def scheme_of(url: str) -> str:
    return url.partition("://")[0].lower()


def select_channels() -> sa.Select[Any]:
    columns = (column for column in channels.c if column is not channels.c.key)
    return sa.select(*columns).order_by(channels.c.key)


def read_channels(connection: sa.Connection, query: sa.Select[Any]) -> list[Channel]:
    return [Channel(**row) for row in connection.execute(query).mappings()]


def channel_called(connection: sa.Connection, name: str) -> Channel | None:
    same = channels.c.key == sa.func.planner.code_key(name)
    return next(iter(read_channels(connection, select_channels().where(same))), None)


def store_channel(connection: sa.Connection, **columns: str | bool | None) -> bool:
    """False if the name is taken."""
    adding = insert(channels).values(columns).on_conflict_do_nothing()
    return bool(connection.scalar(adding.returning(channels.c.id)))


def delete_channel(connection: sa.Connection, channel: Channel) -> int:
    """Return how many undelivered messages went with it."""
    lost = outbox.c.channel_id == channel.id, outbox.c.state != "delivered"
    undelivered = connection.execute(sa.select(sa.func.count()).where(*lost)).scalar_one()
    connection.execute(channels.delete().where(channels.c.id == channel.id))
    return undelivered
