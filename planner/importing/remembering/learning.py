"""Read a sheet with the help of its remembered habits, and learn from it for the next one."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

from planner.errors import Refusal
from planner.importing.formats.sheet import Sheet
from planner.importing.options import ImportOptions
from planner.importing.reader import Reading
from planner.importing.remembering import forms
from planner.importing.remembering.habits import Forms, Habits
from planner.importing.remembering.header import Header

SPELLINGS = ("date_format", "decimal")
"""The forms that the program which saves a file decides, along with its separator."""


@dataclass(frozen=True)
class Helped:
    reading: Reading
    forms: Forms
    """The remembered ones that it was read with."""
    contradicted: list[str]


def forms_for(sheet: Sheet, habits: Habits) -> Forms:
    if sheet.favours_point == habits.has_commas:
        return habits.forms
    return {name: form for name, form in habits.forms.items() if name not in SPELLINGS}


def read_with(remembered: Forms, read: Callable[[Forms], Reading], header: Header) -> Helped:
    """A file that contradicts one form may come from elsewhere, so it is read with none."""
    try:
        reading = read(remembered)
    except Refusal:
        if remembered:
            with suppress(Refusal):
                return Helped(read({}), {}, [])
        raise
    if contradicted := forms.contradicted(remembered, reading):
        del reading  # two of them may not fit into memory
        return Helped(read({}), {}, contradicted)
    return Helped(reading, forms.in_effect(remembered, reading, is_generic=header.is_generic), [])


def learned(
    before: Habits, options: ImportOptions, sheet: Sheet, header: Header, helped: Helped
) -> Habits:
    """The habits as they are to be kept, once the sheet has been imported."""
    said = Habits.said_in(options)
    habits = before.updated(said)
    old = forms_for(sheet, before)
    shown = forms.proven(sheet, helped.reading)
    shown = {name: form for name, form in shown.items() if name not in said.forms}

    varying = {name for name in helped.contradicted if name not in SPELLINGS}
    varying |= {name for name in shown.keys() & old if not forms.agree(shown[name], old[name])}
    # Under a generic header, the flag speaks for one of the systems only.
    varying |= {name for name in before.varying if header.is_generic or name not in said.forms}
    if header.is_generic and not habits.columns:
        shown = {}
    new = {name: form for name, form in (shown | said.forms).items() if name not in varying}
    if new.keys() & SPELLINGS:
        habits = replace(habits, forms=old, has_commas=sheet.favours_point)
    kept = {name: form for name, form in (habits.forms | new).items() if name not in varying}
    return replace(habits, forms=kept, varying=sorted(varying))
