"""The buy list as an Excel workbook."""

from datetime import date
from typing import Any, BinaryIO

from xlsxwriter import Workbook

from planner.alerts.buy_list import NO_SUPPLIER, BuyList, Total
from planner.rows import FORMULA_STARTS

# Field of a line: heading, width, and the format of its numbers.
COLUMNS = {
    "supplier": ("Supplier", 24, "General"),
    "sku": ("SKU", 16, "General"),
    "name": ("Name", 32, "General"),
    "location": ("Location", 12, "General"),
    "order_quantity": ("Quantity", 10, "General"),
    "unit_cost": ("Unit cost", 11, "#,##0.00####"),
    "cost": ("Cost", 14, "#,##0.00"),
    "stockout_date": ("Runs out", 12, "yyyy-mm-dd"),
    "reason": ("Reason", 60, "General"),
    "warnings": ("Warnings", 40, "General"),
    "alert_id": ("Alert", 8, "0"),
}
STYLES: dict[str, dict[str, Any]] = {
    "line": {},
    "heading": {"bold": True, "bottom": 1},
    "total": {"bold": True, "top": 1},
}


def write_xlsx(buy_list: BuyList, file: BinaryIO) -> None:
    with Workbook(file, {"in_memory": True}) as workbook:
        sheet = _Sheet(workbook, f"Buy list {buy_list.as_of}")
        sheet.add("heading", {field: heading for field, (heading, _, _) in COLUMNS.items()})
        for supplier, lines in buy_list.by_supplier().items():
            for line in lines:
                sheet.add("line", vars(line))
            sheet.add("total", _total(f"Total: {supplier or NO_SUPPLIER}", Total.of(lines)))
        sheet.add("total", _total("Total", buy_list.total))
        for note in buy_list.notes:
            sheet.add("line", {"supplier": note})


def _total(label: str, total: Total) -> dict[str, Any]:
    return {"supplier": label, "cost": total.known_cost, "reason": total.caveat or None}


class _Sheet:
    def __init__(self, workbook: Workbook, name: str) -> None:
        self.cells = workbook.add_worksheet(name)
        self.row = 0
        self.formats = {
            (style, field): workbook.add_format(looks | {"num_format": numbers})
            for style, looks in STYLES.items()
            for field, (_, _, numbers) in COLUMNS.items()
        }
        # Such text would otherwise turn into a formula as soon as its cell is edited.
        self.quoted = workbook.add_format({"quote_prefix": True})
        for column, (_, width, _) in enumerate(COLUMNS.values()):
            self.cells.set_column(column, column, width)
        self.cells.freeze_panes(1, 0)
        self.cells.set_landscape()
        self.cells.fit_to_pages(1, 0)

    def add(self, style: str, values: dict[str, Any]) -> None:
        """Each type is written by its own method: `write` would guess at formulas and links."""
        for column, field in enumerate(COLUMNS):
            looks = self.formats[style, field]
            match value := values.get(field):
                case None:
                    self.cells.write_blank(self.row, column, None, looks if STYLES[style] else None)
                case str():
                    looks = self.quoted if value.startswith(FORMULA_STARTS) else looks
                    self.cells.write_string(self.row, column, value, looks)
                case date():
                    self.cells.write_datetime(self.row, column, value, looks)
                case _:
                    self.cells.write_number(self.row, column, float(value), looks)
        self.row += 1
