"""Typed columns: Parquet files, and rows that are already in memory."""

from collections.abc import Collection, Iterator, Mapping
from typing import BinaryIO

import polars as pl

from planner.db.copying.bulk import Progress
from planner.errors import Refusal
from planner.importing import limits
from planner.importing.formats.sheet import FAULT, Cells, Sheet, beyond_doubt

CELLS_IN_A_BLOCK = 2_000_000


class FrameSheet(Sheet):
    """Its lines are the numbers of its rows, from 1."""

    favours_point = True

    def __init__(self, frame: pl.LazyFrame, name: str, form: str) -> None:
        self.name, self.title, self.form = name, name, form
        self.notes: list[str] = []
        self._frame = frame
        self._schema = frame.collect_schema()
        self._height: int = frame.select(pl.len()).collect().item()
        self.top: list[Cells] = [self._schema.names()]
        if len(self._schema) > limits.COLUMNS:
            raise limits.past_limit(name, f"{limits.COLUMNS:,} columns")
        if self._height > limits.ROWS:
            raise limits.past_limit(name, f"{limits.ROWS:,} rows")

    def line_of(self, row: int) -> int:
        return 0

    def blocks(
        self, header: int, places: Mapping[str, int], numbers: Collection[str], progress: Progress
    ) -> Iterator[pl.DataFrame]:
        texts = {name: self._text(place, name in numbers) for name, place in places.items()}
        step = CELLS_IN_A_BLOCK // len(places)
        for start in range(0, self._height, step):
            try:
                block = self._frame.slice(start, step).select(**texts).collect()
            except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
                raise _unreadable(self.name, error) from None
            yield block.with_row_index("line", start + 1).with_columns(FAULT)
            progress(start + block.height, self._height)

    def _text(self, place: int, is_number: bool) -> pl.Expr:
        header, held = self._schema.names()[place], self._schema.dtypes()[place]
        if held.is_nested() or held in (pl.Object, pl.Duration):
            raise Refusal(
                f'{self.name}: the column "{header}" holds {held}. Nothing was imported.\n'
                "Give it text, numbers or dates."
            )
        text = pl.nth(place).cast(pl.String)
        if held.is_numeric():
            # A column of whole numbers with a gap in it is often stored as floats, codes included.
            text = text.str.replace(r"\.0+$", "")
            return beyond_doubt(text) if is_number else text
        return text


def parquet_sheet(file: BinaryIO, name: str) -> FrameSheet:
    try:
        return FrameSheet(pl.scan_parquet(file), name, "Parquet")
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        raise _unreadable(name, error) from None


def _unreadable(name: str, error: BaseException) -> Refusal:
    cause = str(error).partition("\n")[0]
    return Refusal(f"{name} is damaged: {cause}. Nothing was imported.\nExport it again.")
