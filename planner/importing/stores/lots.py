"""The lots that a stock figure is made of. They are stored in its row, and go with it."""

import polars as pl
import sqlalchemy as sa

from planner.db.tables import stock_figures
from planner.importing.stores.by_day import total
from planner.importing.stores.load import Load, with_all
from planner.presenting.words import count

DAY = ["item_id", "day"]
LOT = {"lot": pl.String, "expiry_date": pl.Date}


def lots_of(load: Load, figures: pl.DataFrame) -> pl.DataFrame | None:
    """`lots` as JSON, for the items and days that have any. None if there are none to replace."""
    if figures.schema.keys().isdisjoint(LOT):
        none = figures.clear().select(*DAY, lots=pl.lit(None, pl.String))
        return none if _are_any_stored(load) else None
    rows = with_all(figures, **LOT).filter(pl.any_horizontal(pl.col(*LOT).is_not_null()))
    lots = rows.group_by(*DAY, *LOT).agg(quantity=total("on_hand")).filter(pl.col("quantity") > 0)
    if expired := lots.filter(pl.col("expiry_date") < pl.col("day")).height:
        load.notes.append(f"Expired before the day of their figure: {count(expired, 'lot')}.")
    each = pl.struct(*LOT, "quantity").struct.json_encode()
    in_order = lots.sort("expiry_date", "lot", nulls_last=True).select(*DAY, lots=each)
    joined = in_order.group_by(DAY).agg(pl.col("lots").str.join(","))
    return joined.with_columns(lots="[" + pl.col("lots") + "]")


def _are_any_stored(load: Load) -> bool:
    """The order has the server read the index of the figures with lots, which is mostly empty."""
    with_lots = sa.select(stock_figures.c.item_id).where(stock_figures.c.lots.is_not(None))
    return load.connection.scalar(with_lots.order_by(stock_figures.c.item_id).limit(1)) is not None
