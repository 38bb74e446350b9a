"""Find the header, and which of its columns is which."""

import re
from collections.abc import Sequence
from dataclasses import replace

from planner.errors import Refusal
from planner.importing.exports import EXPORTS, Export
from planner.importing.formats.sheet import BLANKS, Cells, Sheet, listed
from planner.importing.kinds import SKU_COLUMNS, Kind
from planner.importing.layout import reports
from planner.importing.layout.across import FLAGS, Known, codes_across, dates_across, may_be_across
from planner.importing.layout.data_rows import is_data
from planner.importing.layout.doubtful_names import confirmed
from planner.importing.layout.layout import Across, Layout
from planner.importing.layout.matching import (
    Candidates,
    candidates_in,
    check_one_each,
    places_named,
)
from planner.importing.layout.names import plain
from planner.importing.layout.status_columns import StatusColumn, status_columns
from planner.importing.layout.systems import system_of
from planner.importing.options import ImportOptions
from planner.importing.values.texts import CODE_AND_NAME
from planner.presenting.words import one_line


class HeaderFinder:
    def __init__(self, kind: Kind, options: ImportOptions, known: Known) -> None:
        if unknown := [name for name in options.columns if name not in kind.columns]:
            raise Refusal(
                f'--column: {kind.name} files have no column "{unknown[0]}".\n'
                f'Write --column "NAME=Your header", where NAME is one of '
                f"{', '.join(kind.columns)}."
            )
        self._kind, self._chosen, self._known = kind, options.columns, known
        self._told_across = ""
        if options.items_across:
            self._told_across = "sku"
        elif options.locations_across:
            self._told_across = "location"

    def score(self, row: Cells) -> int:
        """The number of columns that the row names."""
        if export := self._export_of(row):
            return len(export.columns)
        return sum(map(bool, self._candidates(row).values()))

    def choose(self, sheets: Sequence[Sheet]) -> Sheet:
        """The only sheet that has the columns."""
        if len(sheets) == 1:
            return sheets[0]
        fitting = [sheet for sheet in sheets if self._has_header(sheet.top)]
        if len(fitting) > 1:
            raise Refusal(
                f"{sheets[0].name}: each of the sheets {listed([each.title for each in fitting])} "
                f"could hold {self._kind.name}. Nothing was imported.\n"
                f'Say which to read, as in --sheet "{fitting[0].title}".'
            )
        [chosen] = fitting or [
            max(sheets, key=lambda sheet: max(map(self._merit, sheet.top), default=()))
        ]
        if others := [sheet.title for sheet in sheets if sheet is not chosen and sheet.top]:
            chosen.notes.append(f'Read the sheet "{chosen.title}", and not {listed(others)}.')
        return chosen

    def layout(self, sheet: Sheet) -> Layout:
        top = [
            [one_line(cell).strip(BLANKS).removeprefix("'") for cell in row] for row in sheet.top
        ]
        filled = [row for row, cells in enumerate(top) if any(cells)]
        if not filled:
            raise Refusal(
                f"{sheet.name} is empty. Nothing was imported.\n"
                f"`planner template {self._kind.name}` writes a header to start from."
            )
        if not (rows := [row for row in filled if not self._is_data(top, row)]):
            raise self._missing(sheet.name, self._kind.columns[0], [])
        row = max(rows, key=lambda row: self._merit(top[row]))
        layout = self._as_export(sheet, row, top[row]) or self._as_table(sheet, top, row)
        if row != filled[0]:
            sheet.notes.append(f"Left out what is above the header on line {sheet.line_of(row)}.")
        return _with_title_date(layout, top, sheet) if self._kind.name == "stock" else layout

    def _as_export(self, sheet: Sheet, row: int, titles: Cells) -> Layout | None:
        export = self._export_of(titles)
        if not export or export.kind != self._kind.name:
            return None
        if self._chosen or self._told_across:
            if self._lacking(titles):
                flag = FLAGS.get(self._told_across, "--column")
                raise Refusal(
                    f"{sheet.name} is {export.title}, whose columns are known.\nLeave out {flag}."
                )
            sheet.notes.append(
                f"The file is {export.title}, but was read as a plain table, as the flags ask. "
                "Without them, the rules for that report apply."
            )
            return None
        places, across = export.places(titles) or {}, None
        if export.across:
            others = [at for at in range(max(places.values()) + 1, len(titles)) if titles[at]]
            across = Across(*export.across, others)
        return Layout(row, titles, places, across, export)

    def _as_table(self, sheet: Sheet, top: Sequence[Cells], row: int) -> Layout:
        last, titles = self._stacked(top, row) or (row, top[row])
        found = confirmed(self._candidates(titles), top[last + 1 :], self._chosen)
        across, headings = self._across(titles, found), self._headings(sheet, top, last, found)
        given = {across.titles_are, across.cells_are} if across else {"sku"} if headings else set()
        if lacking := [name for name in self._lacking(titles) if name not in given]:
            raise self._missing(sheet.name, lacking[0], titles)
        if across:
            found = {name: at for name, at in found.items() if name not in given}
        guessed = {
            name: at for name, at in found.items() if len(at) > 1 or name not in self._chosen
        }
        check_one_each(sheet.name, titles, guessed)

        places = {name: at[0] for name, at in found.items() if at}
        taken = {*places.values(), *(across.places if across else ())}
        statuses = status_columns(self._kind.name, titles, taken)
        if "status" in self._chosen:
            statuses = [StatusColumn(at, titles[at]) for at in found["status"]]
            places.pop("status", None)
        but_for_lot = taken - set(found.get("lot", ()))
        details = places_named([*map(plain, titles)], self._kind.name, "detail", but_for_lot)
        if details and self._kind.name == "stock":
            places["detail"] = details[0]
        is_report = (
            bool(headings) or titles is not top[row] or "particulars" in map(plain, titles[:1])
        )
        return Layout(
            *(last, titles, places, across, None, statuses, headings, is_report),
            system=system_of(titles, self._kind.name),
            keeps_brackets=self._keeps_brackets(top[last + 1 :], titles, places),
        )

    def _keeps_brackets(self, body: Sequence[Cells], titles: Cells, places: dict[str, int]) -> bool:
        """If such a text is a stored SKU, and the code in it is not. Typed rows are not sampled."""
        own = {name: places[name] for name in SKU_COLUMNS if name in places}
        if not body:
            return any(titles[place] == name for name, place in own.items())
        cells = (cell for row in body for place, cell in enumerate(row) if place in own.values())
        found = [each for cell in cells if (each := re.match(CODE_AND_NAME, cell))]
        if not found:
            return False
        texts, codes = (self._known("sku", [each[part] for each in found]) for part in (0, 1))
        return any(text and not code for text, code in zip(texts, codes, strict=True))

    def _stacked(self, top: Sequence[Cells], row: int) -> tuple[int, Cells] | None:
        """A header on several rows, where one row alone does not make sense of the table."""
        found = self._candidates(top[row])
        alone = self._is_complete(top[row])
        repeats = any(
            len({top[row][at] for at in places}) < len(places) for places in found.values()
        )
        for last, titles in reports.stacked_headers(
            top[: row + reports.TALLEST_HEADER], self._kind
        ):
            under_sku = [cell for at, cell in enumerate(top[last]) if at in found.get("sku", ())]
            continues = last == row + 1 and not any(under_sku)
            needed = not alone or continues or (repeats and last == row)
            is_a_row = not self.score(top[row]) and self._is_data(top, last)
            if needed and self.score(top[last]) and not is_a_row and not self._lacking(titles):
                return last, titles
        return None

    def _across(self, titles: Cells, found: Candidates) -> Across | None:
        if self._told_across:
            return codes_across(
                titles, self._kind, found, self._told_across, self._known, told=True
            )
        if dates := self._dates_across(titles, found):
            return dates
        column = may_be_across(self._kind, found)
        if not column or self._chosen.get(self._kind.figure or ""):
            return None
        return codes_across(titles, self._kind, found, column, self._known, told=False)

    def _dates_across(self, titles: Cells, found: Candidates) -> Across | None:
        return None if self._chosen.get("date") else dates_across(titles, self._kind, found)

    def _headings(
        self, sheet: Sheet, top: Sequence[Cells], last: int, found: Candidates
    ) -> list[int]:
        """Where the items stand in a report that names each once, above its rows."""
        if not (self._kind.figure and found[self._kind.figure] and "sku" in found):
            return []
        first_titled = next((at for at, title in enumerate(top[last]) if title), 0)
        margin, body = list(range(first_titled + 1)), top[last + 1 :]
        if not found["sku"]:
            return (
                margin if "sku" not in self._chosen and reports.first_heading(body, margin) else []
            )
        [place, *_] = found["sku"]
        if reports.first_heading(body, [place], leaves_blank=True):
            return [place]
        if heading := reports.first_heading(body, [at for at in margin if at != place]):
            sheet.notes.append(
                f'Headings such as "{heading[:60]}" are not read. If they are locations, import '
                "each one's rows with --location."
            )
        return []

    def _merit(self, row: Cells) -> tuple[int, int, int]:
        """The first of the best rows is the header.

        A title may name one column by chance, but two are enough: a fuller header further down
        must not hide the rows above it. Of rows that lack a column, the fullest is the one.
        """
        score = self.score(row)
        if self._is_complete(row) and not self._told_across:
            return True, min(score, 2), 0
        return False, score, sum(map(bool, row))

    def _has_header(self, top: Sequence[Cells]) -> bool:
        rows = range(len(top))
        return any(self._is_complete(top[row]) and not self._is_data(top, row) for row in rows)

    def _is_data(self, top: Sequence[Cells], row: int) -> bool:
        found = self._candidates(top[row])
        is_named = any(found[name] for name in self._chosen) or self._export_of(top[row])
        # Items and locations may be numbers, and stand in a header that has a column for each.
        may_have_codes = self._told_across or (
            may_be_across(self._kind, found) and not self._dates_across(top[row], found)
        )
        return not (is_named or may_have_codes) and is_data(top, row, found, self._kind.name)

    def _is_complete(self, row: Cells) -> bool:
        export = self._export_of(row)
        return (export is not None and export.kind == self._kind.name) or not self._lacking(row)

    def _lacking(self, row: Cells) -> list[str]:
        """The columns that must be there and are not."""
        found = self._candidates(row)
        if not any(found.values()):
            return [self._kind.columns[0]]
        spread: tuple[str | None, ...] = ()
        if self._told_across:
            spread = self._told_across, self._kind.figure
        elif self._dates_across(row, found):
            spread = "date", "quantity"
        wanted = (
            each.name for each in self._kind.fields if each.required or self._chosen.get(each.name)
        )
        return [name for name in wanted if not found[name] and name not in spread]

    def _candidates(self, row: Cells) -> Candidates:
        return candidates_in(row, self._kind, self._chosen)

    def _export_of(self, row: Cells) -> Export | None:
        """One report may serve as two kinds of file."""
        fitting = [export for export in EXPORTS if export.places(row)]
        return max(fitting, key=lambda export: export.kind == self._kind.name, default=None)

    def _missing(self, file_name: str, name: str, titles: Cells) -> Refusal:
        if export := self._export_of(titles):
            return Refusal(
                f"{file_name} is {export.title}, which holds {export.kind}. "
                f"Nothing was imported.\nImport it with `planner import {export.kind}`."
            )
        wanted = f'"{self._chosen[name]}"' if self._chosen.get(name) else f"for {name}"
        # A row with figures and no known name is data, which may hold a customer's name.
        is_header = self.score(titles) or not any(map(str.isdigit, "".join(titles)))
        among = f" among {listed(titles)}" if is_header and titles else ""
        remedy = f'Add it to the header, or say which it is: --column "{name}=Your header".'
        if column := may_be_across(self._kind, self._candidates(titles)):
            thing = "an item" if column == "sku" else "a location"
            remedy += f" If each of the other columns is {thing}, pass {FLAGS[column]}."
        return Refusal(
            f"{file_name} has no column {wanted}{among}. Nothing was imported.\n{remedy}"
        )


def _with_title_date(layout: Layout, top: Sequence[Cells], sheet: Sheet) -> Layout:
    """Taken for today's, an older report would hide all that has been sold since."""
    if "date" in layout.places or not (found := reports.date_in_title(top[: layout.row])):
        return layout
    title, day = found
    if not day:
        sheet.notes.append(
            f'The day in "{title[:60]}" is not clear, so the figures count as today\'s. '
            "If they are older, add a date column."
        )
    return replace(layout, dated=day)
