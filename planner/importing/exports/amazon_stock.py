"""Amazon Seller Central: Manage FBA Inventory, the stock that Amazon holds for a seller."""

import polars as pl

from planner.importing.exports.export import Export, first_reason, is_not_zero, sum_of, tell

HELD = ("fulfillable", "reserved", "between_centres")
INBOUND = ("working", "shipped", "receiving")


def _stock(listings: pl.DataFrame) -> pl.DataFrame:
    has_units = pl.any_horizontal(map(is_not_zero, (*HELD, *INBOUND)))
    is_unlisted = (pl.col("listed").str.to_lowercase() == "no") | pl.col("fulfillable").is_null()
    reasons = {
        "no SKU": pl.col("sku").is_null(),
        "not shipped by Amazon": is_unlisted & ~has_units,
        "the same stock, listed again": ~pl.struct("sku", "fnsku", *HELD).is_first_distinct(),
    }
    # What the seller ships is void, so that --replace does not take it for sold out.
    return listings.with_columns(
        first_reason(reasons),
        void=pl.col("sku").is_not_null(),
        on_hand=sum_of(*HELD),
        incoming=sum_of(*INBOUND),
    )


def _cautions(listings: pl.DataFrame) -> list[str]:
    unsellable = "Not counted: what Amazon cannot sell in {}."
    own = "Not counted: what you offer to ship yourself in {}."
    return [
        *tell(listings, is_not_zero("unsellable"), unsellable),
        *tell(listings, is_not_zero("own"), own),
        "This is only the stock that Amazon holds. If you hold some too, give each file a location "
        "of its own, so that they add up: pass --location Amazon for this one.",
    ]


EXPORT = Export(
    title="Amazon's FBA inventory report",
    kind="stock",
    columns={
        "sku": ("sku", "seller-sku"),
        "fnsku": ("fnsku",),
        "listed": ("afn-listing-exists",),
        "fulfillable": ("afn-fulfillable-quantity",),
        "reserved": ("afn-reserved-quantity",),
        "between_centres": ("afn-fc-transfer-quantity",),
        "unsellable": ("afn-unsellable-quantity",),
        "own": ("mfn-fulfillable-quantity",),
        **{state: (f"afn-inbound-{state}-quantity",) for state in INBOUND},
    },
    optional=("fnsku", "listed", *HELD[1:], "unsellable", "own", *INBOUND),
    numbers=(*HELD, *INBOUND),
    unquoted=True,
    convert=_stock,
    cautions=_cautions,
)
