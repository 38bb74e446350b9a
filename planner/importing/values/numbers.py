"""Numbers as people write them: 1.250,5 and 1,200 and (200) and $4.50 and 95%."""

import polars as pl

from planner.importing.kinds import Field
from planner.importing.options import ImportOptions
from planner.importing.values.column import TEXT, VALUE, Column, Example, distinct, first_of
from planner.presenting.words import figure

MARKS = {".": "a decimal point", ",": "a decimal comma"}
CURRENCY = (
    "(?:[A-Z]{1,2})?[$¢-¥֏؋৳฿៛\u20a0-\u20c0﷼\uff04￠￡￥￦]"
    "|USD|EUR|GBP|CHF|CAD|AUD|NZD|JPY|CNY|INR|SEK|NOK|DKK|PLN|CZK|BRL|MXN|ZAR|HKD|SGD|TWD|KRW|TRY"
    "|HUF|RON|BGN|ISK|THB|MYR|IDR|PHP|VND|AED|SAR|ILS|EGP|NGN|KES|PKR|BDT|UAH|RUB|ARS|CLP|COP|RMB"
    "|AFN|ALL|AMD|AOA|AZN|BAM|BBD|BHD|BMD|BND|BOB|BSD|BWP|BYN|BZD|CDF|CRC|DOP|DZD|ETB|FJD|GEL|GHS"
    "|GTQ|GYD|HNL|IQD|JMD|JOD|KHR|KWD|KYD|KZT|LAK|LBP|LKR|LYD|MAD|MDL|MGA|MKD|MMK|MNT|MOP|MUR|MVR"
    "|MWK|MZN|NAD|NIO|NPR|OMR|PAB|PEN|PGK|PYG|QAR|RSD|RWF|SCR|SDG|TND|TTD|TZS|UGX|UYU|UZS|VES|XAF"
    "|XCD|XOF|XPF|YER|ZMW"
    r"|kr\.?|zł|Kč|Rs\.?|Fr\.|円|元"
)
_EXPONENT = r"^-?[0-9]+(?:\.[0-9]*)?[eE][-+]?[0-9]+$"


class NumberColumn(Column):
    def __init__(self, field: Field, file_name: str, options: ImportOptions) -> None:
        super().__init__(field, file_name, options)
        self._mark = options.decimal or "."
        self.shows: dict[str, Example] = {}
        """For each decimal mark, a cell that can be read only with it."""
        self._doubtful: Example | None = None
        self._currency_marks: set[str] = set()
        """The signs and codes in the cells of money that is not converted."""

    def survey(self, cells: pl.DataFrame) -> None:
        cells = distinct(cells.filter(TEXT.str.contains("[^0-9]")))
        if cells.is_empty():
            return
        read = cells.with_columns(point=self._number("."), comma=self._number(","))
        point, comma = pl.col("point"), pl.col("comma")
        for mark, own, other in ((".", point, comma), (",", comma, point)):
            if example := first_of(read, own.is_not_null() & other.is_null()):
                self.shows.setdefault(mark, example)
        if self._doubtful is None or "," not in self._doubtful.text:
            with_comma = first_of(read, (point != comma) & TEXT.str.contains(","))
            self._doubtful = with_comma or self._doubtful or first_of(read, point != comma)
        if self.field.unit == "money":
            self._currency_marks.update(currency_marks(cells["text"]).drop_nulls())

    def settle(self, *, favour_point: bool) -> None:
        self._mark = self.options.decimal or self._shown_mark(favour_point)
        self.form = f"numbers with {MARKS[self._mark]}"
        if len(self._currency_marks) > 1:
            self.notes.append(
                f"{self.field.name} is in {' and '.join(sorted(self._currency_marks))}. "
                "It is not converted, so give it in your own currency."
            )

    def _shown_mark(self, favour_point: bool) -> str:
        remedy = 'pass --decimal "." or --decimal "," to name the decimal mark.'
        if len(self.shows) > 1:
            point = self.shows["."]
            doubt = f'has a decimal comma, but "{point.text}" on line {point.line} has a point'
            raise self._question(self.shows[","], doubt, f"Correct the line, or {remedy}")
        if self.shows:
            return next(iter(self.shows))
        if self._doubtful and not favour_point:
            doubt = "has a mark that may stand before decimals or before thousands"
            raise self._question(self._doubtful, doubt, remedy.capitalize())
        if self._doubtful and "," in self._doubtful.text:
            self.notes.append(
                f'The comma in {self.field.name} "{self._doubtful.text}" was taken to mark '
                'thousands. If it marks decimals, import again with --decimal ",".'
            )
        return "."

    def _read(self, cells: pl.DataFrame) -> pl.DataFrame:
        low, high = self.field.low, self.field.high
        other_mark = "," if self._mark == "." else "."
        fault = (
            pl.when(VALUE.is_null() & self._number(other_mark).is_not_null())
            .then(pl.lit(f"is not a number with {MARKS[self._mark]}"))
            .when(VALUE.is_null())
            .then(pl.lit("is not a number"))
            .when(VALUE.lt(low))
            .then(pl.lit(f"is below {figure(low)}"))
            .when(VALUE.gt(high))
            .then(pl.lit(f"is above {figure(high)}"))
        )
        return cells.with_columns(value=self._number(self._mark)).with_columns(fault=fault)

    def _shown(self) -> pl.Expr:
        return super()._shown().str.replace(r"(\.[0-9]+)e0$", "$1")

    def _number(self, mark: str) -> pl.Expr:
        return as_number(TEXT, mark, self.field.unit)


def currency_marks(texts: pl.Series) -> pl.Series:
    return texts.str.extract(f"({CURRENCY})")


def as_number(written: pl.Expr, mark: str, unit: str | None) -> pl.Expr:
    """The text as a number, or null if it is none with this decimal mark."""
    text = written.str.replace_all(r"\s", " ").str.replace("\u2212", "-")
    if unit == "percent":
        text = text.str.replace(" ?%$", "")
    if unit in ("money", "price"):
        text = text.str.replace(f" *(?:{CURRENCY}) *", "")
    if unit == "share":
        text = text.str.replace(" ?%$", "e-2")
    # Accounts write a minus as brackets, and SAP writes it last.
    text = text.str.replace(r"^\( ?(.*?) ?\)$|^(.*)-$", "-${1}${2}").str.strip_prefix("+")
    thousands = "," if mark == "." else "."
    bare = text.str.replace_all(f"[{thousands} '\u2019]", "").str.replace(",", ".")
    number = (
        pl.when(written.str.contains(_EXPONENT))
        .then(written)
        .when(text.str.contains(_pattern(mark, thousands)))
        .then(bare)
    )
    return number.cast(pl.Float64, strict=False)


def _pattern(mark: str, thousands: str) -> str:
    in_threes = "|".join(
        f"[1-9][0-9]{{0,2}}(?:[{gap}][0-9]{{3}})+" for gap in (thousands, " ", "'\u2019")
    )
    in_lakhs = f"[1-9][0-9]?(?:[{thousands}][0-9]{{2}})+[{thousands}][0-9]{{3}}"
    whole = f"[0-9]+|{in_threes}" + (f"|{in_lakhs}" if thousands == "," else "")
    return f"^-?(?:(?:{whole})(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][-+]?[0-9]+)?$"
