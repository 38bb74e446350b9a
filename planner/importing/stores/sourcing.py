"""Suppliers' terms, offers and closures."""

import polars as pl

from planner.db.tables import closures, offers, supplier_terms
from planner.importing.stores.lists import ENDS_TOO_SOON, Staged, one_row_each
from planner.importing.stores.load import Load, with_all
from planner.importing.summary import Changes


def store_suppliers(load: Load) -> Changes:
    """A blank cell unsets, and a column that is absent is left alone."""
    rows = one_row_each(load, load.reading.rows, "supplier", ["supplier"])
    return Staged(load, supplier_terms, _with_ids(load, rows), ["supplier_id"]).store()


def store_offers(load: Load) -> Changes:
    """The rows of a SKU and supplier are its whole price list, so an old break does not stay."""
    rows = with_all(load.reading.rows, min_order_quantity=pl.Float64, unit_size=pl.Float64)
    rows = with_all(rows, valid_from=pl.Date, valid_to=pl.Date).with_columns(active=True)
    rows = rows.with_columns(pl.col("min_order_quantity").replace(0, None))
    rows = one_row_each(load, rows, "offer", ["sku", "supplier", "min_order_quantity"])
    key = ["sku_id", "supplier_id", "min_order_quantity", "unit_size"]
    key += ["valid_from", "valid_to", "active"]
    staged = Staged(load, offers, _with_ids(load, rows), key)
    return staged.store(superseded=staged.alike("sku_id", "supplier_id"))


def store_closures(load: Load) -> Changes:
    rows = load.reading.bad_rows.sift(load.reading.rows, ENDS_TOO_SOON)
    rows = one_row_each(load, rows, "closure", ["supplier", "start_date"])
    staged = Staged(load, closures, _with_ids(load, rows), ["supplier_id", "start_date"])
    return staged.store(superseded=staged.alike("supplier_id") & staged.overlap())


def _with_ids(load: Load, rows: pl.DataFrame) -> pl.DataFrame:
    codes = [name for name in ("sku", "supplier") if name in rows]
    return rows.with_columns(load.catalogue.ids(rows[name]) for name in codes).drop("line", *codes)
