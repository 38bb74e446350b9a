"""What a source has named so far, and what to do about the things that it no longer has.

Only those are touched, and not what came from files, from buyers or from another source.
"""

from dataclasses import replace

import polars as pl
import sqlalchemy as sa

from planner.db.copying import bulk
from planner.db.statements import execute
from planner.importing.stores.catalogue import MAIN
from planner.importing.stores.load import Load, with_all
from planner.importing.summary import Changes
from planner.presenting.words import count

OTHER_CODE = {"offers": "supplier"} | dict.fromkeys(
    ("stock", "orders", "customer_orders"), "location"
)
ENDINGS = {
    "skus": ("changed", "SKU", "made inactive"),
    "kits": ("removed", "part", "removed"),
    "offers": ("removed", "offer", "removed"),
    "stock": ("changed", "item", "set to zero"),
    "orders": ("closed", "open line", "closed"),
    "customer_orders": ("removed", "line", "removed"),
}
"""For each kind: what its ending counts as, and its words. The work is in sync_end_KIND.sql."""


class Holdings:
    def __init__(self, connection: sa.Connection, source_id: int, import_id: int) -> None:
        self._connection, self._source_id, self._import_id = connection, source_id, import_id
        execute(connection, "sync_after_undos", source_id=source_id)

    def prepare(self, kind: str, load: Load) -> None:
        """Before the rows are written."""
        if kind == "skus":
            sku_ids = _sku_ids(load, load.reading.rows["sku"])
            execute(
                self._connection, "sync_returned_skus", source_id=self._source_id, sku_ids=sku_ids
            )
        elif kind == "stock" and load.options.replace:
            # To an import, a void row is one of an item whose stock is not tracked.
            strangers = bulk.read_frame(
                self._connection, "sync_strangers", source_id=self._source_id
            )
            void = pl.concat([load.reading.void.select(pl.col("sku").cast(pl.String)), strangers])
            load.reading = replace(load.reading, void=void)

    def settle(self, kind: str, load: Load) -> tuple[Changes, list[str]]:
        """After they are. Return what became of the missing rows, and any warnings."""
        if kind not in (*ENDINGS, "demand"):
            return Changes(), []
        which = {"source_id": self._source_id, "import_id": self._import_id, "kind": kind}
        bulk.stage(self._connection, "named", _named(kind, load))
        changes = self._end(kind, load, which) if kind in ENDINGS else Changes()
        shared = execute(self._connection, "sync_named", **which).one()
        if kind != "stock" or not shared.rows:
            return changes, []
        return changes, [
            f'"{shared.other}" gives the stock of {count(shared.rows, "item")} too, and the later '
            "sync replaces the earlier. To have them add up, give each its own locations."
        ]

    def _end(self, kind: str, load: Load, which: dict[str, object]) -> Changes:
        skipped = load.reading.bad_rows.rows["sku"]
        if skipped.null_count():  # such a row may be any of them
            return Changes()
        self._connection.exec_driver_sql("DROP TABLE IF EXISTS pg_temp.gone")
        execute(self._connection, "sync_gone", **which, spared=_sku_ids(load, skipped))
        bulk.analyse_temporary(self._connection, "gone")
        counted_as, noun, done = ENDINGS[kind]
        day = (
            with_all(load.accepted, date=pl.Date)["date"].fill_null(load.today).max() or load.today
        )
        if rows := execute(self._connection, f"sync_end_{kind}", day=day).rowcount:
            load.notes.append(f"No longer in the source, and so {done}: {count(rows, noun)}.")
        return Changes(**{counted_as: rows})


def _named(kind: str, load: Load) -> pl.DataFrame:
    """The keys of the rows that were stored."""
    catalogue, other = load.catalogue, OTHER_CODE.get(kind)
    rows = load.accepted.rename({"kit": "sku"}, strict=False)
    if kind == "customer_orders":
        rows = rows.rename({"order_number": "po"})
    if other == "location":
        rows = with_all(rows, location=pl.Categorical).with_columns(pl.col(other).fill_null(MAIN))
    rows = rows.select("sku", *filter(None, [other, "po" if "po" in rows else None])).unique()
    keys = rows.select(
        catalogue.ids(rows["sku"], create=False),
        other_id=catalogue.ids(rows[other], create=False) if other else 0,
        po_key=catalogue.keys(rows["po"]).str.strip_chars_start("'")
        if "po" in rows
        else pl.lit(""),
    )
    return keys.drop_nulls().unique()


def _sku_ids(load: Load, codes: pl.Series) -> list[int]:
    return load.catalogue.ids(codes.unique(), create=False).drop_nulls().to_list()
