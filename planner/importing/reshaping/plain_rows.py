"""A sheet's rows as text under the kind's own column names, whatever its layout."""

from collections import Counter
from collections.abc import Iterator

import polars as pl

from planner.db.copying.bulk import Progress
from planner.errors import Refusal
from planner.importing.exports import Export
from planner.importing.formats.sheet import BLANKS, Sheet, listed
from planner.importing.kinds import Kind
from planner.importing.layout.layout import Across, Layout
from planner.importing.options import ImportOptions
from planner.importing.reshaping.headings import under_headings
from planner.importing.reshaping.statuses import Statuses
from planner.importing.reshaping.system_rows import with_blanks_read, with_fields_of_first_line
from planner.importing.reshaping.totals import FIRST_CELL, Totals
from planner.importing.reshaping.units import Units
from planner.presenting.words import count

FITS = pl.col("fault").is_null()


class PlainRows:
    """Blocks of `line`, `fault` and the kind's columns. A blank cell is null.

    A block may have `void`: true for a row that counts for nothing but still names something, such
    as a cancelled sale that an earlier file has counted.
    """

    def __init__(self, sheet: Sheet, layout: Layout, kind: Kind, options: ImportOptions) -> None:
        self._sheet, self._layout, self._kind, self._options = sheet, layout, kind, options
        self._across = {
            f"across {at}": at for at in (layout.across.places if layout.across else ())
        }
        self._headings = {f"heading {place}": place for place in layout.headings}
        self._statuses = Statuses(kind.name, layout, options.statuses, sheet.name)
        self._places = layout.places | self._across | self._headings | self._statuses.places
        own_numbers = (field.name for field in kind.fields if field.type == "number")
        numbers = layout.export.numbers if layout.export else own_numbers
        self._numbers = [*self._across, *(name for name in numbers if name in layout.places)]
        self._left_out: Counter[str] = Counter()
        self._own_locations = 0
        self.notes: list[str] = []

    def blocks(self, progress: Progress) -> Iterator[pl.DataFrame]:
        layout, export = self._layout, self._layout.export
        cells = self._sheet.blocks(
            layout.row, self._places | {FIRST_CELL: 0}, self._numbers, progress
        )
        units = Units(self._numbers, self._sheet.name)
        totals = Totals(self._kind, self._figures())

        rows: Iterator[pl.DataFrame] = map(self._trimmed, cells)
        if fields := self._fields_of_documents():
            rows = with_fields_of_first_line(rows, fields)
        if self._headings:
            read = [name for name, place in self._places.items() if place not in layout.headings]
            rows = under_headings(rows, list(self._headings), read, self.notes)
        if layout.is_report and self._kind.figure:
            rows = map(units.stripped, rows)
        rows = totals.left_out_of(rows)
        if layout.across:
            rows = (self._one_row_for_each(layout.across, block) for block in rows)
        if export:
            rows = self._from_export(export, list(rows))
        elif layout.system:
            rows = (with_blanks_read(block, layout.system) for block in rows)
        for block in rows:
            yield self._placed(self._counted(self._statuses.applied(block)))

        self._statuses.ask_about_unknown_words()
        self.notes += units.notes() + totals.notes() + self._statuses.notes()
        self.notes += layout.system.cautions(layout.places)
        for reason, number in sorted(self._left_out.items()):
            self.notes.append(f"Left out {count(number, 'row')}: {reason}.")
        if self._own_locations:
            self.notes.append(
                f"Kept the file's own location for {count(self._own_locations, 'row')}: "
                "--location is for those that name none."
            )

    def _fields_of_documents(self) -> list[str]:
        """The columns that a system fills on a document's first line only."""
        system, titles = self._layout.system, self._layout.titles
        own = [name for name, at in self._places.items() if not system.is_of_a_line(titles[at])]
        return [] if {"sku", "component", self._kind.figure} & set(own) or not system else own

    def _figures(self) -> list[str]:
        """The columns that a total would add up."""
        if self._layout.export:
            return [name for name in self._numbers if self._layout.export.has_totals][:1]
        return list(self._across) or self._numbers[:1]

    def _trimmed(self, block: pl.DataFrame) -> pl.DataFrame:
        """Without the blanks around each cell, and the apostrophe that marks one as text."""
        free_text = [each.name for each in self._kind.fields if each.type == "text"]
        cells = pl.col(*self._places, FIRST_CELL)
        trimmed = block.with_columns(cells.str.strip_chars(BLANKS)).with_columns(
            pl.col(name).str.strip_prefix("'") for name in self._places if name not in free_text
        )
        trimmed = trimmed.with_columns(cells.replace("", None))
        # A row that does not fit the header may have its values in cells that are not read.
        misfit = ~FITS & pl.col(FIRST_CELL).is_not_null()
        rows = trimmed.filter(pl.any_horizontal(pl.col(*self._places).is_not_null()) | misfit)
        if rows["fault"].null_count() == rows.height:
            return rows
        is_rule = cells.str.contains("^[-=_]{5,}$").fill_null(True)  # as SAP draws its lists
        return rows.remove(~FITS & pl.all_horizontal(is_rule))

    def _one_row_for_each(self, across: Across, block: pl.DataFrame) -> pl.DataFrame:
        titles = {name: self._layout.titles[place] for name, place in self._across.items()}
        if twice := [title for title, times in Counter(titles.values()).items() if times > 1]:
            raise Refusal(
                f"{self._sheet.name} has several columns for {listed(twice[:1])}. "
                "Nothing was imported.\nKeep the one that holds the quantities."
            )
        title, figure = across.titles_are, across.cells_are
        index = [name for name in block.columns if name not in titles]
        cells = block.unpivot(list(titles), index=index, variable_name=title, value_name=figure)
        # Accounts show nothing as a dash. A row that is bad as a whole is kept once, to be named.
        filled = pl.col(figure).str.contains("^[-\u2013\u2014]$").not_()
        once = pl.col(title) == next(iter(titles))
        kept = cells.filter(pl.when(FITS).then(filled).otherwise(once))
        return kept.with_columns(pl.col(title).replace_strict(titles)).sort(
            "line", maintain_order=True
        )

    def _from_export(self, export: Export, blocks: list[pl.DataFrame]) -> Iterator[pl.DataFrame]:
        """An export is converted whole, since one of its rows may depend on any other."""
        if not blocks:
            return
        absent = {name: pl.lit(None, pl.String) for name in export.columns.keys() - self._places}
        rows = export.convert(
            pl.concat(blocks).sort("line", maintain_order=True).with_columns(**absent)
        )
        self.notes += export.cautions(rows.filter(FITS))
        self.notes += [words for name, words in export.if_absent.items() if name in absent]
        blank = [name for name in absent if rows[name].null_count() == rows.height]
        yield rows.drop(blank)

    def _counted(self, block: pl.DataFrame) -> pl.DataFrame:
        """Without the rows that are left out for a reason, unless they are void."""
        figure, reason = self._kind.figure, pl.col("left_out")
        if self._layout.is_report and figure:
            blank = pl.when(pl.col(figure).is_null()).then(pl.lit(f"no {figure}"))
            block = block.with_columns(left_out=pl.coalesce(pl.col("^left_out$"), blank))
        columns = ["line", "fault", *(name for name in self._kind.columns if name in block)]
        if "left_out" not in block:
            return block.select(columns)
        block = block.with_columns(pl.when(FITS).then(reason).alias("left_out"))
        self._left_out.update(dict(block["left_out"].drop_nulls().value_counts().rows()))
        void = (
            pl.col("void").fill_null(False) if "void" in block else False
        ) & reason.is_not_null()
        rows = block.filter(reason.is_null() | void).select(*columns, void=void)
        if not figure:
            return rows
        return rows.with_columns(pl.coalesce(figure, pl.when("void").then(pl.lit("0"))))

    def _placed(self, block: pl.DataFrame) -> pl.DataFrame:
        if not (location := (self._options.location or "").strip()):
            return block
        if "location" not in block:
            return block.insert_column(min(3, block.width), pl.lit(location).alias("location"))
        self._own_locations += int((block["location"].str.to_lowercase() != location.lower()).sum())
        return block.with_columns(pl.col("location").fill_null(location))
