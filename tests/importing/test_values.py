"""Numbers, dates and codes as people write them."""

import pytest


def column(header, values):
    return f"sku;{header}\n" + "".join(f"S{n};{value}\n" for n, value in enumerate(values))


def values_of(rows):
    return [value for _, value in rows]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (["1.250,5", "1.200", "2"], [1250.5, 1200, 2]),
        (["1,200", "2.5"], [1200, 2.5]),
        (["1,200", "2,5"], [1.2, 2.5]),
        (["1,200", "1,200,000"], [1200, 1_200_000]),
        (["1.200", "0.125"], [1.2, 0.125]),
        (["1 200", "1\u00a0200,5", "1\u202f200"], [1200, 1200.5, 1200]),
        (["1'200.5", "12,34,567"], [1200.5, 1_234_567]),
        (["(200)", "200-", "\u2212200", "+200", "(1,200.5)"], [-200, -200, -200, 200, -1200.5]),
        (["1.5E+03", ".5", "5."], [1500, 0.5, 5]),
    ],
)
def test_a_columns_decimal_mark_is_decided_from_all_its_values(read, written, meant):
    assert values_of(read.rows("stock", column("on_hand", written))) == meant


@pytest.mark.parametrize("written", ["1.250", "1,250"])
def test_a_mark_that_could_be_either_is_a_question_that_the_flag_settles(read, written):
    text = column("on_hand", ["7", written])
    assert f'line 3: on_hand "{written}"' in (said := read.refusal("stock", text))
    assert "--decimal" in said
    readings = {mark: read.rows("stock", text, decimal=mark)[1][1] for mark in ".,"}
    assert readings.pop(written[1]) == 1.25
    assert list(readings.values()) == [1250]


def test_between_commas_the_point_is_the_decimal_mark(read):
    assert read.rows("stock", "sku,on_hand\nA,1.250") == [("A", 1.25)]
    summary = read.summary("stock", 'sku,on_hand\nA,"1,200"')
    assert summary.first_rows.records()[0]["on_hand"] == 1200
    assert "was taken to mark thousands" in str(summary)
    assert "--decimal" in read.refusal("stock", 'sku,on_hand,reserved\nA,"1,200","0,5"')


def test_two_decimal_marks_in_one_column_are_refused(read):
    text = column("on_hand", ["1.5", "2,5"])
    assert 'line 3: on_hand "2,5" has a decimal comma, but "1.5" on line 2' in read.refusal(
        "stock", text
    )
    assert "is not a number with a decimal point" in read.refusal("stock", text, decimal=".")


@pytest.mark.parametrize("written", ["1,2,3", "12 34", "5 pcs", "$5", "5%", "--5", "(-5)", "1-2"])
def test_what_is_almost_a_quantity_is_not_guessed_at(read, written):
    assert f'"{written}" is not a number' in read.refusal("stock", column("on_hand", [written]))


def test_costs_may_have_a_currency_and_shares_a_percent_sign(read):
    costs = column("unit_cost", ["€4,50", "1.250,00 €", "EUR 3"])
    assert values_of(read.rows("skus", costs)) == [4.5, 1250, 3]
    levels = column("service_level", ["95%", "99,5 %", "0,9"])
    assert values_of(read.rows("policies", levels)) == [0.95, 0.995, 0.9]


def test_costs_in_two_currencies_are_pointed_out(read):
    said = str(read.summary("skus", column("unit_cost", ["$1", "£1"])))
    assert "There is no rate for GBP, USD" in said


@pytest.mark.parametrize(
    "written",
    [
        *("2026-02-13", "2026/2/13", "20260213", "46066"),
        *("2026-02-13T23:59:59.123-08:00", "2026-02-13 00:10:00 +1300", "2026-02-13T00:00Z"),
        *("13.02.2026", "13/2/26", "2/13/2026 8:26", "02-13-2026 11:05:00 PM"),
        *("13-Feb-26", "13FEB2026", "Feb 13, 2026", "Friday, 13th February 2026"),
    ],
)
def test_a_date_counts_as_it_is_written(read, written):
    assert values_of(read.rows("stockouts", column("date", [written]))) == ["2026-02-13"]


def test_one_date_tells_the_order_of_day_and_month_for_its_column(read):
    assert read.rows("stockouts", column("date", ["1/2/2026", "13/2/2026"]))[0][1] == "2026-02-01"
    assert read.rows("stockouts", column("date", ["1/2/2026", "2/13/2026"]))[0][1] == "2026-01-02"


@pytest.mark.parametrize(
    ("written", "date_format", "first"),
    [
        (["01/02/2026", "03/02/2026 8:26"], "%m/%d/%Y", "2026-01-02"),
        (["01.02.26"], "%d.%m.%y", "2026-02-01"),
        (["26-02-13", "26-02-14"], "%y-%m-%d", "2026-02-13"),
    ],
)
def test_dates_that_cannot_be_told_apart_need_a_format(read, written, date_format, first):
    text = column("date", written)
    assert f'--date-format "{date_format}"' in read.refusal("stockouts", text)
    assert read.rows("stockouts", text, date_format=date_format)[0][1] == first


def test_a_column_with_both_orders_is_refused(read):
    text = column("date", ["13/02/2026", "02/14/2026"])
    assert '"02/14/2026" has the month first, but "13/02/2026"' in read.refusal("stockouts", text)
    said = read.refusal("stockouts", text, date_format="%d/%m/%Y")
    assert 'line 3: date "02/14/2026" is not a date of the form %d/%m/%Y' in said


def test_a_date_format_leaves_the_dates_that_need_none(read):
    text = "po,sku,order_date,receipt_date,quantity\nP,A,1/2/26 08:00,3-Mar-26,5"
    [row] = read.rows("orders", text, date_format="%d/%m/%y %H:%M")
    assert row[2:4] == ("2026-02-01", "2026-03-03")


def test_a_month_is_not_taken_for_its_first_day(read):
    assert "--period month" in read.refusal("demand", "sku,month,qty\nA,2026-02,5")


def test_codes_stay_text(read):
    codes = ["00123", "1E5", "NA", "MAR-01", "null", "TRUE", "1.50", "Total"]
    rows = read.rows(
        "stock", "sku,on_hand\n" + "".join(f"{code},1\n" for code in [*codes, '="007"'])
    )
    assert [sku for sku, _ in rows] == [*codes, "007"]


def test_a_code_that_a_spreadsheet_spoiled_is_pointed_out(read):
    assert "took for a number or a date" in str(read.summary("skus", "sku\n5.01235E+12"))
