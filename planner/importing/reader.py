"""Read a sheet into checked rows. Every kind of file, in every form, comes through here."""

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO
from zoneinfo import ZoneInfo

import polars as pl

from planner.db.copying.bulk import Progress
from planner.importing import limits
from planner.importing.bad_rows import BadRows
from planner.importing.formats.sheet import Sheet, listed
from planner.importing.ignored import notes_on_ignored
from planner.importing.kinds import Kind
from planner.importing.layout.layout import Layout
from planner.importing.layout.matching import IN_UTC
from planner.importing.options import ImportOptions
from planner.importing.reshaping.plain_rows import FITS, PlainRows
from planner.importing.values import column_for
from planner.importing.values.column import Column
from planner.importing.values.dates import DateColumn
from planner.importing.values.durations import DurationColumn
from planner.importing.values.numbers import NumberColumn, currency_marks
from planner.importing.values.percentages import PercentColumn
from planner.importing.values.texts import SkuColumn
from planner.presenting.words import count


@dataclass(frozen=True)
class Reading:
    rows: pl.DataFrame
    """`line`, and those of the kind's columns that the file has.

    Beside a price stands `mark`: the currency's sign or code in its cell, if it has one.
    """
    void: pl.DataFrame
    """Likewise, the rows that count for nothing: cancelled sales, or stock that is not tracked."""
    bad_rows: BadRows
    layout: Layout
    how: dict[str, str]
    """How the file and each of its columns was read, in words."""
    notes: list[str]
    decimal: str | None
    """The file's decimal mark, if anything shows it."""

    def title(self, name: str) -> str:
        """The header of a column, or "" if the file lacks it."""
        places = self.layout.places
        return self.layout.titles[places[name]] if name in places else ""


def read(
    sheet: Sheet,
    layout: Layout,
    kind: Kind,
    options: ImportOptions,
    zone: ZoneInfo,
    progress: Progress,
) -> Reading:
    if layout.export and layout.export.unquoted:
        sheet.take_quotes_for_text(layout.row)
    plain_rows = PlainRows(sheet, layout, kind, options)
    columns = _columns(sheet, layout, kind, options, zone)
    bad_rows = BadRows(sheet.name, skip=options.skip_bad_rows)
    with tempfile.TemporaryFile() as file:
        texts = _Spool(file)
        for block in plain_rows.blocks(progress):
            texts.add(block)
            if texts.rows > limits.ROWS:
                raise limits.past_limit(sheet.name, f"{limits.ROWS:,} rows")
            for name in columns.keys() & block.columns:
                columns[name].survey(block.filter(FITS).select("line", text=name))
        _settle(list(columns.values()), sheet)
        rows = pl.concat(_checked(block, columns, bad_rows) for block in texts.or_empty(kind))

    void = rows.clear()
    if "void" in rows.columns:
        rows, void = rows.remove("void").drop("void"), rows.filter("void").drop("void")
    notes = [*sheet.notes, *plain_rows.notes]
    notes += [note for column in columns.values() for note in column.notes]
    notes += notes_on_ignored(sheet, layout, kind, options)
    how = _describe(sheet, layout, [columns[name] for name in rows.columns if name in columns])
    numbers = (column for column in columns.values() if isinstance(column, NumberColumn))
    shown = [mark for column in numbers for mark in column.shows]
    decimal = options.decimal or next(iter(shown), "." if sheet.favours_point else None)
    return Reading(rows, void, bad_rows, layout, how, notes, decimal)


def _columns(
    sheet: Sheet, layout: Layout, kind: Kind, options: ImportOptions, zone: ZoneInfo
) -> dict[str, Column]:
    """Each told what the layout says of it."""
    columns = {field.name: column_for(field, sheet.name, options) for field in kind.fields}
    for name, column in columns.items():
        title = layout.titles[layout.places[name]] if name in layout.places else ""
        if isinstance(column, PercentColumn) and title:
            sheet.show_percent_signs(layout.places[name])
            column.is_vouched_for |= title == name
        elif isinstance(column, DateColumn):
            in_utc = IN_UTC.search(title) or (layout.export and layout.export.times_are_utc)
            column.count_days_in(zone, times_are_utc=bool(in_utc))
        elif isinstance(column, DurationColumn) and "day" not in title.lower():
            column.vague_title = title
        elif isinstance(column, SkuColumn):
            column.keeps_brackets = layout.keeps_brackets
    return columns


class _Spool:
    """Blocks of text, kept on disk between the two passes: as values they take far less room."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._sizes: list[int] = []
        self.rows = 0

    def add(self, block: pl.DataFrame) -> None:
        packed = block.write_ipc(None, compression="lz4")
        self._sizes.append(self._file.write(packed.getbuffer()))
        self.rows += block.height

    def or_empty(self, kind: Kind) -> Iterator[pl.DataFrame]:
        """The blocks, or an empty one if the file has only its header."""
        if not self._sizes:
            texts = dict.fromkeys(("fault", *kind.columns), pl.String)
            yield pl.DataFrame(schema={"line": pl.UInt32, **texts})
        self._file.seek(0)
        for size in self._sizes:
            yield pl.read_ipc(self._file.read(size))


def _settle(columns: list[Column], sheet: Sheet) -> None:
    """One column may show how the file writes its decimals, or its days and months."""
    has_comma = any("," in each.shows for each in columns if isinstance(each, NumberColumn))
    dates = [each for each in columns if isinstance(each, DateColumn)]
    orders = {order for column in dates for order in column.shows}
    for each in dates:
        each.others_show = orders
    for column in columns:
        column.settle(favour_point=sheet.favours_point and not has_comma)


def _checked(block: pl.DataFrame, columns: dict[str, Column], bad_rows: BadRows) -> pl.DataFrame:
    converted = {
        name: column.convert(block[name]) for name, column in columns.items() if name in block
    }
    rows = block.with_columns(**{name: values for name, (values, _) in converted.items()})
    for name in converted:
        if columns[name].field.unit == "price":
            rows = rows.with_columns(mark=currency_marks(block[name]))
    if {"order_number", "date"} <= columns.keys() and "order_number" not in block:
        rows = _numbered_by_written_day(rows, block["date"], columns["date"])
    faults = [faults for _, faults in converted.values() if faults is not None]
    # Cells that have shifted may hold anything, a customer's name included, so none is recorded.
    recorded = (name for name in ("sku", "location") if name in block)
    rows = rows.with_columns(pl.when(FITS).then(name) for name in recorded)
    rows = rows.with_columns(fault=pl.coalesce("fault", *faults))
    if "void" in rows:
        rows = rows.filter(FITS | ~pl.col("void"))
    return bad_rows.sift(rows, pl.col("fault"))


def _numbered_by_written_day(rows: pl.DataFrame, texts: pl.Series, dates: Column) -> pl.DataFrame:
    """A file that ends with another clock's day holds only a part of the user's last one.

    As if each of its days were an order, the next file adds to that part and does not replace it.
    """
    if isinstance(dates, DateColumn) and dates.is_by_another_clock:
        return rows.with_columns(order_number="sales of " + dates.written_days(texts).cast(str))
    return rows


def _describe(sheet: Sheet, layout: Layout, columns: list[Column]) -> dict[str, str]:
    how = {"file": sheet.form}
    if line := sheet.line_of(layout.row):
        how["header"] = f"line {line}"
    if layout.export:
        how["export"] = layout.export.title
    elif layout.system:
        how["export"] = f"from {layout.system.title}"
    for column in columns:
        name = column.field.name
        if name in layout.places:
            origin = f'column "{layout.titles[layout.places[name]]}"'
        elif (across := layout.across) and name in (across.titles_are, across.cells_are):
            origin = f"{count(len(across.places), 'column')}, one for each {across.titles_are}"
        elif name == "status" and layout.statuses:
            origin = f"column {listed([each.title for each in layout.statuses])}"
        elif name == "sku" and layout.headings:
            origin = "the heading above each row"
        elif name == "order_number" and not layout.export:
            origin = "the day as it is written"
        elif name == "location" and column.options.location:
            origin = "--location"
        else:
            origin = "from the export" if layout.export else "absent"
        how[name] = f"{origin}: {column.form}" if column.form else origin
    return how
