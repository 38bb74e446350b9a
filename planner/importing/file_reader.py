"""Read a user's file: in its language, as its header was read before, and as the right kind."""

from dataclasses import dataclass, replace
from zoneinfo import ZoneInfo

from planner.db.copying.bulk import Progress
from planner.errors import Refusal
from planner.importing.formats.sheet import Sheet
from planner.importing.kinds import Kind
from planner.importing.layout.across import Known
from planner.importing.layout.finder import HeaderFinder
from planner.importing.layout.foreign import cautions_on_unknown, likeliest_header
from planner.importing.layout.layout import Layout
from planner.importing.layout.which_kind import mistake_in
from planner.importing.opening import Opened
from planner.importing.options import ImportOptions, flag_of
from planner.importing.reader import Reading, read
from planner.importing.remembering.habits import FORMS, Forms, Habits
from planner.importing.remembering.header import Header
from planner.importing.remembering.learning import Helped, forms_for, learned, read_with


@dataclass(frozen=True)
class ReadFile:
    reading: Reading
    options: ImportOptions
    """Those that were given, and the remembered ones that apply."""
    header: Header
    to_keep: Habits | None
    """None if the file has taught nothing new."""


def read_file(
    opened: Opened,
    kind: Kind,
    given: ImportOptions,
    known: Known,
    zone: ZoneInfo,
    progress: Progress,
) -> ReadFile:
    sheet, before = opened.sheet, opened.remembered.habits
    open_habits = before.besides(Habits.said_in(given))

    def options_with(forms: Forms) -> ImportOptions:
        return replace(open_habits, forms=forms).under(given)

    def read_by(forms: Forms) -> Reading:
        return read(sheet, layout, kind, options_with(forms), zone, progress)

    layout = _layout(sheet, kind, options_with({}), known)
    header = Header.of(sheet.top[layout.row], kind, given)
    helped = read_with(forms_for(sheet, open_habits), read_by, header)
    after = learned(before, given, sheet, header, helped)
    to_keep = after if after != before else None

    notes = [*_notes_on_memory(opened, open_habits, header, helped), *helped.reading.notes]
    notes += cautions_on_unknown(opened.language, layout, kind)
    if to_keep and not given.dry_run:
        notes.append(f"Kept for the next file with this header: {to_keep}.")
    reading = replace(helped.reading, notes=notes)
    return ReadFile(reading, options_with(helped.forms), header, to_keep)


def _layout(sheet: Sheet, kind: Kind, options: ImportOptions, known: Known) -> Layout:
    try:
        layout = HeaderFinder(kind, options, known).layout(sheet)
    except Refusal as refusal:
        mistake = mistake_in(likeliest_header(sheet.top), kind, options.columns)
        if not mistake or options.insist or mistake.remedy in str(refusal):
            raise
        raise Refusal(f"{refusal}\nOr is it {mistake.actual}? {mistake.remedy}.") from None
    is_certain = options.insist or layout.export or layout.across
    if not is_certain and (mistake := mistake_in(layout.titles, kind, options.columns)):
        raise mistake.refusal(sheet.name)
    return layout


def _notes_on_memory(opened: Opened, habits: Habits, header: Header, helped: Helped) -> list[str]:
    used = replace(
        habits,
        sheet=habits.sheet if opened.sheet_recalled else None,
        encoding=habits.encoding if opened.encoding_recalled else None,
        forms=helped.forms,
        varying=[],
    )
    file, notes = opened.remembered.file, []
    if str(used):
        notes.append(f"Used the layout remembered from {file}: {used}.")
    if helped.forms and header.is_generic:
        flags = " or ".join(map(flag_of, helped.forms))
        notes.append(f"Many systems write this header. If this file's is another, pass {flags}.")
    if helped.contradicted:
        differing = " and ".join(FORMS[name] for name in helped.contradicted)
        notes.append(f"Its {differing} differ from those of {file}, and were read as they are.")
    return notes
