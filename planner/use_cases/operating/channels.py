"""Add, list, test and remove the channels that messages go to."""

from dataclasses import dataclass, field

from planner.alerts import delivery, messages
from planner.alerts.channels import (
    MAIL_SCHEMES,
    WEBHOOK_SCHEMES,
    Channel,
    Undelivered,
    channel_called,
    delete_channel,
    read_channels,
    scheme_of,
    select_channels,
    store_channel,
)
from planner.alerts.codes import checked_code
from planner.config import Config
from planner.db.catalogue.codes import spelling
from planner.db.database import Connection, Database
from planner.errors import NotFound, Refusal
from planner.presenting.rows import Rows
from planner.presenting.words import one_line


@dataclass(frozen=True)
class NewChannel:
    name: str
    signing_secret: str | None = field(repr=False)
    warnings: list[str]


def add_channel(
    database: Database,
    name: str,
    url: str,
    *,
    supplier: str | None = None,
    location: str | None = None,
    for_orders: bool = False,
) -> NewChannel:
    """One `for_orders` mails them to suppliers, and is told of nothing else."""
    name, url = _checked_name(name), url.strip()
    if for_orders and (scheme_of(url) not in MAIL_SCHEMES or supplier or location):
        raise Refusal(
            "A channel for orders is a mail server, for all suppliers and locations.\n"
            "Give only its URL, as in mailtos://user:password@host?from=ADDRESS."
        )
    secret = _signing_secret_for(url)
    filters = {
        kind: checked_code(f"a {kind}", code)
        for kind, code in (("supplier", supplier), ("location", location))
        if code is not None
    }
    with database.transaction() as connection:
        if for_orders and read_channels(connection, select_channels().filter_by(for_orders=True)):
            raise Refusal(
                "There is already a channel for orders. Nothing was changed.\n"
                "Remove that one first."
            )
        columns = {"name": name, "url": url, "signing_secret": secret, **filters}
        if not store_channel(connection, for_orders=for_orders, **columns):
            raise Refusal(
                f'There is already a channel "{name}". Nothing was changed.\n'
                "Choose another name, or remove that one first."
            )
        warnings = [
            f'There is no {kind} "{code}" yet. The channel gets no alerts until there is.'
            for kind, code in filters.items()
            if not spelling(connection, kind, code)
        ]
    return NewChannel(name, secret, warnings)


def list_channels(database: Database) -> Rows:
    with database.snapshot() as connection:
        found = read_channels(connection, select_channels())
    return Rows(
        ["name", "url", "supplier", "location", "for_orders"],
        [
            [each.name, each.masked_url, each.supplier, each.location, each.for_orders]
            for each in found
        ],
    )


def try_channel(database: Database, config: Config, name: str) -> None:
    """Send a test message now, past the outbox."""
    with database.snapshot() as connection:
        channel = _named(connection, name)
    [message] = messages.channel_trial(channel.name).messages_for(channel)
    try:
        delivery.send(channel, message, config.delivery_timeout_seconds)
    except Undelivered as failure:
        raise Refusal(
            f'The test message to "{channel.name}" at {channel.masked_url} was not delivered: '
            f"{failure}\nCheck the receiver. To change the URL, remove and add the channel."
        ) from None


def remove_channel(database: Database, name: str) -> int:
    """Return how many undelivered messages went with it."""
    with database.transaction() as connection:
        return delete_channel(connection, _named(connection, name))


def _checked_name(name: str) -> str:
    if "://" in name:  # not repeated, since it may hold a secret
        raise Refusal("A channel's name cannot be a URL.\nGive the name first, then the URL.")
    return checked_code("a channel's name", name)


def _signing_secret_for(url: str) -> str | None:
    """Refuse a URL that leads nowhere. Only a webhook has a signing secret."""
    from planner.alerts import apprise_services, webhooks

    if one_line(url) == url and "://" in url:
        if scheme_of(url) in WEBHOOK_SCHEMES:
            if webhooks.accepts(url):
                return webhooks.new_signing_secret()
        elif apprise_services.accepts(url):
            return None
    raise Refusal(
        "The URL is neither a valid http(s) address nor one that Apprise accepts.\n"
        "Write it as https://host/path, slack://A/B/C or "
        "mailtos://user:password@host?from=ADDRESS&to=ADDRESS, in quotes, and percent-encode "
        "any of @ / ? & # % in a password."
    )


def _named(connection: Connection, name: str) -> Channel:
    if found := channel_called(connection, _checked_name(name)):
        return found
    raise NotFound(f'There is no channel "{name}".\n`planner channel list` shows them.')
