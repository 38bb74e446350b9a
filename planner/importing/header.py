"""Find the header, and which of its columns is which."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from planner.errors import Refusal
from planner.importing.exports import EXPORTS, Export
from planner.importing.formats.sheet import BLANKS, Cells, Sheet, listed
from planner.importing.header_names import names_for, plain
from planner.importing.kinds import Kind
from planner.importing.values.calendar import looks_like_date
from planner.words import one_line


@dataclass(frozen=True)
class Layout:
    """Where things are in a sheet. Places count from 0."""

    row: int
    titles: Cells
    places: dict[str, int]
    date_places: list[int] = field(default_factory=list)
    """In demand that has one column for each date, those columns."""
    export: Export | None = None

    def ignored(self) -> list[str]:
        used = {*self.places.values(), *self.date_places}
        rest = (title for place, title in enumerate(self.titles) if title and place not in used)
        return [] if self.export else list(dict.fromkeys(rest))


class HeaderFinder:
    def __init__(self, kind: Kind, chosen: Mapping[str, str]) -> None:
        """`chosen` gives the user's own title for a column. A blank one leaves the column out."""
        if unknown := [name for name in chosen if name not in kind.columns]:
            raise Refusal(
                f'--column: {kind.name} files have no column "{unknown[0]}".\n'
                f'Write --column "NAME=Your header", where NAME is one of '
                f"{', '.join(kind.columns)}."
            )
        self._kind, self._chosen = kind, chosen

    def score(self, row: Cells) -> int:
        """The number of columns that the row names."""
        if export := _export_of(row):
            return len(export.columns)
        return sum(map(bool, self._candidates(row).values()))

    def choose(self, sheets: Sequence[Sheet]) -> Sheet:
        """The only sheet that has the columns."""
        if len(sheets) == 1:
            return sheets[0]
        fitting = [sheet for sheet in sheets if any(map(self._is_complete, sheet.top))]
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
        filled = [row for row, cells in enumerate(sheet.top) if any(map(str.strip, cells))]
        if not filled:
            raise Refusal(
                f"{sheet.name} is empty. Nothing was imported.\n"
                f"`planner template {self._kind.name}` writes a header to start from."
            )
        row = max(filled, key=lambda row: self._merit(sheet.top[row]))
        titles = [one_line(title).strip(BLANKS) for title in sheet.top[row]]
        if row != filled[0]:
            sheet.notes.append(f"Left out what is above the header on line {sheet.line_of(row)}.")
        export = _export_of(titles)
        if export and export.kind == self._kind.name:
            if self._chosen:
                raise Refusal(
                    f"{sheet.name} is {export.title}, whose columns are known.\nLeave out --column."
                )
            return Layout(row, titles, export.places(titles) or {}, export=export)
        candidates = self._candidates(titles)
        date_places = self._date_places(titles, candidates)
        if date_places:
            candidates["quantity"] = []
        if lacking := self._lacking(titles):
            raise self._missing(sheet.name, lacking[0], titles)
        guessed = {
            name: at for name, at in candidates.items() if len(at) > 1 or name not in self._chosen
        }
        _check_one_each(sheet.name, titles, guessed)
        places = {name: found[0] for name, found in candidates.items() if found}
        return Layout(row, titles, places, date_places)

    def _merit(self, row: Cells) -> tuple[int, int, int]:
        """The first of the best rows is the header.

        A title may name one column by chance, but two are enough: a fuller header further down
        must not hide the rows above it. With no known name, the fullest row is the one to speak of.
        """
        score = self.score(row)
        if self._is_complete(row):
            return True, min(score, 2), 0
        return False, score, 0 if score else sum(map(bool, row))

    def _is_complete(self, row: Cells) -> bool:
        export = _export_of(row)
        return (export is not None and export.kind == self._kind.name) or not self._lacking(row)

    def _lacking(self, row: Cells) -> list[str]:
        """The columns that must be there and are not."""
        found = self._candidates(row)
        if not any(found.values()):
            return [self._kind.columns[0]]
        spread = ("date", "quantity") if self._date_places(row, found) else ()
        wanted = (
            each.name for each in self._kind.fields if each.required or self._chosen.get(each.name)
        )
        return [name for name in wanted if not found[name] and name not in spread]

    def _candidates(self, row: Cells) -> dict[str, list[int]]:
        """For each column, the places that may hold it."""
        titles = [plain(cell) for cell in row]
        found = {name: _places_titled(self._chosen[name], row) for name in self._chosen}
        taken = {place for places in found.values() for place in places}
        for name in self._kind.columns:
            if name not in found:
                usual, vague = (
                    [at for at, title in enumerate(titles) if title in names and at not in taken]
                    for names in names_for(self._kind.name, name)
                )
                found[name] = usual or vague
        return {name: found[name] for name in self._kind.columns}

    def _date_places(self, titles: Cells, candidates: dict[str, list[int]]) -> list[int]:
        if self._kind.name != "demand" or candidates["date"] or self._chosen.get("date"):
            return []
        return [place for place, title in enumerate(titles) if looks_like_date(title)]

    def _missing(self, file_name: str, name: str, titles: Cells) -> Refusal:
        if export := _export_of(titles):
            return Refusal(
                f"{file_name} is {export.title}, which holds {export.kind}. "
                f"Nothing was imported.\nImport it with `planner import {export.kind}`."
            )
        wanted = f'"{self._chosen[name]}"' if self._chosen.get(name) else f"for {name}"
        # A row with figures and no known name is data, which may hold a customer's name.
        is_header = self.score(titles) or not any(map(str.isdigit, "".join(titles)))
        among = f" among {listed(titles)}" if is_header else ""
        return Refusal(
            f"{file_name} has no column {wanted}{among}. Nothing was imported.\n"
            f'Add it to the header, or say which it is: --column "{name}=Your header".'
        )


def _export_of(row: Cells) -> Export | None:
    return next((export for export in EXPORTS if export.places(row)), None)


def _places_titled(title: str, row: Cells) -> list[int]:
    """Those with exactly this title, else those that differ only in case or spacing."""
    if not title.strip():
        return []
    exact = [place for place, cell in enumerate(row) if cell.strip(BLANKS) == title.strip()]
    return exact or [at for at, cell in enumerate(row) if plain(cell) == plain(title) != ""]


def _check_one_each(file_name: str, titles: Cells, candidates: dict[str, list[int]]) -> None:
    for name, places in candidates.items():
        rivals = [titles[place] for place in places]
        if len(rivals) > 1:
            choice = f'Say which it is, as in --column "{name}={rivals[0]}".'
            raise Refusal(
                f"{file_name}: each of the columns {listed(rivals)} could be {name}. "
                "Nothing was imported.\n"
                + (choice if len(set(rivals)) > 1 else "Rename or remove all but one.")
            )
    if candidates.get("due_date") and candidates["due_date"] == candidates.get("receipt_date"):
        title = titles[candidates["due_date"][0]]
        raise Refusal(
            f'{file_name}: the column "{title}" could be due_date or receipt_date. '
            "Nothing was imported.\n"
            f'Pass --column "due_date={title}" or --column "receipt_date={title}".'
        )
