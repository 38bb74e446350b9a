"""The server cannot check binary rows, so each kind of value must come back as it was sent."""

from datetime import date

import polars as pl
import pytest
import sqlalchemy as sa
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.db.copying import binary_copy
from planner.db.copying.binary_copy import copy_in_binary

TEXTS = st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=9)
INTEGERS, NUMBERS = st.integers(-(2**31), 2**31 - 1), st.floats(allow_nan=False)
COLUMNS = {
    "flag": (sa.Boolean, pl.Boolean, st.booleans()),
    "whole": (sa.Integer, pl.Int64, INTEGERS),
    "large": (sa.BigInteger, pl.Int64, st.integers(-(2**63), 2**63 - 1)),
    "number": (sa.Double, pl.Float64, NUMBERS),
    "whole_as_number": (sa.Double, pl.Int64, INTEGERS),
    "day": (sa.Date, pl.Date, st.dates(date(1900, 1, 1), date(2199, 12, 31))),
    "words": (sa.Text, pl.String, TEXTS),
    "data": (sa.LargeBinary, pl.Binary, st.binary(max_size=9)),
    "wholes": (sa.ARRAY(sa.Integer), pl.List(pl.Int64), st.lists(INTEGERS, max_size=3)),
    "numbers": (
        sa.ARRAY(sa.Double),
        pl.List(pl.Float64),
        st.lists(st.none() | NUMBERS, max_size=3),
    ),
    "texts": (sa.ARRAY(sa.Text), pl.List(pl.String), st.lists(TEXTS, max_size=3)),
}
SCHEMA = {name: in_frame for name, (_, in_frame, _) in COLUMNS.items()}
ROWS = st.lists(st.tuples(*(st.none() | values for *_, values in COLUMNS.values())), max_size=7)
TABLE = sa.Table(
    "sent",
    sa.MetaData(schema="public"),
    sa.Column("place", sa.Integer),
    *(sa.Column(name, kind) for name, (kind, *_) in COLUMNS.items()),
)


@settings(max_examples=60)
@given(rows=ROWS)
def test_every_value_comes_back_as_it_was_sent(database, monkeypatch, rows):
    monkeypatch.setattr(binary_copy, "ROWS_IN_A_WRITE", 4)
    with database.connect() as connection:
        TABLE.create(connection)
        frame = pl.DataFrame(rows, SCHEMA, orient="row").with_row_index("place")
        copy_in_binary(connection, TABLE, frame)
        stored = connection.execute(sa.select(*TABLE.c[tuple(COLUMNS)]).order_by("place"))
        assert list(map(tuple, stored)) == rows


def test_a_number_that_its_column_cannot_hold_is_not_cut_short(database):
    with database.connect() as connection:
        TABLE.create(connection)
        with pytest.raises(pl.exceptions.InvalidOperationError):
            copy_in_binary(connection, TABLE, pl.DataFrame({"whole": [2**31]}))
