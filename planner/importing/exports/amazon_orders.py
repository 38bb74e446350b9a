"""Amazon Seller Central: the All Orders report, and the order report of a seller who ships."""

import polars as pl

from planner.importing.exports.export import Export, first_reason, tell


def _demand(lines: pl.DataFrame) -> pl.DataFrame:
    says_cancelled = pl.col("order_status", "item_status").str.contains("(?i)^cancell?ed$")
    cancelled = pl.any_horizontal(says_cancelled.fill_null(False))
    reasons = {"cancelled orders and lines": cancelled, "no SKU": pl.col("sku").is_null()}
    return lines.with_columns(first_reason(reasons), void=cancelled)


def _cautions(lines: pl.DataFrame) -> list[str]:
    shipper = pl.col("shipper").str.to_lowercase()
    by_amazon = shipper.is_in(["amazon", "afn"])
    return [
        *tell(
            lines,
            pl.col("channel").str.starts_with("Non-Amazon"),
            "Counted {} of the channel Non-Amazon. If you also import the shop that took those "
            "orders, they count twice: delete them from this file.",
        ),
        *tell(
            lines,
            by_amazon & (~by_amazon).any(),
            "Counted {} that Amazon shipped with those that you shipped, so import the stock that "
            "Amazon holds too.",
        ),
    ]


def _report(title: str, order_number: str, *quantity: str) -> Export:
    """Both have one source, so an order that is in both counts once."""
    return Export(
        title=title,
        kind="demand",
        source="amazon",
        columns={
            "order_number": (order_number,),
            "date": ("purchase-date",),
            "sku": ("sku",),
            "quantity": quantity,
            "order_status": ("order-status",),
            "item_status": ("item-status",),
            "channel": ("sales-channel",),
            "shipper": ("fulfillment-channel",),
        },
        optional=("item_status", "channel", "shipper", "order_status"),
        numbers=("quantity",),
        unquoted=True,
        whole_orders=True,
        tells_cancelled_by="order_status",
        times_are_utc=True,
        if_absent={
            "order_status": "This report includes cancelled orders, and does not say which they "
            "are. Import the all-orders report too, before or after it, and they are left out."
        },
        convert=_demand,
        cautions=_cautions,
    )


ALL_ORDERS = _report(
    "Amazon's all-orders report", "amazon-order-id", "quantity", "quantity-purchased"
)
ORDER_REPORT = _report("Amazon's order report", "order-id", "quantity-purchased")
