"""An analyst's own query."""

from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from planner.config import Config
from planner.db.connections.read_only import read_only
from planner.db.connections.sessions import show_times_in
from planner.db.database import Database
from planner.presenting.rows import Rows


def run_query(database: Database, config: Config, query: str) -> Rows:
    with database.snapshot() as connection:
        show_times_in(connection, config.timezone.key)
        rows = read_only(connection, query)
    return Rows(rows.columns, [[_in(config.timezone, cell) for cell in row] for row in rows.values])


def as_xlsx(rows: Rows) -> bytes:
    from planner.presenting.workbook import as_table  # slow to load, and most queries are printed

    return as_table(rows, "Query")


def _in(zone: ZoneInfo, value: Any) -> Any:
    """The driver gives times in UTC when the zone is a rule and has no name."""
    return value.astimezone(zone) if isinstance(value, datetime) and value.tzinfo else value
