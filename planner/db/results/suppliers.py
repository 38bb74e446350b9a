"""How suppliers have delivered."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

import sqlalchemy as sa

from planner.db.copying.bulk import allow_nested_loops
from planner.db.rows import rows_as
from planner.db.statements import execute
from planner.db.tables import journal, lead_time_receipts


@dataclass(frozen=True)
class SupplierRecord:
    supplier: str
    skus: int = 0
    orders: int = 0  # that were received
    quoted_days: float | None = None
    avg_lead_time_days: float | None = None
    std_lead_time_days: float | None = None
    on_time_rate: float | None = None
    in_full_rate: float | None = None
    on_time_in_full_rate: float | None = None
    # The days that its orders took. One in ten took `low` or fewer, and nine in ten `high`.
    shortest: int | None = None
    low: int | None = None
    median: int | None = None
    high: int | None = None
    longest: int | None = None


class DataVersion(NamedTuple):
    """It changes whenever the records can have, since every write enters the journal."""

    entries: int  # an entry may be committed after one that was made later
    latest_entry: datetime | None
    today: date  # on which more lines may be overdue


def data_version(connection: sa.Connection) -> DataVersion:
    figures = sa.func.count(), sa.func.max(journal.c.made_at), sa.func.current_date()
    return DataVersion(*connection.execute(sa.select(*figures)).one())


def has_more_lines_than(connection: sa.Connection, lines: int) -> bool:
    beyond = sa.select(sa.true()).select_from(lead_time_receipts).offset(lines).limit(1)
    return bool(connection.scalar(beyond))


def records(connection: sa.Connection) -> dict[str, SupplierRecord]:
    """By name."""
    allow_nested_loops(connection, False)
    found = rows_as(SupplierRecord, execute(connection, "supplier_records"))
    allow_nested_loops(connection, True)
    return {record.supplier: record for record in found}


def names(connection: sa.Connection, search: str, skip: int, most: int) -> tuple[list[str], int]:
    """Those of one page, and how many match in all."""
    found = execute(connection, "supplier_names", search=search, skip=skip, most=most).all()
    return [row.supplier for row in found], found[0].total if found else 0


def spread_of(connection: sa.Connection, supplier: str) -> dict[int, int]:
    found = execute(connection, "supplier_spread", supplier=supplier)
    return {row.days: row.orders for row in found}
