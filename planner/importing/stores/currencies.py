"""Which currency a price is in, and the rates of those that are not the company's."""

from dataclasses import dataclass

import polars as pl

from planner.db.catalogue import currencies
from planner.db.catalogue.preferences import read_preferences, write_preference
from planner.db.tables import rates
from planner.importing.layout.price_titles import price_title
from planner.importing.stores.lists import Staged, one_row_each
from planner.importing.stores.load import Load, with_all
from planner.importing.summary import Changes

SHARED_SIGNS = {
    "$": "USD CAD AUD NZD SGD HKD TWD MXN ARS CLP COP",
    "¥": "JPY CNY",
    "￥": "JPY CNY",
    "kr": "SEK NOK DKK ISK",
    "Rs": "INR PKR LKR NPR",
}
CURRENCY, MARK = pl.col("currency"), pl.col("mark")


@dataclass(frozen=True)
class _Company:
    sign: str  # its preference
    code: str | None
    has_one_sign: bool  # in the file. Among several, none is plainly the company's.

    def meaning_of(self, mark: str, plain_code: str | None, expected: str | None) -> str | None:
        """The code that a sign beside a price stands for, or "" for the company's unnamed one.

        `expected` is the currency that the row or its supplier names.
        """
        shared_by = SHARED_SIGNS.get(mark.rstrip("."), "").split()
        for code in (expected, self.code):
            if code in shared_by:
                return code
        if mark == self.sign or (shared_by and self.has_one_sign and not (self.sign or expected)):
            return self.code or ""
        return plain_code


def with_currency(
    load: Load, rows: pl.DataFrame, price: str, *, of_suppliers: bool
) -> pl.DataFrame:
    """With the code that each row names in its column, beside its price or in that one's title."""
    usual = suppliers_currencies(load, rows) if of_suppliers else pl.lit(None, pl.String)
    rows = with_all(rows, mark=pl.String, currency=pl.String).with_columns(usual=usual)
    titled = pl.lit(price_title(load.reading.title(price)).mark, pl.String)
    rows = rows.with_columns(CURRENCY.cast(pl.String), mark=pl.coalesce(MARK, titled))
    rows = rows.with_columns(written=CURRENCY, currency=_codes(load, rows["currency"]))

    company = _Company(
        read_preferences(load.connection).currency,
        currencies.own(load.connection),
        has_one_sign=rows["mark"].drop_nulls().n_unique() == 1,
    )
    rows = rows.with_columns(
        plain=_codes(load, rows["mark"]), expected=pl.coalesce(CURRENCY, "usual")
    )
    signs = rows.select("mark", "plain", "expected").drop_nulls("mark").unique()
    meant = pl.Series([company.meaning_of(*each) for each in signs.iter_rows()], dtype=pl.String)
    rows = rows.join(
        signs.with_columns(meant=meant),
        signs.columns,
        "left",
        nulls_equal=True,
        maintain_order="left",
    )

    meant_code = pl.col("meant").replace("", None)
    fault = pl.coalesce(
        _unknown("currency", "written"),
        pl.when(MARK.is_not_null() & pl.coalesce("meant", CURRENCY).is_null()).then(
            pl.format(
                f'{price} is in "{{}}", which several currencies use: add a currency column', MARK
            )
        ),
        pl.when(meant_code != CURRENCY).then(
            pl.format(f'{price} is in "{{}}", but the currency is {{}}', MARK, CURRENCY)
        ),
    )
    rows = load.reading.bad_rows.sift(rows, fault).with_columns(
        currency=pl.coalesce(CURRENCY, meant_code)
    )
    return rows.drop("mark", "usual", "written", "plain", "expected", "meant")


def suppliers_currencies(load: Load, rows: pl.DataFrame) -> pl.Series:
    stored = currencies.of_suppliers(load.connection)
    keys = load.catalogue.keys(rows["supplier"])
    return keys.replace_strict(stored, default=None, return_dtype=pl.String)


def adopt_the_sign(load: Load) -> None:
    """The one sign beside a catalogue's costs is the company's, unless anything says otherwise."""
    marks = with_all(load.reading.rows, mark=pl.String)["mark"].drop_nulls().unique()
    is_unsaid = not (
        read_preferences(load.connection).currency or currencies.named(load.connection)
    )
    if len(marks) == 1 and is_unsaid and "currency" not in load.reading.rows:
        write_preference(load.connection, "currency", marks.item())
        load.notes.append(
            f"Took {marks.item()} for your own currency. "
            "`planner preferences currency=CODE` changes that."
        )


def note_currencies(load: Load, codes: pl.Series) -> None:
    """Once the rows are stored, say what is still needed to value them."""
    named, own = set(codes.drop_nulls()), currencies.own(load.connection)
    has_preference = bool(read_preferences(load.connection).currency)
    if own in named and not has_preference:
        load.notes.append(
            f"Took {own} for your own currency, as no other is named. "
            "If it is not, name yours: `planner preferences currency=CODE`."
        )
    if missing := sorted(named - {own} - currencies.rated(load.connection)):
        name_yours = "" if own else " Name your own currency: `planner preferences currency=CODE`."
        load.notes.append(
            f"There is no rate for {', '.join(missing)}, so costs in it are not known until you "
            f"import rates.{name_yours}"
        )


def store_rates(load: Load) -> Changes:
    rows = with_all(load.reading.rows, per=pl.Float64, to_currency=pl.String)
    rows = rows.with_columns(
        written="currency",
        currency=_codes(load, rows["currency"]),
        to_written="to_currency",
        to_currency=_codes(load, rows["to_currency"]),
        rate=pl.col("rate") / pl.col("per").fill_null(1),
    )
    has_preference = bool(read_preferences(load.connection).currency)
    own = pl.lit(currencies.own(load.connection) if has_preference else None, pl.String)
    target = pl.coalesce(own, pl.col("to_currency").drop_nulls().first())
    fault = pl.coalesce(
        _unknown("currency", "written"),
        _unknown("to_currency", "to_written"),
        pl.when(pl.col("to_currency") != target).then(
            pl.format("the rate is in {}, and not in {}", "to_currency", target)
        ),
        # A sign such as $ may stand for another dollar.
        pl.when(
            read_preferences(load.connection).currency.upper() == CURRENCY, pl.col("rate") != 1
        ).then(pl.format("{} is your own currency, so its rate can only be 1", CURRENCY)),
        pl.when(pl.col("rate") < 1e-9).then(pl.lit("rate is too small")),
    )
    rows = load.reading.bad_rows.sift(rows, fault).select("line", "currency", "rate")
    rows = one_row_each(load, rows, "currency", ["currency"])
    return Staged(load, rates, rows.drop("line"), ["currency"]).store()


def _codes(load: Load, written: pl.Series) -> pl.Series:
    texts = written.cast(pl.String)
    known = currencies.codes_of(load.connection, texts.drop_nulls().unique().to_list())
    return texts.replace_strict(known, default=None, return_dtype=pl.String)


def _unknown(code: str, written: str) -> pl.Expr:
    words = f'{code} "{{}}" is not a code of three letters, such as EUR'
    return pl.when(pl.col(written).is_not_null(), pl.col(code).is_null()).then(
        pl.format(words, written)
    )
