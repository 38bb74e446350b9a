"""Shopify: Orders > Export."""

import polars as pl

from planner.importing.exports.export import Export, first_reason, shopify_sku


def _demand(lines: pl.DataFrame) -> pl.DataFrame:
    # What is true of a whole order stands only on its first line.
    order = pl.col("order").forward_fill()
    lines = lines.with_columns(pl.col("date", "cancelled_at").drop_nulls().first().over(order))
    cancelled, no_sku = pl.col("cancelled_at").is_not_null(), pl.col("sku").is_null()
    return lines.with_columns(
        shopify_sku(),
        first_reason({"cancelled orders": cancelled, "no SKU": no_sku}),
        cancelled=cancelled,
    )


EXPORT = Export(
    title="a Shopify orders export",
    kind="demand",
    source="shopify",
    columns={
        "order": ("Name",),
        "date": ("Created at",),
        "sku": ("Lineitem sku",),
        "quantity": ("Lineitem quantity",),
        "cancelled_at": ("Cancelled at",),
    },
    numbers=("quantity",),
    convert=_demand,
)
