"""An orders file's unit column: packs are multiplied out into stock units."""

import polars as pl

from planner.db.copying import bulk
from planner.importing.layout.names import plain
from planner.importing.stores.load import Load
from planner.importing.values.unit_words import PIECES
from planner.presenting.words import count, plural

QUANTITIES = (
    "quantity",
    "received_quantity",
    "open_quantity",
    "cancelled_quantity",
    "shipped_quantity",
    "accepted_quantity",
    "rejected_quantity",
)
UNIT, OWN = pl.col("unit"), pl.col("purchase_unit")


def in_stock_units(load: Load, rows: pl.DataFrame) -> pl.DataFrame:
    if "unit" not in rows:
        return rows
    codes = ["sku", "supplier", "unit"]
    known = _with_packs(load, rows.select(codes).drop_nulls("unit").unique())
    sizes = [_size(*row) for row in known.select("unit", "purchase_unit", "pack_size").iter_rows()]
    known = known.select(*codes, "purchase_unit", size=pl.Series(sizes, dtype=pl.Float64))
    rows = rows.join(known, codes, "left", nulls_equal=True, maintain_order="left")
    fault = pl.when(UNIT.is_not_null() & pl.col("size").is_null()).then(
        pl.when(OWN.is_null())
        .then(pl.format(_words("and the SKU has no purchase_unit"), UNIT))
        .otherwise(pl.format(_words('nor a pack "{}" with one known pack_size'), UNIT, OWN))
    )
    rows = load.reading.bad_rows.sift(rows, fault)
    if in_packs := int((rows["size"] != 1).sum()):
        load.notes.append(f"Multiplied {count(in_packs, 'line')} out by the pack size.")
    return rows.with_columns((pl.col(QUANTITIES) * pl.col("size").fill_null(1)).round(9))


def _words(cause: str) -> str:
    return f'unit "{{}}" is not a piece, {cause}. If it is the stock unit, pass --column unit='


def _with_packs(load: Load, rows: pl.DataFrame) -> pl.DataFrame:
    ids = pl.DataFrame(
        [load.catalogue.ids(rows[name], create=False) for name in ("sku", "supplier")]
    )
    bulk.stage(load.connection, "packed", ids.with_row_index("place"))
    return rows.hstack(bulk.read_frame(load.connection, "import_packs"))


def _size(unit: str, purchase_unit: str | None, pack_size: float | None) -> float | None:
    if plain(unit) in PIECES:
        return 1
    return pack_size if purchase_unit and _forms(unit) & _forms(purchase_unit) else None


def _forms(unit: str) -> set[str]:
    return {plain(unit), plain(plural(unit.lower()))}
