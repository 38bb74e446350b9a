"""The beginning and the end of a SKU: the one that it is planned like, and its last day of sale."""

import polars as pl

from planner.importing.layout.names import names_for, plain
from planner.importing.stores.kit_rows import named
from planner.importing.stores.load import Load

FEWEST_IN_A_REPORT = 5
LAST_DAY = pl.col("active_until")


def without_likeness_to_itself(load: Load, rows: pl.DataFrame) -> pl.DataFrame:
    if rows["planned_like"].null_count() == rows.height:
        return rows
    is_itself = load.catalogue.keys(rows["sku"]) == load.catalogue.keys(rows["planned_like"])
    fault = pl.when(is_itself).then(pl.lit("planned_like is the SKU itself, and must be another"))
    return load.reading.bad_rows.sift(rows, fault)


def with_last_days(load: Load, rows: pl.DataFrame) -> pl.DataFrame:
    """Taken for the end of a SKU, the day on which it last sold would stop all its orders."""
    ending, title = rows.drop_nulls("active_until"), load.reading.title("active_until")
    if ending.is_empty():
        return rows
    ended = ending.filter(load.today > LAST_DAY)
    if _may_be_last_sold(load, title, ending):
        load.notes.append(
            f'Ignored "{title}": it seems to be the day on which each SKU last sold. If it is the '
            f'last day on which it may sell, pass --column "active_until={title}".'
        )
        return rows.with_columns(active_until=pl.lit(None, pl.Date))
    if ended.height:
        load.notes.append(f'Past their last day of sale, by "{title}": {named(ended["sku"])}.')
    return rows


def _may_be_last_sold(load: Load, title: str, ending: pl.DataFrame) -> bool:
    _, vague, *_ = names_for("skus", "active_until")
    if plain(title) not in vague or "active_until" in load.options.columns:
        return False
    past = ending.filter(load.today >= LAST_DAY).height
    if past >= FEWEST_IN_A_REPORT:  # a report may have a few sales that are dated ahead
        return past > ending.height / 2
    return past == ending.height and title != "last_sale_date"
