"""Shopify: Products > Inventory > Export, with all states or with only what is available."""

import polars as pl

from planner.importing.exports.export import Export, first_reason, is_not_zero, tell
from planner.presenting.words import count


def _stock(listings: pl.DataFrame) -> pl.DataFrame:
    not_stocked = pl.col("on_hand").str.to_lowercase() == "not stocked"
    reasons = {"no SKU": pl.col("sku").is_null(), "not stocked at that location": not_stocked}
    return listings.with_columns(first_reason(reasons))


def _shared_skus(listings: pl.DataFrame) -> list[str]:
    counted = listings.filter(pl.col("left_out").is_null())
    codes = counted.select(pl.col("sku").str.to_lowercase(), "location")
    if shared := codes.filter(codes.is_duplicated())["sku"].n_unique():
        return [f"Added up the stock of listings that share a SKU: {count(shared, 'SKU')}."]
    return []


def _of_all_states(listings: pl.DataFrame) -> list[str]:
    held = "Stock that is marked unavailable counts as on hand: {}."
    return _shared_skus(listings) + tell(listings, is_not_zero("unavailable"), held)


def _of_available(listings: pl.DataFrame) -> list[str]:
    lacking = "This export does not show what is incoming. The one with all states does."
    return [*_shared_skus(listings), lacking]


ALL_STATES = Export(
    title="a Shopify inventory export",
    kind="stock",
    columns={
        "handle": ("Handle",),
        "sku": ("SKU",),
        "location": ("Location",),
        "on_hand": ("On hand (current)", "On hand"),
        "reserved": ("Committed (not editable)", "Committed"),
        "incoming": ("Incoming (not editable)", "Incoming"),
        "unavailable": ("Unavailable (not editable)", "Unavailable"),
    },
    optional=("reserved", "incoming", "unavailable"),
    numbers=("on_hand", "reserved", "incoming"),
    convert=_stock,
    cautions=_of_all_states,
)
AVAILABLE = Export(
    title="a Shopify inventory export with a column for each location",
    kind="stock",
    columns={
        "handle": ("Handle",),
        "option": ("Option1 Value",),
        "sku": ("SKU",),
        "tariff": ("HS Code",),
        "origin": ("COO",),
    },
    optional=("tariff", "origin"),
    lacks=("Location", "On hand", "On hand (current)", "Available", "Price", "Quantity"),
    across=("location", "on_hand"),
    convert=_stock,
    cautions=_of_available,
)
