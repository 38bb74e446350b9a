"""Empty files to fill in."""

from io import BytesIO

import xlsxwriter

from planner.importing.kinds import Field, Kind

# Formatted as text, a column keeps 00123 and MAR-01 as they are typed.
CELL_FORMATS = {"code": "@", "reference": "@", "text": "@", "date": "yyyy-mm-dd"}


def csv_template(kind: Kind) -> str:
    return ",".join(field.name for field in _fields(kind)) + "\n"


def workbook_template(kind: Kind) -> bytes:
    content = BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet(kind.name)
        sheet.freeze_panes(1, 0)
        for place, field in enumerate(_fields(kind)):
            cells = book.add_format({"num_format": CELL_FORMATS.get(field.type, "General")})
            sheet.set_column(place, place, max(len(field.name) + 2, 14), cells)
            sheet.write_string(0, place, field.name, book.add_format({"bold": field.required}))
    return content.getvalue()


def _fields(kind: Kind) -> list[Field]:
    return [field for field in kind.fields if field.in_template]
