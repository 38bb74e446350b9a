"""How a file was read is kept for the next one with its header."""

import io
import sys

import polars as pl
import pytest
import xlsxwriter

from planner.config import Config
from planner.use_cases.loading.import_data import ImportOptions, import_rows

OURS = "Ref;Bkg dt;Shifted\n"
MAPPED = ("--column", "sku=Ref", "--column", "date=Bkg dt", "--column", "quantity=Shifted")
GENERIC = "sku,date,quantity\n"
DAY_FIRST = ("--date-format", "%d/%m/%Y")
IN_DOUBT = "may have the day or the month first"


@pytest.fixture
def kept(table):
    return lambda: [reading for (reading,) in table("SELECT reading FROM layouts ORDER BY id")]


def test_columns_words_and_worked_out_forms_serve_the_next_file(load, demand, planner):
    header = "Ref;Bkg dt;Shifted;Status\n"
    first = "A;17/02/2026;1,5;Sold\nB;17/02/2026;9;Parked"
    load("demand", header + first, *MAPPED, "--status", "Parked=cancelled")
    stored = planner.sql("SELECT xmin::text, * FROM layouts")
    said = load("demand", header.upper() + "A;02/03/2026;1.250;Sold\nB;02/03/2026;9;Parked")
    assert demand() == [("A", "2026-02-17", 1.5), ("A", "2026-03-02", 1250)]
    assert (
        'Used the layout remembered from demand.csv: date is "Bkg dt"; quantity is "Shifted"; '
        'sku is "Ref"; "parked" means cancelled; dates as %d/%m/%Y; a decimal comma.'
    ) in said
    assert planner.sql("SELECT xmin::text, * FROM layouts") == stored


def test_what_to_do_with_a_file_is_not_kept(load, table):
    flags = "--replace --source web --location north --skip-bad-rows --column location=".split()
    header = "Ref;Bkg dt;Shifted;Store\n"
    load("demand", header + "A;2026-02-17;4;x\nB;2026-02-17;5;x", *MAPPED, *flags)
    assert "lots" in load("demand", header + "A;2026-02-17;lots;", refused=True)
    load("demand", header + "A;2026-02-17;6;\nA;2026-02-17;7;south")
    assert table("SELECT sku, location, quantity FROM daily_demand ORDER BY quantity") == [
        ("A", "north", 4),
        ("B", "north", 5),
        ("A", "main", 6),
        ("A", "south", 7),
    ]


def test_flags_override_a_layout_and_update_it(load, demand):
    header = "Ref;Bkg dt;Shifted;Net\n"
    load("demand", header + "A;01/02/2026;4;3", *MAPPED, *DAY_FIRST)
    changes = "--column", "quantity=Net", "--date-format", "%m/%d/%Y"
    load("demand", header + "B;01/02/2026;4;3", *changes)
    load("demand", header + "C;01/03/2026;4;2")
    assert demand() == [("A", "2026-02-01", 4), ("B", "2026-01-02", 3), ("C", "2026-01-03", 2)]


def test_nothing_is_kept_of_trials_failures_rows_or_plain_files(load, kept, database):
    load("demand", OURS + "A;17/02/2026;4", *MAPPED, "--dry-run")
    load("demand", OURS + "A;17/02/2026;lots", *MAPPED, refused=True)
    load("demand", "Invoice No,Date,SKU,Qty,Customer\n1,2026-02-17,A,4.5,X")
    load("demand", GENERIC + "A,17/02/2026,4")
    rows = pl.DataFrame({"sku": ["A"], "on_hand": ["1,5"]})
    import_rows(database, Config(), "stock", rows, ImportOptions(decimal=","))
    assert kept() == []
    assert IN_DOUBT in load("demand", GENERIC + "A,02/03/2026,4", refused=True)


@pytest.mark.parametrize("flags", [(), ("--skip-bad-rows",)])
def test_a_files_own_dates_outrank_the_remembered_form(load, demand, flags):
    load("demand", OURS + "A;17/02/2026;4", *MAPPED)
    said = load("demand", OURS + "B;02/03/2026;5\nB;02/17/2026;6", *flags)
    assert "Its dates differ from those of demand.csv" in said
    assert demand()[1:] == [("B", "2026-02-03", 5), ("B", "2026-02-17", 6)]
    assert IN_DOUBT in load("demand", OURS + "C;02/03/2026;5", refused=True)

    load("demand", OURS + "C;02/03/2026;5", *DAY_FIRST)
    load("demand", OURS + "D;02/04/2026;5")
    assert demand()[3:] == [("C", "2026-03-02", 5), ("D", "2026-04-02", 5)]


def test_a_files_own_numbers_outrank_the_remembered_mark(load, demand):
    load("demand", OURS + "A;17/02/2026;1,5", *MAPPED)
    mixed = OURS + "B;17/02/2026;1\nB;02/17/2026;1"
    assert "has the month first, but" in load("demand", mixed, "--skip-bad-rows", refused=True)
    assert IN_DOUBT in load("demand", OURS + "B;02/03/2026;2.5", refused=True)
    load("demand", OURS + "B;17/02/2026;2.5\nC;17/02/2026;1.250", "--skip-bad-rows")
    assert [quantity for *_, quantity in demand()] == [1.5, 2.5, 1.25]
    assert "may stand before decimals" in load("demand", OURS + "D;17/02/2026;1.250", refused=True)


def test_forms_do_not_pass_to_a_file_that_another_program_saved(load, demand):
    load("demand", OURS + "A;17/02/2026;1,5", *MAPPED)
    with_commas = OURS.replace(";", ",")
    assert IN_DOUBT in load("demand", with_commas + "B,02/03/2026,1", refused=True)
    load("demand", with_commas + "B,2026-03-02,1.250")
    assert demand()[1] == ("B", "2026-03-02", 1.25)


def test_a_year_that_came_first_is_not_forced_on_days(load, demand):
    load("demand", OURS + "A;26/02/17;4", *MAPPED, "--date-format", "%y/%m/%d")
    load("demand", OURS + "B;17/02/26;5\nB;18/02/26;6")
    assert [day for _, day, _ in demand()] == ["2026-02-17", "2026-02-17", "2026-02-18"]


def test_a_generic_header_is_remembered_for_one_source_until_files_differ(load, demand):
    load("demand", GENERIC + "A,01/02/2026,4", *DAY_FIRST)
    doubtful = GENERIC + "B,02/03/2026,5"
    assert IN_DOUBT in load("demand", doubtful, "--source", "usa", refused=True)
    assert "Many systems write this header" in load("demand", doubtful)
    load("demand", GENERIC + "C,02/17/2026,6")
    assert [day for _, day, _ in demand()] == ["2026-02-01", "2026-03-02", "2026-02-17"]
    load("demand", doubtful, *DAY_FIRST)
    assert IN_DOUBT in load("demand", doubtful, refused=True)


def weeks(sku, days, header=GENERIC):
    return header + "".join(f"{sku},2026-02-{day:02},7\n" for day in days)


def test_rows_are_weeks_only_while_their_dates_bear_it_out(load, table):
    load("demand", weeks("A", (2, 9)), "--period", "week")
    load("demand", weeks("B", (2, 9, 16, 23)))
    load("demand", weeks("C", (2,)))
    load("demand", weeks("D", (2, 3, 4, 5)))
    ours = OURS.replace(";", ",")
    load("demand", weeks("E", (2, 9), ours), *MAPPED, "--period", "week")
    load("demand", weeks("F", (16,), ours))
    load("demand", weeks("G", (16, 17), ours))
    periods = table("SELECT demand_period FROM items JOIN skus ON skus.id = sku_id ORDER BY sku")
    assert [period for (period,) in periods] == "week week day day week week day".split()


def test_a_ledgers_signs_are_not_forced_on_plain_sales(load, demand):
    load("demand", GENERIC + "A,2026-02-17,-4", "--negative", "issues")
    load("demand", GENERIC + "B,2026-02-17,5")
    load("demand", OURS + "C;2026-02-17;-4", *MAPPED, "--negative", "issues")
    load("demand", OURS + "D;2026-02-17;-6")
    assert [quantity for *_, quantity in demand()] == [4, 5, 4, 6]
    assert "--negative returns" in load("demand", OURS + "E;2026-02-17;50", refused=True)


def test_columns_across_are_known_again_whatever_their_dates(load, demand, table):
    load("demand", "Ours,17/02/2026,18/02/2026\nA,1,2", "--column", "sku=Ours")
    load("demand", "Ours,01/03/2026,02/03/2026,03/03/2026\nA,,,3")
    assert demand()[2] == ("A", "2026-03-03", 3)
    load("stock", "SKU,North,South\nA,1,", "--locations-across")
    load("stock", "SKU,North,South\nA,1,2")
    assert table("SELECT on_hand FROM stock_figures ORDER BY 1") == [(1,), (2,)]


def test_an_encoding_is_kept_unless_the_file_is_unicode(planner, table, monkeypatch):
    path, header = planner.folder / "items.csv", "Артикул;Название\n"
    path.write_bytes(f"{header}A;Гайка".encode("cp1251"))
    columns = "--column", "sku=Артикул", "--column", "name=Название"
    planner("import", "skus", path, "--encoding", "cp1251", *columns)
    path.write_bytes(f"{header}B;Шайба".encode())
    planner("import", "skus", path)
    piped = io.TextIOWrapper(io.BytesIO(f"{header}C;Шпилька".encode("cp1251")))
    monkeypatch.setattr(sys, "stdin", piped)
    assert "cp1251 text" in planner("import", "skus", "-").err
    assert table("SELECT name FROM skus ORDER BY sku") == [("Гайка",), ("Шайба",), ("Шпилька",)]


def test_a_sheet_is_kept_and_does_not_hinder_files_without_it(planner, load, table):
    def book(sku, *titles):
        with xlsxwriter.Workbook(planner.folder / "stock.xlsx") as workbook:
            for on_hand, title in enumerate(titles, start=1):
                sheet = workbook.add_worksheet(title)
                sheet.write_row(0, 0, ["Ours", "Qty"])
                sheet.write_row(1, 0, [sku, on_hand])
        return "import", "stock", planner.folder / "stock.xlsx"

    planner(*book("A", "Old", "Now"), "--sheet", "now", "--column", "sku=Ours")
    assert 'Did not read "Old", "Older"' in planner(*book("B", "Old", "Older", "Now")).err
    planner(*book("C", "Renamed"))
    assert "Say which to read" in planner.refusal(*book("D", "One", "Two"))
    load("stock", "Ours,Qty\nE,9")
    assert table("SELECT on_hand FROM stock_figures ORDER BY item_id") == [(2,), (3,), (1,), (9,)]


def test_a_layout_can_be_listed_removed_and_undone(planner, load, kept):
    load("demand", OURS + "A;2026-02-17;4", *MAPPED)
    assert "Ref, Bkg dt, Shifted" in planner("list", "layouts", "--format", "csv").out
    planner("undo")
    assert kept() == []
    load("demand", OURS + "A;2026-02-17;4", *MAPPED)
    planner("remove", "layouts", "file=demand.csv")
    assert "has no column" in load("demand", OURS + "A;2026-02-18;4", refused=True)
