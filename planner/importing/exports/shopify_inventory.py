"""Shopify: Products > Inventory > Export, with all states."""

import polars as pl

from planner.importing.exports.export import Export, first_reason, is_not_zero, shopify_sku
from planner.words import count


def _stock(listings: pl.DataFrame) -> pl.DataFrame:
    not_stocked = pl.col("on_hand").str.to_lowercase() == "not stocked"
    reasons = {"no SKU": pl.col("sku").is_null(), "not stocked at that location": not_stocked}
    return listings.with_columns(shopify_sku(), first_reason(reasons))


def _cautions(listings: pl.DataFrame) -> list[str]:
    counted = listings.filter(pl.col("left_out").is_null())
    codes = counted.select(pl.col("sku").str.to_lowercase(), "location")
    cautions = []
    if shared := codes.filter(codes.is_duplicated())["sku"].n_unique():
        cautions.append(f"Added up the stock of listings that share a SKU: {count(shared, 'SKU')}.")
    if held := counted.filter(is_not_zero("unavailable")).height:
        cautions.append(
            f"Stock that is marked unavailable counts as on hand: {count(held, 'row')}."
        )
    return cautions


EXPORT = Export(
    title="a Shopify inventory export",
    kind="stock",
    columns={
        "handle": ("Handle",),
        "sku": ("SKU",),
        "location": ("Location",),
        "on_hand": ("On hand (current)", "On hand"),
        "reserved": ("Committed (not editable)", "Committed"),
        "unavailable": ("Unavailable (not editable)", "Unavailable"),
    },
    optional=("reserved", "unavailable"),
    numbers=("on_hand", "reserved"),
    convert=_stock,
    cautions=_cautions,
)
