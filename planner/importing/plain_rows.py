"""A sheet's rows as text under the kind's own column names, whatever its layout."""

import re
from collections.abc import Iterable, Iterator

import polars as pl

from planner.db.bulk import Progress
from planner.errors import Refusal
from planner.importing.exports import Export
from planner.importing.formats.sheet import BLANKS, Sheet
from planner.importing.header import Layout
from planner.importing.kinds import Kind
from planner.words import count

TOTAL = re.compile(
    r"(?:(?:grand|sub|report|overall)[- ]?)?"
    r"(?:totals?|sum|summe|gesamt|gesamtsumme|gesamtergebnis|totaal|totale|total général)"
    r"\s*(?:\(.*\))?\s*:?",
    re.IGNORECASE,
)


class PlainRows:
    """Blocks of `line`, `fault` and the kind's columns. A blank cell is null."""

    def __init__(self, sheet: Sheet, layout: Layout, kind: Kind) -> None:
        self._sheet, self._layout, self._kind = sheet, layout, kind
        self._by_date = {f"date {place}": place for place in layout.date_places}
        self._places = layout.places | self._by_date
        own_numbers = (field.name for field in kind.fields if field.type == "number")
        export = layout.export
        self._numbers = {*(export.numbers if export else own_numbers), *self._by_date}
        self.notes: list[str] = []

    def blocks(self, progress: Progress) -> Iterator[pl.DataFrame]:
        places = self._places | {"first cell": 0}
        blocks = self._sheet.blocks(self._layout.row, places, self._numbers, progress)
        rows = self._without_totals(map(self._trimmed, blocks))
        if self._layout.export:
            return self._from_export(self._layout.export, list(rows))
        return map(self._one_row_for_each_date, rows) if self._by_date else rows

    def _trimmed(self, block: pl.DataFrame) -> pl.DataFrame:
        cells = pl.col(*self._places, "first cell")
        trimmed = block.with_columns(cells.str.strip_chars(BLANKS).replace("", None))
        # A row that does not fit the header may have its values in cells that are not read.
        misfit = pl.col("fault").is_not_null() & pl.col("first cell").is_not_null()
        return trimmed.filter(pl.any_horizontal(pl.col(*self._places).is_not_null()) | misfit)

    def _without_totals(self, blocks: Iterable[pl.DataFrame]) -> Iterator[pl.DataFrame]:
        last = None
        for block in blocks:
            if block.height:
                if last is not None:
                    yield last.drop("first cell")
                last = block
        if last is not None:
            while last.height and self._is_total(last.tail(1)):
                self.notes.append(f"Left out line {last['line'][-1]}, which is a total.")
                last = last.head(-1)
            yield last.drop("first cell")

    def _is_total(self, row: pl.DataFrame) -> bool:
        """It says so, and has nothing else but numbers: TOTAL may also be a product's code."""
        cells = row.row(0, named=True)
        words = [cells[name] for name in self._places if name not in self._numbers and cells[name]]
        if TOTAL.fullmatch(cells["first cell"] or "") and (cells["fault"] or not words):
            return True
        return bool(words) and all(map(TOTAL.fullmatch, words))

    def _one_row_for_each_date(self, block: pl.DataFrame) -> pl.DataFrame:
        titles = {name: self._layout.titles[place] for name, place in self._by_date.items()}
        if len(set(titles.values())) < len(titles):
            twice = max(titles.values(), key=list(titles.values()).count)
            raise Refusal(
                f'{self._sheet.name} has several columns for "{twice}". Nothing was imported.\n'
                "Keep the one that holds the quantities."
            )
        index = ["line", "fault", *self._layout.places]
        cells = block.unpivot(
            list(titles), index=index, variable_name="date", value_name="quantity"
        )
        # Accounts show nothing as a dash. A row that is bad as a whole is kept once, to be named.
        filled = pl.col("quantity").str.contains("^[-\u2013\u2014]$").not_()
        once = pl.col("date") == next(iter(titles))
        kept = cells.filter(pl.when(pl.col("fault").is_null()).then(filled).otherwise(once))
        return kept.with_columns(pl.col("date").replace_strict(titles)).sort(
            "line", maintain_order=True
        )

    def _from_export(self, export: Export, blocks: list[pl.DataFrame]) -> Iterator[pl.DataFrame]:
        """An export is converted whole, since one of its rows may depend on any other."""
        if not blocks:
            return
        absent = {name: pl.lit(None, pl.String) for name in export.columns.keys() - self._places}
        rows = export.convert(pl.concat(blocks).with_columns(**absent))
        rows = rows.with_columns(left_out=pl.when(pl.col("fault").is_null()).then("left_out"))
        for reason, number in rows["left_out"].drop_nulls().value_counts().sort("left_out").rows():
            self.notes.append(f"Left out {count(number, 'row')}: {reason}.")
        self.notes += export.cautions(rows)
        cancelled = pl.col("cancelled") if "cancelled" in rows.columns else pl.lit(False)
        columns = [name for name in self._kind.columns if name in rows.columns]
        yield rows.filter(pl.col("left_out").is_null() | cancelled).select(
            "line", "fault", *columns, cancelled=pl.col("left_out").is_not_null()
        )
