"""The buy list as an Excel workbook."""

from collections.abc import Sequence
from io import BytesIO

from planner.presenting.rows import in_order
from planner.presenting.words import money
from planner.presenting.workbook import DATE, Column, money_format, one_sheet
from planner.purchasing.buy_list import NO_SUPPLIER, BuyList, Total

WHERE_USED = {  # left out of a list in which no line has them
    "order_packs": Column("Packs", 8),
    "purchase_unit": Column("Pack", 10),
    "supplier_sku": Column("Supplier's code", 16),
    "order_on": Column("Order on", 12, DATE),
    "check_reason": Column("Why to check it", 60),
    "check_step": Column("To settle it", 56),
    "check_command": Column("Command", 40),
}
IF_ASKED_FOR = {
    "action": Column("To do", 9),
    "on_hand": Column("On hand", 10),
    "on_order": Column("On order", 10),
    "reorder_point": Column("Reorder at", 11),
}


def as_xlsx(buy_list: BuyList, first: Sequence[str] = ()) -> bytes:
    """`first` are the fields to begin with."""
    columns = {
        "supplier": Column("Supplier", 24),
        "sku": Column("SKU", 16),
        "name": Column("Name", 32),
        "location": Column("Location", 12),
        "order_quantity": Column("Quantity", 10),
        "unit_cost": Column("Unit cost", 11, money_format(buy_list.currency, "00####")),
        "cost": Column("Cost", 14, money_format(buy_list.currency)),
        "stockout_date": Column("Runs out", 12, DATE),
        "reason": Column("Reason", 60),
        "warnings": Column("Warnings", 40),
        "alert_id": Column("Alert", 8, "0"),
    }
    used = {field for line in buy_list.lines for field, value in line.fields.items() if value}
    columns |= {field: column for field, column in WHERE_USED.items() if field in used}
    columns |= {field: column for field, column in IF_ASKED_FOR.items() if field in first}
    columns = {field: columns[field] for field in in_order(columns, first)}
    with one_sheet(file := BytesIO(), f"Buy list {buy_list.as_of}", columns) as sheet:
        sheet.add_headings()
        for supplier, lines in buy_list.by_supplier().items():
            for line in lines:
                sheet.add(line.fields, "caution" if line.check else "line")
            remarks = buy_list.remarks_on(supplier, lines)
            label = f"Total: {supplier or NO_SUPPLIER}"
            sheet.add(_total(label, Total.of(lines), *remarks), "total")
        sheet.add(_total("Total", buy_list.total), "total")
        for note in buy_list.all_notes:
            sheet.add_note(note)
        for cut in buy_list.budget.cuts if buy_list.budget else ():
            if not cut.bought:
                risk = money(cut.risk, buy_list.currency)
                sheet.add(
                    cut._asdict() | {"reason": f"left out: {cut.planned:,.15g}, which risks {risk}"}
                )
    return file.getvalue()


def _total(label: str, total: Total, *remarks: str) -> dict[str, object]:
    reason = "; ".join(filter(None, (total.caveat, *remarks)))
    return {"supplier": label, "cost": total.known_cost, "reason": reason or None}
