"""What the reader needs to know about a shop's or an ERP's report."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import polars as pl

from planner.importing.formats.sheet import Cells
from planner.importing.header_names import plain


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
    cancelled  optional: true if an earlier export may have counted the row
    """
    source: str | None = None
    numbers: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()
    cautions: Callable[[pl.DataFrame], list[str]] = lambda rows: []
    """Given the converted rows, what the user should know about them."""

    def places(self, header: Cells) -> dict[str, int] | None:
        """Where its columns are, or None if the header is not this export's."""
        titles = [plain(cell) for cell in header]
        places = {}
        for name, headers in self.columns.items():
            if found := [titles.index(each) for each in map(plain, headers) if each in titles]:
                places[name] = found[0]
            elif name not in self.optional:
                return None
        return places


def first_reason(reasons: Mapping[str, pl.Expr]) -> pl.Expr:
    """`left_out`, from the condition for each reason."""
    whens = (pl.when(condition).then(pl.lit(reason)) for reason, condition in reasons.items())
    return pl.coalesce(whens).alias("left_out")


def is_not_zero(name: str) -> pl.Expr:
    """Of a number that is still text. A word is not zero, so it goes on to be refused."""
    return pl.col(name).str.contains(r"[^-+0.,()\s]").fill_null(False)


def shopify_sku() -> pl.Expr:
    """Shopify puts an apostrophe before a code that a spreadsheet would take for a number."""
    return pl.col("sku").str.replace("^'([0-9])", "$1")
