"""Finding the table in a file, and its columns."""

import pytest

ROW = [("A", "2026-02-13", 5)]


@pytest.mark.parametrize(
    "header",
    [
        "Item Code,Invoice Date,Qty",
        " PART NO. ,date_sold,Units Sold",
        "StockCode,InvoiceDate,QtySold",
        "Item #,Day,Demand",
    ],
)
def test_usual_names_are_known_in_any_case_and_spacing(read, header):
    assert read.rows("demand", f"{header}\nA,2026-02-13,5") == ROW


def test_a_vague_name_gives_way_to_a_usual_one(read):
    assert read.rows("demand", "Product,SKU,Day,Date,Qty\nPen,A,Friday,2026-02-13,5") == ROW


def test_two_columns_that_could_both_be_the_one_are_a_question(read):
    text = "sku,Order Date,Ship Date,quantity\nA,2026-02-13,2026-02-16,5"
    said = read.refusal("demand", text)
    assert '"Order Date", "Ship Date" could be date' in said
    assert '--column "date=Order Date"' in said
    assert read.rows("demand", text, columns={"date": "order date"}) == ROW
    assert "Rename" in read.refusal("demand", "sku,date,qty,qty\nA,2026-02-13,5,6")


def test_a_delivery_date_could_be_due_or_received(read):
    text = "PO #,Item,Date,Delivery Date,Qty\nP,A,2026-02-01,2026-02-13,5"
    assert "could be due_date or receipt_date" in read.refusal("orders", text)
    how = read.summary("orders", text, columns={"receipt_date": "Delivery Date"}).how
    assert "receipt_date" in how
    assert "due_date" not in how


def test_a_column_can_be_named_or_left_out(read):
    text = "Titre\nRef. interne,Store,Jour,Sorties\nA,Paris,2026-02-13,5"
    columns = {"sku": "Ref. interne", "date": "Jour", "quantity": "Sorties", "location": ""}
    assert read.rows("demand", text, columns=columns) == ROW
    assert 'no column "Lieu"' in read.refusal(
        "demand", text, columns=columns | {"location": "Lieu"}
    )


def test_a_missing_column_is_named_beside_those_that_are_there(read):
    said = read.refusal("demand", "sku,date,Revenue\nA,2026-02-13,5")
    assert 'no column for quantity among "sku", "date", "Revenue"' in said
    assert '"Tuote", "Määrä"' in read.refusal("stock", "Tuote;Määrä\nA;5")


def test_a_file_with_no_header_is_refused_without_quoting_it(read):
    said = read.refusal("demand", "Jo Bloggs,A,2026-02-13,5")
    assert "no column for sku" in said
    assert "Bloggs" not in said
    assert "is empty" in read.refusal("demand", "\n \n")


def test_titles_blank_rows_and_closing_totals_are_not_data(read):
    text = (
        "Sales by item\nDate,2026-03-01\n\nsku,date,qty,,\n,,,,\nA,2026-02-13,5,,\n\nTotal:,,5,,\n"
    )
    assert read.rows("demand", text) == ROW
    assert "Left out line 8, which is a total" in str(read.summary("demand", text))
    assert read.rows("stock", "Name,sku,on_hand\nPen,A,5\nGrand Total,,5") == [("A", 5)]


def test_a_second_header_does_not_hide_the_rows_above_it(read):
    text = "sku,on_hand\nA,5\nsku,on_hand,reserved\nB,6,1"
    assert "line 3: the header has 2 cells" in read.refusal("stock", text)


def test_a_last_row_with_a_date_is_no_total(read):
    assert read.rows("demand", "sku,date,qty\nTOTAL,2026-02-13,5") == [("TOTAL", "2026-02-13", 5)]


def test_demand_may_have_one_column_for_each_date(read):
    text = "SKU,Name,12/2/26,13/2/26,14/2/26,Total\nA,Pen,3,,0,3\nB,Ink,-,2,,2\nTotal,,3,2,0,5"
    assert read.rows("demand", text) == [
        ("A", "2026-02-12", 3),
        ("A", "2026-02-14", 0),
        ("B", "2026-02-13", 2),
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("sku,2026-02-28,2026-02-30\nA,1,2", 'date "2026-02-30" is not a date'),
        ("sku,2026-02-28,2026-02-28\nA,1,2", 'several columns for "2026-02-28"'),
        ("sku,01/02/2026,02/02/2026\nA,1,2", "--date-format"),
        ("sku,2026-02-27,2026-02-28\nA,1,x", 'line 2: quantity "x" is not a number'),
        ("sku,2026-02-27,2026-02-28\nA,1,2,3", "line 2: the header has 3 cells"),
    ],
)
def test_date_columns_are_checked_as_rows_are(read, text, cause):
    assert cause in read.refusal("demand", text)


@pytest.mark.parametrize(
    "text",
    [
        "ident,ours,sort,worth\nx1,RICE,product,1.2\nx2,OIL,other,4",
        "ident,ours,sort\nx1,RICE,other\nx2,OIL,item\nx3,SALT,other",
        "ours,level\nRICE,SKU\nOIL,SKU",
        "x1,RICE,product,1.2\nx2,OIL,product,4",
    ],
)
def test_a_row_of_data_is_not_taken_for_the_header(read, text):
    said = read.refusal("skus", text)
    assert "no column for sku" in said
    assert "RICE" not in said


def test_a_header_with_vague_names_is_still_found_under_a_title(read):
    assert read.rows("skus", "Printed,Monday\nItem,Cost\nA,2") == [("A", 2)]
    assert read.rows("skus", "All items\nItem,Colour\nA,red") == [("A",)]


def test_an_items_code_under_a_longer_title_beats_a_reference(read):
    assert read.rows("demand", "Reference,Stock Item Code,Date,Qty\nPO 5,A,2026-02-13,5") == ROW


def test_one_column_of_dates_shows_how_another_is_written(read):
    text = "supplier,start_date,end_date\nS,2/23/2026,3/4/2026"
    assert read.rows("closures", text) == [("S", "2026-02-23", "2026-03-04")]
