"""The outlook as an Excel workbook, with a chart."""

from io import BytesIO

from xlsxwriter import Workbook

from planner.presenting.workbook import Column, Sheet, money_format, new_workbook
from planner.use_cases.outlook.figures import MONEY, Group
from planner.use_cases.outlook.months import Outlook

MONTHS = "By month"
COUNTS = {
    "order_lines": Column("Order lines", 12),
    "lines_without_cost": Column("Lines with no cost", 18),
    "items_without_price": Column("Items with no price", 19),
}
BARS = {"purchases": "#1F5FA8", "payments": "#9DBFE6"}
LINES = {"sales": "#1D6B40", "cost_of_sales": "#8793A1", "stock_value": "#B86E00"}
BLANKS = "An empty cell is a sum that is not known. Stock value is that at the month's end."


def as_xlsx(found: Outlook) -> bytes:
    amounts = money_format(found.currency)
    columns = {"label": Column("Month", 17)}
    columns |= {name: Column(heading, 16, amounts) for name, heading in MONEY.items()} | COUNTS
    with new_workbook(file := BytesIO()) as workbook:
        sheet = Sheet(workbook, MONTHS, columns)
        sheet.add_headings()
        _add_months(sheet, found.whole)
        sheet.add(found.whole.year | {"label": "Total", "stock_value": None}, "total")
        notes = [f"{found.title}.", *found.notes, BLANKS]
        for note in notes:
            sheet.add_note(note)
        _add_chart(workbook, found, list(columns), top=len(found.whole.months) + len(notes) + 3)

        if found.by and found.groups:
            named = {"group": Column(found.by.capitalize(), 26)}
            sheet = Sheet(workbook, f"By {found.by}", named | columns)
            sheet.add_headings()
            for group in found.groups:
                _add_months(sheet, group, group=found.label(group))
    return file.getvalue()


def _add_months(sheet: Sheet, of: Group, **more: str) -> None:
    for month in of.months:
        sheet.add(month._asdict() | {"label": month.label} | more)


def _add_chart(workbook: Workbook, found: Outlook, columns: list[str], top: int) -> None:
    last = len(found.whole.months)

    def cells(name: str) -> dict[str, object]:
        place = columns.index(name)
        return {
            "name": [MONTHS, 0, place],
            "categories": [MONTHS, 1, 0, last, 0],
            "values": [MONTHS, 1, place, last, place],
        }

    bars, lines = (workbook.add_chart({"type": kind}) for kind in ("column", "line"))
    for name, colour in BARS.items():
        bars.add_series(cells(name) | {"fill": {"color": colour}})
    for name, colour in LINES.items():
        lines.add_series(cells(name) | {"line": {"color": colour}})
    bars.combine(lines)
    bars.set_title({"name": f"The year from {found.as_of}"})
    bars.set_y_axis({"num_format": "#,##0"})
    bars.set_legend({"position": "bottom"})
    bars.set_size({"width": 960, "height": 400})
    workbook.get_worksheet_by_name(MONTHS).insert_chart(top, 0, bars)
