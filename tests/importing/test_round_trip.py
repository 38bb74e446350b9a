"""A table that is saved in another form comes back the same, or is refused for a named doubt."""

import csv
import gzip
from datetime import date
from typing import NamedTuple

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.errors import Refusal
from planner.importing.kinds import KINDS
from tests.importing.forms import as_csv, as_parquet, as_xls, as_xlsx

FEB_3, FEB_13, MAR_21 = date(2026, 2, 3), date(2026, 2, 13), date(2026, 3, 21)
SAMPLES = {
    "skus": [
        ("00123", 'Café mug,\n12" tall', "Küche", "NA", 1250.5, 14.0, 6.0, 12.0, True, FEB_13),
        ("MAR-01", None, None, "A|B; C", 0.25, None, None, None, False, FEB_3),
    ],
    "kits": [("KÄSE", "00123", 1250.5), ("1E5", "KÄSE", 0.25)],
    "locations": [("Zürich", "007", 2.5), ("007", None, None)],
    "rates": [("JPY", 0.25), ("KWD", 1250.5)],
    "suppliers": [("Müller", "Mon Thu", 1250.5, "a@example.com"), ("007", None, 0.25, None)],
    "offers": [
        ("KÄSE", "Müller", "007", 1250.5, 14.0, 6.0, 12.0),
        ("1E5", "NA", None, 0.25, *[None] * 3),
    ],
    "closures": [("Müller", FEB_3, FEB_13), ("007", FEB_13, MAR_21)],
    "demand": [("KÄSE", "Zürich", FEB_13, 1250.5), ("1E5", "007", FEB_3, -1200.0)],
    "stock": [("KÄSE", "Zürich", FEB_13, 1250.5, 2.0), ("NA", None, FEB_3, -3.0, None)],
    "stockouts": [("KÄSE", "Zürich", FEB_13), ("00123", None, FEB_3)],
    "exclusions": [("KÄSE", "Zürich", FEB_13, "Fête, fair"), ("00123", None, FEB_3, None)],
    "orders": [
        ("0042", "KÄSE", "Zürich", "Müller", FEB_3, FEB_13, MAR_21, 1200.0),
        ("P/1", "1E5", None, None, FEB_13, None, None, 2.5),
    ],
    "customer_orders": [
        ("SO/1", "KÄSE", "Zürich", FEB_13, 1250.5, "Müller, Jo"),
        ("0042", "1E5", None, MAR_21, 0.25, None),
    ],
    "events": [
        ("Fête", "00123", None, "Zürich", FEB_3, FEB_13, 1.25),
        ("1E5", None, "Küche", None, FEB_13, MAR_21, None),
    ],
    "forecasts": [("KÄSE", "Zürich", FEB_13, 1250.5), ("1E5", None, FEB_3, 0.0)],
    "policies": [
        ("00123", "Zürich", None, None, None, "normal", 0.995, "cycle", 30.0),
        (None, None, "Küche", None, None, None, 0.9, None, None),
    ],
}
DATE_FORMS = [
    *("{:%Y-%m-%d}", "{:%Y-%m-%d}T23:30:00-08:00", "{:%d.%m.%Y}", "{:%d/%m/%Y}"),
    *("{0.month}/{0.day}/{0.year} 8:26", "{:%d-%b-%y}"),
]
NUMBER_FORMS = [(".", ""), (".", ","), (",", ""), (",", "."), (",", " ")]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "cp1252"]


def spelled(rows, dates=DATE_FORMS[0], marks=NUMBER_FORMS[0], brackets=False):
    def spell(cell):
        if isinstance(cell, date):
            return dates.format(cell)
        if isinstance(cell, float):
            text = f"{abs(cell):,}".removesuffix(".0").translate({46: marks[0], 44: marks[1]})
            return text if cell >= 0 else f"({text})" if brackets else f"-{text}"
        return cell

    return [[spell(cell) for cell in row] for row in rows]


def dressed(rows):
    """As a report: a title, headers in capitals, blank rows and columns, and a total."""
    header, *body = ([*row, None, None] for row in rows)
    titles = [title and title.replace("_", " ").upper() for title in header]
    blank = [None] * len(header)
    return [["Report, week 7"], [], titles, body[0], blank, *body[1:], ["Total", *blank[1:]]]


def every_form(rows):
    plain = as_csv(spelled(rows))
    for encoding in ENCODINGS:
        yield plain.encode(encoding)
    for separator, ending in zip(";\t|", ("\n", "\r", "\r\n"), strict=True):
        yield as_csv(spelled(rows), separator, ending)
    yield "sep=;\n" + as_csv(spelled(rows), ";", quoting=csv.QUOTE_ALL)
    yield gzip.compress(plain.encode())
    yield from (as_parquet(rows), as_xls(rows), as_xlsx(rows), gzip.compress(as_xlsx(rows)))
    for write in (as_csv, as_xlsx):
        yield write(dressed(spelled(rows)))
        for place, dates in enumerate(DATE_FORMS):
            yield write(spelled(rows, dates, NUMBER_FORMS[place % 5], brackets=True))


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_gives_the_same_rows_in_every_form(read, kind):
    sample = SAMPLES[kind]
    expected = [tuple(str(c) if isinstance(c, date) else c for c in row) for row in sample]
    if kind == "customer_orders":  # `read.rows` leaves out the order's number
        expected = [row[1:] for row in expected]
    for content in every_form([KINDS[kind].columns[: len(sample[0])], *sample]):
        assert read.rows(kind, content) == expected, content[:300]


codes = st.text("ABEeÄé019 -./,;|\"'#", min_size=1, max_size=8).filter(
    lambda code: code == code.strip() and not code.startswith("'")
)
sales = st.tuples(
    codes,
    st.none() | codes,
    st.dates(date(2019, 1, 1), date(2026, 12, 31)),
    st.builds(lambda n, places: n / 10**places, st.integers(-(10**7), 10**7), st.integers(0, 3)),
)


class TextFile(NamedTuple):
    separator: str
    ending: str
    quoting: int
    encoding: str

    def __call__(self, rows):
        return as_csv(rows, self.separator, self.ending, self.quoting).encode(self.encoding)


text_files = st.builds(
    TextFile,
    st.sampled_from(",;\t|"),
    st.sampled_from(["\n", "\r", "\r\n"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from(ENCODINGS),
)


@settings(max_examples=100)
@given(
    rows=st.lists(sales, min_size=1, max_size=8),
    write=text_files | st.sampled_from([as_xlsx, as_xls]),
    dates=st.sampled_from(DATE_FORMS),
    marks=st.sampled_from(NUMBER_FORMS),
    brackets=st.booleans(),
    as_report=st.booleans(),
)
def test_random_tables_in_random_forms_are_never_misread(
    read, rows, write, dates, marks, brackets, as_report
):
    table = [KINDS["demand"].columns[:4], *spelled(rows, dates, marks, brackets)]
    content = write(dressed(table) if as_report else table)
    answers = {
        "--decimal": {"decimal": marks[0]},
        "--date-format": {"date_format": "%m/%d/%Y" if "month" in dates else dates[2:-1]},
        "--encoding": {"encoding": "cp1252"},
        "--negative": {"negative": "returns"},
    }
    options = {"period": "day"}
    if marks[0] == "," and isinstance(write, TextFile) and write.separator == ",":
        options |= answers.pop("--decimal")  # between commas, the point has the benefit of doubt
    while isinstance(outcome := attempt(read, content, options), str):
        [flag] = [flag for flag in answers if flag in outcome]
        options |= answers.pop(flag)
    assert outcome == rows


def attempt(read, content, options):
    """The rows, or the refusal."""
    try:
        return [row[1:] for row in read.summary("demand", content, **options).first_rows.values]
    except Refusal as refusal:
        return str(refusal)
