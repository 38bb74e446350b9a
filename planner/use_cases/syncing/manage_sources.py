"""Add, change, list, test and remove sources."""

import logging
import tempfile
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from planner.alerts.codes import checked_code
from planner.config import Config
from planner.db.catalogue import sources
from planner.db.catalogue.sources import StoredSource
from planner.db.connections.sessions import show_times_in
from planner.db.database import Connection, Database
from planner.errors import FULL_DISK, Conflict, DatabaseUnavailable, DiskFull, NotFound, Refusal
from planner.importing.kinds import kind_called
from planner.presenting.rows import Rows
from planner.sources import BY_SCHEME, source_for
from planner.sources.address import Address
from planner.sources.source import Definition

log = logging.getLogger(__name__)

OPTIONS_FROM_AFAR = {"charset", "company", "sslmode"}
ByKind = Mapping[str, str]


def add_source(
    database: Database,
    config: Config,
    name: str,
    url: str,
    queries: ByKind,
    flags: ByKind,
    *,
    from_afar: bool = False,
) -> str:
    """Return its name. Nothing is read yet. `from_afar` is for who has no login on this machine."""
    if from_afar:
        _refuse_if_local(Address.of(url))
    if config.demo:
        raise Refusal("The demo takes no sources.\nLeave out --demo, to use your own data.")
    columns = _checked(config, _checked_name(name), url, queries, flags)
    with database.transaction() as connection:
        if not sources.add(connection, **columns):
            raise Conflict(
                f'There is already a source "{columns["name"]}". Nothing was changed.\n'
                "Choose another name, or change that one."
            )
    return str(columns["name"])


def change_source(
    database: Database,
    config: Config,
    name: str,
    url: str | None,
    queries: ByKind,
    flags: ByKind,
    *,
    from_afar: bool = False,
) -> None:
    """What is not given stays. A blank query or blank flags remove the kind's."""
    with holding(database, name) as old, database.transaction() as connection:
        if from_afar:
            _refuse_if_local(Address.of(url or old.url))
        given = url or old.url, old.queries | dict(queries), old.flags | dict(flags)
        new = _checked(config, old.name, *given)
        was = str(Address.of(old.url)), old.queries, old.flags
        is_only_the_key = (new["address"], new["queries"], new["flags"]) == was
        sources.update(connection, old.id, **new, **({} if is_only_the_key else {"bookmark": None}))


def remove_source(database: Database, name: str) -> None:
    """What it has loaded stays."""
    with holding(database, name) as stored, database.transaction() as connection:
        sources.delete(connection, stored.id)


def list_sources(database: Database, config: Config) -> Rows:
    with database.snapshot() as connection:
        show_times_in(connection, config.timezone.key)
        return Rows.of(sources.COLUMNS, sources.states(connection))


def state_of(database: Database, name: str) -> sources.SourceState:
    with database.snapshot() as connection:
        name = named(connection, name).name
        return next(row for row in sources.states(connection) if row["name"] == name)


def settings_of(database: Database, name: str) -> tuple[ByKind, ByKind]:
    """Its queries and its flags."""
    with database.snapshot() as connection:
        stored = named(connection, name)
    return stored.queries, stored.flags


def try_source(database: Database, config: Config, name: str) -> list[str]:
    """Connect, and say what is there. Nothing is stored."""
    with database.snapshot() as connection:
        definition = definition_of(named(connection, name))
    with without_secrets(definition, f'"{definition.name}" does not work.'), scratch() as folder:
        return source_for(definition, config).check(folder)


def named(connection: Connection, name: str) -> StoredSource:
    if found := sources.read_sources(connection, _checked_name(name)):
        return found[0]
    raise NotFound(f'There is no source "{name}".\n`planner source list` shows them.')


@contextmanager
def holding(database: Database, name: str) -> Iterator[StoredSource]:
    """Wait for whoever is at work on the source, and give it as they have left it."""
    with database.snapshot() as connection:
        source_id = named(connection, name).id
    with database.connect() as holder:  # which reads no table, and so keeps none locked
        sources.hold(holder, source_id)
        with database.snapshot() as connection:
            stored = named(connection, name)
        yield stored


def definition_of(stored: StoredSource) -> Definition:
    return Definition(stored.name, Address.of(stored.url), stored.queries, stored.flags)


@contextmanager
def without_secrets(definition: Definition, opening: str) -> Iterator[None]:
    """Whatever goes wrong becomes a refusal that is safe to show, to store and to send."""
    mask = definition.address.mask_secrets
    try:
        yield
    except DatabaseUnavailable:
        raise  # our own, and no fault of the source
    except Refusal as refusal:
        raise type(refusal)(mask(f"{opening} {refusal}")) from None
    except Exception as error:
        if isinstance(error, OSError) and error.errno in FULL_DISK:
            raise DiskFull(tempfile.gettempdir()) from None
        log.error("%s", mask(traceback.format_exc()))
        cause = mask(f"{type(error).__name__}: {error}").partition("\n")[0]
        raise Refusal(
            f"{opening} Its answer was not understood: {cause}\nThe log has more."
        ) from None


@contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="planner-sync-") as folder:
        yield Path(folder)


def _refuse_if_local(address: Address) -> None:
    """A file, a socket or a stored password would be used with the rights of the service."""
    is_web = address.system in BY_SCHEME
    if (
        not (address.host and (is_web or address.password))
        or address.options.keys() - OPTIONS_FROM_AFAR
        or "%" in address.host
    ):
        raise Refusal(
            "On the pages, a source needs a host and a password or key, and takes no options but "
            f"{', '.join(sorted(OPTIONS_FROM_AFAR))}. Nothing was changed.\n"
            "For any other, use `planner source` on the machine itself."
        )


def _checked_name(name: str) -> str:
    if "://" in name:  # not repeated, since it may hold a secret
        raise Refusal("A source's name cannot be a URL.\nGive the name first, then the URL.")
    return checked_code("a source's name", name)


def _checked(
    config: Config, name: str, url: str, queries: ByKind, flags: ByKind
) -> dict[str, object]:
    """The columns to store."""
    queries, flags = (
        {kind_called(kind).name: text.strip() for kind, text in each.items() if text.strip()}
        for each in (queries, flags)
    )
    if any("\0" in text for text in (*queries.values(), *flags.values())):
        raise Refusal("A query or a flag holds a NUL character.\nType it again.")
    definition = Definition(name, Address.of(url), queries, flags)
    for kind in flags:
        definition.options(kind).check(kind)
    with without_secrets(definition, "Nothing was changed."):
        source_for(definition, config)
    address = definition.address
    return {
        "name": name,
        "url": address.url,
        "address": str(address),
        "queries": queries,
        "flags": flags,
    }
