"""Business Central and Dynamics NAV: Item Ledger Entries. What goes out is negative."""

import polars as pl

from planner.importing.exports.export import Export, first_reason, negated, tell

TYPE = pl.col("entry_type").str.to_lowercase().str.strip_suffix(".")
DEMAND = ["sale", "consumption", "assembly consumption"]
OTHERS = {
    "purchases": ["purchase"],
    "transfers": ["transfer"],
    "adjustments": [
        "positive adjmt",
        "negative adjmt",
        "positive adjustment",
        "negative adjustment",
    ],
    "output": ["output", "assembly output"],
}


def _demand(entries: pl.DataFrame) -> pl.DataFrame:
    reasons = {reason: TYPE.is_in(types) for reason, types in OTHERS.items()}
    reasons["drop shipments"] = pl.col("drop_shipment").str.contains("(?i)^(yes|true|1)$")
    known = TYPE.is_in([*DEMAND, *(each for types in OTHERS.values() for each in types)])
    return entries.with_columns(
        first_reason(reasons | {"no entry type": TYPE.is_null()}),
        quantity=negated("quantity"),
        status=pl.when(~known).then("entry_type"),
    )


EXPORT = Export(
    title="Business Central's item ledger",
    kind="demand",
    source="business central",
    columns={
        "date": ("Posting Date",),
        "entry_type": ("Entry Type",),
        "sku": ("Item No.",),
        "location": ("Location Code",),
        "quantity": ("Quantity",),
        "order_number": ("Document No.",),
        "drop_shipment": ("Drop Shipment",),
        "variant": ("Variant Code",),
    },
    optional=("location", "order_number", "drop_shipment", "variant"),
    numbers=("quantity",),
    has_totals=True,
    if_absent={
        "drop_shipment": "The file has no column Drop Shipment, which Business Central hides at "
        "first. What a supplier sent straight to a customer therefore counts as demand. If you "
        "have such sales, add the column with Personalize, and export again.",
        "variant": "The file has no column Variant Code, which Business Central hides at first. "
        "Any variants are added to their item's demand.",
    },
    convert=_demand,
    cautions=lambda entries: tell(
        entries, pl.col("variant").is_not_null(), "Added {} of variants to their item's demand."
    ),
)
