"""ERPNext: the Stock Ledger report. It has every movement, and only some are demand."""

import polars as pl

from planner.importing.exports.export import Export, first_reason, is_not_zero, size_of, tell

SALES = ("Delivery Note", "Sales Invoice", "POS Invoice")
VOUCHER_TYPE = pl.col("voucher_type")
IS_STOCK_ENTRY = VOUCHER_TYPE == "Stock Entry"
IS_RECEIPT = VOUCHER_TYPE.str.contains("^Purchase|Receipt$")


def _is_part_for_subcontractor() -> pl.Expr:
    """A receipt of subcontracted goods uses up their parts, and its return gives those back."""
    comes_in, goes_out = is_not_zero("in"), is_not_zero("out")
    # Older versions post the same on a Purchase Receipt, which then moves stock both ways.
    both_ways = (comes_in.any() & goes_out.any()).over("voucher_type", "voucher")
    is_subcontracted = (VOUCHER_TYPE == "Subcontracting Receipt") | (IS_RECEIPT & both_ways)
    is_return = pl.col("voucher").str.contains(r"\bRET\b")
    return (is_subcontracted & pl.when(is_return).then(comes_in).otherwise(goes_out)).fill_null(
        False
    )


def _demand(entries: pl.DataFrame) -> pl.DataFrame:
    comes_in, goes_out = is_not_zero("in"), is_not_zero("out")
    # The report does not give a voucher's purpose. A transfer is known by its two sides.
    voucher = ("voucher_type", "voucher", "sku")
    two_sided = comes_in.any().over(voucher) & goes_out.any().over(voucher)
    elsewhere = pl.col("location").n_unique().over(voucher) > 1
    entries = entries.with_columns(is_part=_is_part_for_subcontractor())
    is_part = pl.col("is_part")
    reasons = {
        "opening balance": VOUCHER_TYPE.is_null() & pl.col("date").is_null(),
        "transfers between warehouses": two_sided & (IS_STOCK_ENTRY | elsewhere),
        "recounts": VOUCHER_TYPE == "Stock Reconciliation",
        "receipts": (IS_STOCK_ENTRY & comes_in) | (IS_RECEIPT & ~is_part),
        "other vouchers": ~VOUCHER_TYPE.is_in([*SALES, "Stock Entry"]).fill_null(False) & ~is_part,
    }
    return entries.with_columns(
        first_reason(reasons),
        quantity=pl.when(comes_in).then("-" + pl.col("in")).otherwise(size_of("out")),
        # An amended voucher gets -1 after its number, and takes the place of the cancelled one.
        order_number=pl.col("voucher").str.replace(r"(\d{5})-\d{1,2}$", "$1"),
    )


def _cautions(entries: pl.DataFrame) -> list[str]:
    used_up = "Counted {} of parts that a subcontractor used up, at the warehouse that they left."
    return tell(entries, pl.col("is_part"), used_up) + tell(
        entries,
        IS_STOCK_ENTRY & (pl.col("location").drop_nulls().n_unique() == 1),
        "Counted {} of Stock Entry as material issues. In a report for one warehouse a transfer "
        "looks the same, so export all warehouses together.",
    )


EXPORT = Export(
    title="ERPNext's Stock Ledger",
    kind="demand",
    source="erpnext",
    columns={
        "date": ("Date",),
        "sku": ("Item", "Item Code"),
        "location": ("Warehouse",),
        "in": ("In Qty",),
        "out": ("Out Qty",),
        "voucher_type": ("Voucher Type",),
        "voucher": ("Voucher #",),
    },
    numbers=("in", "out"),
    convert=_demand,
    cautions=_cautions,
)
