"""The items that a stock file does not have. Many reports leave out what is at zero."""

import polars as pl

from planner.db.copying import bulk
from planner.importing.formats.sheet import listed
from planner.importing.stores.load import Load
from planner.presenting.words import count

SKUS_NAMED = 3


def zeros_for_missing(load: Load, figures: pl.DataFrame) -> pl.DataFrame:
    """With --replace, `item_id` and `day` of the figures to set to zero. Else only a note."""
    missing = _missing(load, figures)
    changed = missing.filter("matters")
    named = (
        f"{count(changed.height, 'item')}, such as {listed(changed['sku'][:SKUS_NAMED].to_list())}"
    )
    if not load.options.replace:
        if changed.height:
            load.notes.append(
                f"Not in the file, and left as before: {named}. "
                "If the report leaves out what is at zero, pass --replace."
            )
        return figures.clear()
    load.zeroed = changed.height
    if changed.height:
        load.notes.append(f"Not in the file, and set to zero: {named}.")
    codes = missing.select(pl.col("sku", "location").cast(pl.Categorical))
    return missing.select(load.catalogue.item_ids(codes), "day")


def _missing(load: Load, figures: pl.DataFrame) -> pl.DataFrame:
    last_days = figures.group_by("item_id").agg(pl.max("day"), days=pl.col("day").n_unique())
    bulk.stage(load.connection, "counted", last_days)
    # A SKU whose row has no figure, or was skipped, is not known to be sold out.
    unsure = [load.reading.bad_rows.rows["sku"], load.reading.void["sku"].cast(pl.String)]
    bulk.stage(load.connection, "spared", pl.concat(unsure).drop_nulls().unique().to_frame())
    return bulk.read_frame(load.connection, "import_missing_stock", replaces=load.options.replace)
