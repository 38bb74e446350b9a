"""Suppliers' terms and closures."""

import polars as pl

from planner.db.tables import closures, supplier_terms
from planner.importing.stores.currencies import note_currencies, suppliers_currencies, with_currency
from planner.importing.stores.lists import ENDS_TOO_SOON, Staged, one_row_each, with_ids
from planner.importing.stores.load import Load
from planner.importing.summary import Changes


def store_suppliers(load: Load) -> Changes:
    """A blank cell unsets, and a column that is absent is left alone."""
    rows = with_currency(load, load.reading.rows, "min_order_value", of_suppliers=True)
    if "currency" not in load.reading.rows:
        rows = rows.with_columns(pl.col("currency").fill_null(suppliers_currencies(load, rows)))
    rows = one_row_each(load, rows, "supplier", ["supplier"])
    changes = Staged(load, supplier_terms, with_ids(load, rows), ["supplier_id"]).store()
    note_currencies(load, rows["currency"])
    return changes


def store_closures(load: Load) -> Changes:
    rows = load.reading.bad_rows.sift(load.reading.rows, ENDS_TOO_SOON)
    rows = one_row_each(load, rows, "closure", ["supplier", "start_date"])
    staged = Staged(load, closures, with_ids(load, rows), ["supplier_id", "start_date"])
    return staged.store(superseded=staged.alike("supplier_id") & staged.overlap())
