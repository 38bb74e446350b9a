"""Amazon Seller Central: the All Orders report."""

import polars as pl

from planner.importing.exports.export import Export, first_reason
from planner.words import count


def _demand(lines: pl.DataFrame) -> pl.DataFrame:
    says_cancelled = pl.col("order_status", "item_status").str.contains("(?i)^cancell?ed$")
    cancelled = pl.any_horizontal(says_cancelled.fill_null(False))
    reasons = {"cancelled orders and lines": cancelled, "no SKU": pl.col("sku").is_null()}
    return lines.with_columns(
        first_reason(reasons),
        cancelled=cancelled,
        # A cancelled line may have lost its quantity.
        quantity=pl.when(cancelled).then(pl.lit("0")).otherwise("quantity"),
    )


def _cautions(lines: pl.DataFrame) -> list[str]:
    elsewhere = pl.col("channel").str.starts_with("Non-Amazon")
    if sold := lines.filter(elsewhere, pl.col("left_out").is_null()).height:
        return [
            f"Counted {count(sold, 'row')} of the channel Non-Amazon. If you also import the shop "
            "that took those orders, they count twice: delete them from this file."
        ]
    return []


EXPORT = Export(
    title="Amazon's all-orders report",
    kind="demand",
    source="amazon",
    columns={
        "order": ("amazon-order-id",),
        "date": ("purchase-date",),
        "sku": ("sku",),
        "quantity": ("quantity",),
        "order_status": ("order-status",),
        "item_status": ("item-status",),
        "channel": ("sales-channel",),
    },
    optional=("item_status", "channel"),
    numbers=("quantity",),
    convert=_demand,
    cautions=_cautions,
)
