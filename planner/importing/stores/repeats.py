"""Rows that speak of the same thing twice, and disagree."""

from collections.abc import Mapping, Sequence

import polars as pl


def contradiction(
    subject: str, key: Sequence[str], compared: Mapping[str, str], *, blanks_count: bool
) -> pl.Expr:
    """The fault of a row that differs from the first with its key.

    `compared` gives, for each column of the file, the column by which it is compared.
    """
    faults = [pl.lit(None, pl.String)]
    for name, by in compared.items():
        speaks = pl.col(by).is_not_null() | blanks_count
        first_value = pl.col(by).filter(speaks).first().over(key)
        first_line = pl.col("line").filter(speaks).first().over(key)
        shown = pl.col(name).cast(pl.String).str.strip_suffix(".0").fill_null("")
        words = f'{name} "{{}}" contradicts line {{}}, which is for the same {subject}'
        differs = speaks & pl.col(by).ne_missing(first_value)
        faults.append(pl.when(differs).then(pl.format(words, shown, first_line)))
    return pl.coalesce(faults)
