"""What the reader needs to know about a shop's or an ERP's report."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import polars as pl

from planner.importing.formats.sheet import Cells
from planner.importing.layout.names import plain
from planner.presenting.words import count


@dataclass(frozen=True)
class Export:
    title: str
    """As it reads after "the file is"."""
    kind: str
    columns: Mapping[str, tuple[str, ...]]
    """The only columns that are read, each with the headers that it has had."""
    convert: Callable[[pl.DataFrame], pl.DataFrame]
    """Given those columns as text, adds the kind's own, also as text, and these two:

    left_out   why a row does not count, as it reads after "3 rows:"; null if it counts
    void       optional: true if a row that is left out still names something, as a cancelled sale

    A `status` that it adds is read like that of a plain file, so an unknown word is a question.
    """
    source: str | None = None
    numbers: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()
    lacks: tuple[str, ...] = ()
    """Headers that show a file to be another report."""
    across: tuple[str, str] | None = None
    """If further columns follow the known ones: what their titles are, and what their cells."""
    has_totals: bool = False
    """Whether it may have subtotals, of the first of its `numbers`."""
    unquoted: bool = False
    """Whether a quotation mark in it is only text."""
    whole_orders: bool = False
    """Whether it has all the lines of each order that it names."""
    tells_cancelled_by: str | None = None
    """A column that only some of its source's reports have. Those without it revive no line."""
    times_are_utc: bool = False
    """Whether that holds for the times that do not say so."""
    if_absent: Mapping[str, str] = field(default_factory=dict)
    """For some optional columns, what the user should know if the file lacks them."""
    cautions: Callable[[pl.DataFrame], list[str]] = lambda rows: []
    """Given the converted rows, what the user should know about them."""

    def places(self, header: Cells) -> dict[str, int] | None:
        """Where its columns are, or None if the header is not this export's."""
        titles = [plain(cell) for cell in header]
        if any(plain(each) in titles for each in self.lacks):
            return None
        places = {}
        for name, headers in self.columns.items():
            if found := [titles.index(each) for each in map(plain, headers) if each in titles]:
                places[name] = found[0]
            elif name not in self.optional:
                return None
        if self.across and not any(titles[max(places.values()) + 1 :]):
            return None
        return places


def first_reason(reasons: Mapping[str, pl.Expr]) -> pl.Expr:
    """`left_out`, from the condition for each reason."""
    whens = (pl.when(condition).then(pl.lit(reason)) for reason, condition in reasons.items())
    return pl.coalesce(whens).alias("left_out")


def is_not_zero(name: str) -> pl.Expr:
    """Of a number that is still text. A word is not zero, so it goes on to be refused."""
    return pl.col(name).str.contains(r"[^-+0.,()\s]").fill_null(False)


def is_negative(name: str) -> pl.Expr:
    return pl.col(name).str.contains("^[-(\u2212]|-$").fill_null(False)


def size_of(name: str) -> pl.Expr:
    """A number that is still text, without its sign."""
    return pl.col(name).str.strip_chars("-+() \u2212")


def negated(name: str) -> pl.Expr:
    return pl.when(is_negative(name)).then(size_of(name)).otherwise("-" + size_of(name))


def sum_of(*names: str) -> pl.Expr:
    """Of whole numbers that are still text. A cell that is none goes on to be refused."""
    cells = [pl.col(name) for name in names]
    whole = r"^(-?[0-9]+)(?:[.,]0{1,2})?(?:e0)?$"
    grouped = r"^[1-9][0-9]{0,2}(?:[., '\u00a0\u202f\u2019][0-9]{3})+$"
    numbers = [
        pl.when(cell.str.contains(grouped))
        .then(cell.str.replace_all("[^0-9]", ""))
        .otherwise(cell.str.extract(whole))
        .cast(pl.Int64, strict=False)
        for cell in cells
    ]
    unread = (
        pl.when(number.is_null() & cell.is_not_null()).then(cell + " (in a sum of whole units)")
        for cell, number in zip(cells, numbers, strict=True)
    )
    return pl.coalesce(*unread, pl.sum_horizontal(numbers).cast(pl.String))


def tell(rows: pl.DataFrame, condition: pl.Expr, words: str) -> list[str]:
    """A caution about the rows that count and meet the condition. {} stands for how many."""
    found = rows.filter(condition, pl.col("left_out").is_null()).height
    return [words.format(count(found, "row"))] if found else []
