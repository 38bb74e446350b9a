"""Warnings about items, gathered a column at a time."""

from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from planner.planning.arrays import Days, Flags, Ints

SCHEMA = pl.Schema({"item": pl.Int64(), "problem": pl.String(), "detail": pl.String()})
MOST_DETAILS = 3


class Problems:
    def __init__(self, *found: pl.DataFrame) -> None:
        self._found = list(found)

    def add(self, problem: str, where: Flags, words: str, *values: NDArray[Any]) -> None:
        """Each {} in the words stands for the item's row in one of the values."""
        item = np.flatnonzero(where)
        if len(item):
            texts = [_as_text(column[item]) for column in values]
            detail = pl.format(words, *texts) if texts else pl.lit(words)
            rows = pl.DataFrame({"item": item})
            self._found.append(rows.with_columns(problem=pl.lit(problem), detail=detail))

    def add_lists(self, problem: str, item: Ints, details: list[str]) -> None:
        """An item may come many times. Its first few details are kept."""
        rows = pl.DataFrame({"item": item, "detail": pl.Series(details, dtype=pl.String)})
        first, more = pl.col("detail").head(MOST_DETAILS).str.join("; "), pl.len() - MOST_DETAILS
        counted = pl.format("{}; and {} more like it", first, more)
        detail = pl.when(pl.len() > MOST_DETAILS).then(counted).otherwise(first)
        found = rows.group_by("item", maintain_order=True).agg(detail=detail)
        self._found.append(found.select("item", problem=pl.lit(problem), detail="detail"))

    def add_from(self, some: "Problems", rows: Ints) -> None:
        """Take over what was found among these rows, which numbered them from 0."""
        for found in some._found:
            self._found.append(found.with_columns(item=rows[found["item"].to_numpy()]))

    def frame(self) -> pl.DataFrame:
        """One row for each item and kind of problem."""
        found = pl.concat([SCHEMA.to_frame(), *self._found])
        return found.group_by("item", "problem", maintain_order=True).agg(
            pl.col("detail").str.join("; ")
        )


def dates(days: Days) -> NDArray[np.datetime64]:
    return days.astype("M8[D]")


def _as_text(column: NDArray[Any]) -> pl.Series:
    if column.dtype.kind == "f":
        return pl.Series(column).round(6).cast(pl.String).str.strip_suffix(".0")
    return pl.Series(column.tolist() if column.dtype.kind in "OU" else column).cast(pl.String)
