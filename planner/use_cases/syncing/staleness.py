"""How old the data of a source is, if it is older than it should be."""

from datetime import UTC, datetime, timedelta

from planner.config import Config
from planner.db.catalogue import sources
from planner.db.database import Connection
from planner.presenting.words import count

OLD = timedelta(hours=36)
UNDER_WAY = timedelta(hours=1)


def stale_sources(connection: Connection, config: Config) -> list[str]:
    found = (_in_words(source, config) for source in sources.states(connection))
    return list(filter(None, found))


def _in_words(source: sources.SourceState, config: Config) -> str | None:
    now, synced_at, state = datetime.now(UTC), source["synced_at"], source["state"]
    cause = ""
    if state == "failed":
        cause = " Its last sync failed, and `planner source list` says why."
    elif state == "unfinished" and source["tried_at"] and now - source["tried_at"] > UNDER_WAY:
        cause = " Its last sync was cut off."
    if not synced_at:
        return f'There is no data from "{source["name"]}" yet.{cause or " Run `planner sync`."}'
    if not cause and now - synced_at < OLD:
        return None
    hours = int((now - synced_at) / timedelta(hours=1))
    age = count(hours // 24, "day") if hours >= 48 else count(hours, "hour")
    when = f"{synced_at.astimezone(config.timezone):%Y-%m-%d %H:%M}"
    return f'The data of "{source["name"]}" is {age} old: it was read at {when}.{cause}'
