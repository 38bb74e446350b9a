"""What goes with every load: the record of skipped rows, and tables left fit to be read."""

import polars as pl
import sqlalchemy as sa

from planner.db.copying import bulk
from planner.db.database import Database
from planner.db.tables import skipped_rows
from planner.importing.bad_rows import BadRows

FEWEST_ROWS_TO_TIDY = 1_000
LARGE_SHARE = 0.1


def record_skipped(connection: sa.Connection, kind: str, file_name: str, bad_rows: BadRows) -> None:
    """They take the place of those skipped when a file of this name was last imported."""
    connection.execute(skipped_rows.delete().filter_by(kind=kind, file=file_name))
    rows = bad_rows.rows.select(
        "line",
        pl.col("sku", "location").str.head(255).str.replace_all(r"\p{Cc}", " "),
        reason="fault",
    )
    bulk.copy_in(
        connection, skipped_rows, rows.with_columns(kind=pl.lit(kind), file=pl.lit(file_name))
    )


def tidy(database: Database, written: dict[sa.Table, int]) -> None:
    """Mark new pages as visible to all, without which a run cannot read the index alone.

    After a small load that touches only the new pages. A large one also renews the statistics.
    """
    due = {table: rows for table, rows in written.items() if rows >= FEWEST_ROWS_TO_TIDY}
    for table, rows in due.items():
        with database.transaction() as connection:
            known = connection.exec_driver_sql(
                "SELECT reltuples FROM pg_class WHERE oid = %s::regclass", (table.fullname,)
            ).scalar_one()
            if is_large := rows > LARGE_SHARE * known:
                connection.exec_driver_sql(f"ANALYZE {table.fullname}")
        work = "INDEX_CLEANUP auto" if is_large else "INDEX_CLEANUP off, SKIP_LOCKED"
        database.vacuum(table, f"{work}, TRUNCATE off")
