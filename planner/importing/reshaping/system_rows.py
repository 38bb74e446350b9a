"""What a known system's rows leave unsaid: a document's fields, and what a blank cell is."""

from collections.abc import Iterable, Iterator, Sequence

import polars as pl

from planner.importing.exports.export import first_reason
from planner.importing.layout.systems import System

BLANK = "\x00"  # a blank of the first line, which must not be filled from the document before


def with_fields_of_first_line(
    blocks: Iterable[pl.DataFrame], fields: Sequence[str]
) -> Iterator[pl.DataFrame]:
    """A row that has none of a document's `fields` is a further line of the document above."""
    is_first = pl.any_horizontal(pl.col(fields).is_not_null())
    # Two bills of materials for one kit must not pass for one.
    named = {"version": pl.coalesce(pl.col("^version$"), pl.format("line {}", "line"))}
    own = named if "kit" in fields else {}
    last = dict.fromkeys([*fields, *own], BLANK)
    for block in blocks:
        if block.height:
            rows = block.with_columns(**{name: pl.when(is_first).then(own[name]) for name in own})
            rows = rows.with_columns(
                pl.when(is_first).then(pl.col(name).fill_null(BLANK)).forward_fill().fill_null(held)
                for name, held in last.items()
            )
            last = rows.select(*last).row(-1, named=True)
            yield rows.with_columns(pl.col(*last).replace(BLANK, None))


def with_blanks_read(block: pl.DataFrame, system: System) -> pl.DataFrame:
    """Add `left_out` and `void`, as an export does. Notes and freight are lines with no SKU."""
    code = pl.col("component" if "component" in block else "sku")
    reasons = {"no SKU": code.is_null()}
    if "on_hand" in block and system.blank_stock == "untracked":
        reasons["stock is not tracked"] = pl.col("on_hand").is_null()
        block = block.with_columns(void=code.is_not_null())
    elif "on_hand" in block and system.blank_stock == "zero":
        is_item = ~code.str.ends_with(":")  # and not a heading, as "Whse:" is
        block = block.with_columns(pl.col("on_hand").fill_null(pl.when(is_item).then(pl.lit("0"))))
    return block.with_columns(first_reason(reasons))
