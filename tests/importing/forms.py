"""Write a table in the forms in which people have it."""

import csv
import io
from datetime import date

import polars as pl
import xlsxwriter
import xlwt


def as_csv(rows, separator=",", ending="\r\n", quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    # With any other ending, `csv` would not quote a line break.
    writer = csv.writer(text, delimiter=separator, lineterminator="\r\n", quoting=quoting)
    writer.writerows(rows)
    return text.getvalue().replace("\r\n", ending)


def as_xlsx(rows=None, *, then=None, **sheets):
    """`then` is given the workbook and its last sheet, to write what is special."""
    content = io.BytesIO()
    options = {"default_date_format": "dd/mm/yyyy", "strings_to_formulas": False, "in_memory": True}
    with xlsxwriter.Workbook(content, options) as book:
        for title, cells in (sheets or {"Sheet1": rows}).items():
            sheet = book.add_worksheet(title)
            for place, row in enumerate(cells):
                sheet.write_row(place, 0, row)
        if then:
            then(book, sheet)
    return content.getvalue()


def as_xls(rows, then=None):
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet, dated = book.add_sheet("Sheet1"), xlwt.easyxf(num_format_str="dd/mm/yyyy")
    for place, row in enumerate(rows):
        for column, cell in enumerate(row):
            if cell is not None:
                sheet.write(place, column, cell, *([dated] if isinstance(cell, date) else []))
    if then:
        then(sheet)
    book.save(content)
    return content.getvalue()


def as_parquet(rows):
    content = io.BytesIO()
    pl.DataFrame(rows[1:], schema=list(rows[0]), orient="row").write_parquet(content)
    return content.getvalue()
