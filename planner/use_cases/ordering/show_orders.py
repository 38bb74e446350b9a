"""One order, what has happened to it, and the lists of orders."""

from collections import Counter

from planner.config import Config
from planner.db.catalogue.codes import known_codes
from planner.db.connections.sessions import show_times_in
from planner.db.database import Connection, Database
from planner.db.orders import headings, history
from planner.presenting.rows import Rows
from planner.purchasing.order import PurchaseOrder, state_of
from planner.purchasing.reading import Which, find_order

LISTED = """id po supplier from_location ordered_on recorded_by lines state due_date days_late
    open_lines open_value sent_at""".split()


def purchase_order(database: Database, config: Config, which: Which) -> PurchaseOrder:
    with database.snapshot() as connection:
        show_times_in(connection, config.timezone.key)
        return find_order(connection, which)


def order_history(database: Database, config: Config, which: Which) -> Rows:
    with database.snapshot() as connection:
        show_times_in(connection, config.timezone.key)
        return history.of_order(connection, find_order(connection, which).id)


def recorded_orders(
    database: Database, config: Config, limit: int, before: int | None = None
) -> Rows:
    """Those that were recorded here, the newest first."""
    with database.snapshot() as connection:
        show_times_in(connection, config.timezone.key)
        return _summaries(connection, headings.recorded_ids(connection, before, limit))


def all_orders(
    database: Database,
    config: Config,
    *,
    supplier: str | None = None,
    search: str = "",
    only_open: bool = False,
    skip: int = 0,
    most: int,
) -> tuple[Rows, bool]:
    """The late ones first, and then the other open ones, by supplier. Also whether more follow."""
    with database.snapshot() as connection:
        show_times_in(connection, config.timezone.key)
        supplier = known_codes(connection, supplier=supplier).get("supplier")
        found = headings.ids_by_urgency(
            connection, supplier, search, only_open, skip=skip, most=most + 1
        )
        return _summaries(connection, found[:most]), len(found) > most


def _summaries(connection: Connection, order_ids: list[int]) -> Rows:
    found = headings.summaries(connection, order_ids)
    return Rows.of(LISTED, ({**row, "state": state_of(Counter(row["states"]))} for row in found))
