"""From a path to the sheet that is to be read, in the light of what is remembered."""

import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from planner.errors import Refusal
from planner.importing.formats import open_sheets
from planner.importing.formats.encoding import WESTERN, encoding_of
from planner.importing.formats.sheet import Cells, Sheet, listed
from planner.importing.formats.unpacking import STANDARD_INPUT, unpacked
from planner.importing.kinds import Kind
from planner.importing.layout.across import Known
from planner.importing.layout.finder import HeaderFinder
from planner.importing.layout.foreign import language_of, likeliest_header, reading_in
from planner.importing.layout.language import Language
from planner.importing.options import ImportOptions
from planner.importing.remembering.memory import NOTHING, Memory, Remembered
from planner.presenting.words import one_line


@dataclass(frozen=True)
class Opened:
    sheet: Sheet
    language: Language | None
    remembered: Remembered
    sheet_recalled: bool
    encoding_recalled: bool


class Opener:
    def __init__(self, kind: Kind, options: ImportOptions, known: Known, memory: Memory) -> None:
        self._kind, self._options, self._known, self._memory = kind, options, known, memory
        self._finder = HeaderFinder(kind, options, known)

    @contextmanager
    def open(self, path: Path) -> Iterator[Opened]:
        name, options, encoding = name_of(path, self._options), self._options, None
        with ExitStack() as stack:
            if self._memory.encodings and not options.encoding:
                path = stack.enter_context(_readable_again(path, name))
                encoding = self._recalled_encoding(path, name)
            options = replace(options, encoding=options.encoding or encoding)
            sheets = stack.enter_context(open_sheets(path, name, options, self._score))
            recalled = self._recalled_sheet(sheets)
            sheet = recalled or self._fitting_sheet(sheets)
            language = language_of(likeliest_header(sheet.top), self._kind)
            remembered = self._memory.of_sheet(sheet) or NOTHING
            yield Opened(sheet, language, remembered, bool(recalled), bool(encoding))

    def _score(self, row: Cells) -> int:
        if self._memory.of_row(row):
            return len(row) + len(self._kind.columns)
        with reading_in(language_of(row, self._kind), self._kind):
            return self._finder.score(row)

    def _recalled_encoding(self, path: Path, name: str) -> str | None:
        """A file that is Unicode proves it, since other text hardly ever passes for that."""
        with unpacked(path, name) as file, suppress(Refusal):
            if encoding_of(file, name, None) != WESTERN:
                return None
        for encoding in self._memory.encodings:
            options = replace(self._options, encoding=encoding)
            with suppress(Refusal), open_sheets(path, name, options, self._score) as sheets:
                kept = self._memory.of_sheet(sheets[0]) or NOTHING
                if kept.habits.encoding == encoding and encoding.upper() in sheets[0].form:
                    return encoding
        return None

    def _recalled_sheet(self, sheets: Sequence[Sheet]) -> Sheet | None:
        if len(sheets) == 1 or not (named := self._memory.named_sheet(sheets)):
            return None
        if others := [sheet.title for sheet in sheets if sheet is not named and sheet.top]:
            named.notes.append(f"Did not read {listed(others)}.")
        return named

    def _fitting_sheet(self, sheets: Sequence[Sheet]) -> Sheet:
        if len(sheets) == 1:
            return sheets[0]
        habits = next(filter(None, map(self._memory.of_sheet, sheets)), NOTHING).habits
        header = likeliest_header(row for sheet in sheets for row in sheet.top)
        with reading_in(language_of(header, self._kind), self._kind):
            return HeaderFinder(self._kind, habits.under(self._options), self._known).choose(sheets)


def name_of(path: Path, options: ImportOptions) -> str:
    """What messages call the file."""
    own_name = "standard input" if path == STANDARD_INPUT else path.name
    return one_line((options.name or own_name).encode(errors="replace").decode())


@contextmanager
def _readable_again(path: Path, name: str) -> Iterator[Path]:
    """A pipe gives its content only once."""
    if path != STANDARD_INPUT and path.is_file():
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "copy")
        with unpacked(path, name) as content, copy.open("wb") as file:
            shutil.copyfileobj(content, file)
        yield copy
