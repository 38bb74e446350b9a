"""Codes, free text, and yes or no."""

import polars as pl

from planner.importing.values.column import TEXT, VALUE, Column, first_of

LONGEST_CODE = 255
YES_OR_NO = dict.fromkeys("true t yes y 1 active enabled".split(), True) | dict.fromkeys(
    "false f no n 0 inactive disabled discontinued blocked".split(), False
)
CODE_AND_NAME = r"^\[\s*([^\[\]]*[^\[\]\s])\s*\]\s+\S.*$"  # as Odoo names a product
# What a spreadsheet leaves of a long barcode, and of a code such as MAR-01.
SPOILED = r"^[0-9][.,][0-9]+E\+[0-9]{2}$|^[0-9]{4}-[0-9]{2}-[0-9]{2} 00:00:00$"


class TextColumn(Column):
    def _read(self, cells: pl.DataFrame) -> pl.DataFrame:
        has_nul = TEXT.str.contains("\x00", literal=True)
        return cells.with_columns(value=TEXT, fault=pl.when(has_nul).then(pl.lit("is not text")))


class CodeColumn(Column):
    """Codes are kept as categories: a long file repeats a few of them many times."""

    def survey(self, cells: pl.DataFrame) -> None:
        if not self.notes and (spoiled := first_of(cells, TEXT.str.contains(SPOILED))):
            self.notes.append(
                f'Line {spoiled.line}: {self.field.name} "{spoiled.text}" looks like a code that '
                "a spreadsheet took for a number or a date. If so, format that column as text."
            )

    def _read(self, cells: pl.DataFrame) -> pl.DataFrame:
        return cells.with_columns(value=_code().cast(pl.Categorical), fault=_fault(_code()))


class SkuColumn(CodeColumn):
    keeps_brackets = False

    def _read(self, cells: pl.DataFrame) -> pl.DataFrame:
        if self.keeps_brackets:
            return super()._read(cells)
        if not self.form and cells["text"].str.contains(CODE_AND_NAME).any():
            self.form = "the code in brackets, without the name after it"
            self.notes.append(f"Took each {self.field.name} from the brackets before its name.")
        code = _code().str.replace(CODE_AND_NAME, "$1")
        return cells.with_columns(value=code.cast(pl.Categorical), fault=_fault(code))


class ReferenceColumn(CodeColumn):
    """Another system's number. Few rows share one, so it stays text."""

    def _read(self, cells: pl.DataFrame) -> pl.DataFrame:
        number = _code().str.replace(r"^([0-9]+)\.0$", "$1")  # once a float
        return cells.with_columns(value=number, fault=_fault(_code()))

    def convert(self, texts: pl.Series) -> tuple[pl.Series, pl.Series | None]:
        read = self._read(texts.to_frame("text"))
        lacks_some = self.field.required and texts.has_nulls()
        if read["fault"].null_count() == read.height and not lacks_some:
            return read["value"], None
        return super().convert(texts)


class YesNoColumn(Column):
    def _read(self, cells: pl.DataFrame) -> pl.DataFrame:
        answer = TEXT.str.to_lowercase().replace_strict(
            YES_OR_NO, default=None, return_dtype=pl.Boolean
        )
        fault = pl.when(VALUE.is_null()).then(pl.lit("is not yes or no"))
        return cells.with_columns(value=answer).with_columns(fault=fault)


def _code() -> pl.Expr:
    # ="00123" is how exports keep a spreadsheet from dropping the zeros.
    code = TEXT.str.replace(r'^="\s*(\S.*?)\s*"$', "$1")
    return code.str.replace_all("[\u00a0\u202f]", " ").str.strip_chars(" ")


def _fault(code: pl.Expr) -> pl.Expr:
    return (
        pl.when(code.str.len_chars() > LONGEST_CODE)
        .then(pl.lit(f"is longer than {LONGEST_CODE} characters"))
        .when(code.str.contains(r"\p{Cc}"))
        .then(pl.lit("holds a tab, a line break or another control character"))
    )
