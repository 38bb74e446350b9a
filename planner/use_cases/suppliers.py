"""How suppliers deliver, against what they quote."""

from typing import Any

from planner.alerts import listing
from planner.db.bulk import execute
from planner.db.database import Database


def supplier_records(
    database: Database, search: str, offset: int, limit: int
) -> tuple[list[Any], int]:
    """Rows of supplier_records.sql, and how many suppliers match in all."""
    with database.snapshot() as connection:
        part = {"skip": offset, "most": limit}
        found = list(execute(connection, "supplier_records", search=search, only=None, **part))
    return found, found[0].total if found else 0


def supplier_record(database: Database, supplier: str) -> tuple[Any, dict[int, int]]:
    """Its row of supplier_records.sql, and how many lines took each number of days."""
    with database.snapshot() as connection:
        only = listing.known_codes(connection, supplier=supplier)["supplier"]
        record = execute(connection, "supplier_records", search="", only=only, skip=0, most=1).one()
        spread = execute(connection, "supplier_spread", supplier_id=record.id)
        return record, {row.days: row.lines for row in spread}
