"""Users' text in files that a spreadsheet opens."""

import csv
import io
from datetime import date, datetime
from zipfile import ZipFile

import polars as pl
import pytest

from planner.presenting.rows import Rows
from planner.presenting.workbook import as_table

QUERY = """
    SELECT '=1+1' AS "=name", '007' AS code, -2.5 AS units, 10::bigint ^ 2 AS whole, true AS fine,
        date '2026-01-02' AS day, timestamptz '2026-01-02 03:04Z' AS moment,
        1234567890123456789 AS long
"""


def test_a_query_goes_to_a_workbook_with_its_types_and_no_formula(planner):
    planner.env["PLANNER_TIMEZONE"] = "Asia/Tokyo"
    planner("sql", QUERY, "--output", path := planner.folder / "rows.xlsx")
    assert pl.read_excel(path).to_dicts() == [
        {"=name": "=1+1", "code": "007", "units": -2.5, "whole": 100, "fine": True}
        | {"day": date(2026, 1, 2), "moment": datetime.fromisoformat("2026-01-02 12:04")}
        | {"long": "1234567890123456789"}
    ]
    with ZipFile(path) as workbook:
        assert b"<f>" not in workbook.read("xl/worksheets/sheet1.xml")


@pytest.mark.parametrize("text", ["<r>Nuts & bolts</r>", "<r><t>Nuts</t></r>", "Nuts_x0041_"])
def test_text_that_looks_like_a_workbooks_own_markup_stays_text(text):
    workbook = as_table(Rows(("name",), [(text,)]), "items")
    assert pl.read_excel(workbook).to_dicts() == [{"name": text}]


def test_a_csv_file_is_guarded_while_printed_csv_stays_exact(planner):
    planner("sql", QUERY, "--output", path := planner.folder / "rows.csv")
    assert path.read_text("utf-8-sig").splitlines()[1].startswith("'=1+1,007,-2.5,")
    assert planner("sql", QUERY, "--format", "csv").out.splitlines()[1].startswith("=1+1,007,-2.5,")


def test_what_a_sheet_cannot_hold_is_refused_and_not_cut(planner):
    path = planner.folder / "rows.xlsx"
    assert "32,767 characters" in planner.refusal(
        "sql", "SELECT repeat('x', 40000)", "--output", path
    )
    assert not path.exists()


@pytest.mark.parametrize("text", ["=A1", " =A1", "a;=SUM(1)", "a\r=SUM(1)", "a\t@SUM(1)", "-2+3"])
@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_no_cell_is_a_formula_whatever_separator_the_spreadsheet_expects(text, separator):
    file = Rows(("first", "second"), [(text, 1), ("safe", text)]).as_csv_file().decode("utf-8-sig")
    cells = [cell for row in csv.reader(io.StringIO(file, ""), delimiter=separator) for cell in row]
    assert not [cell for cell in cells if cell.lstrip().startswith(("=", "@", "-", "+"))]


def test_ordinary_names_and_negative_numbers_are_left_alone():
    file = Rows(("name", "units"), [("Bolt; -20 mm", -3)]).as_csv_file()
    assert file.decode("utf-8-sig") == "name,units\nBolt; -20 mm,-3\n"
