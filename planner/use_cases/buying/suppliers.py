"""How suppliers deliver, against what they quote."""

from typing import Any

from planner.db.catalogue.codes import known_codes
from planner.db.database import Database
from planner.db.results import suppliers


def supplier_records(
    database: Database, search: str, offset: int, limit: int
) -> tuple[list[Any], int]:
    """Rows of supplier_records.sql, and how many suppliers match in all."""
    with database.snapshot() as connection:
        found = suppliers.records(connection, search, offset, limit)
    return found, found[0].total if found else 0


def supplier_record(database: Database, supplier: str) -> tuple[Any, dict[int, int]]:
    """Its row of supplier_records.sql, and how many orders took each number of days."""
    with database.snapshot() as connection:
        record = suppliers.record_of(
            connection, known_codes(connection, supplier=supplier)["supplier"]
        )
        return record, suppliers.spread_of(connection, record.id)
