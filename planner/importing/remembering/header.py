"""A file's header, as that by which its layout is known again."""

import hashlib
import json
from dataclasses import dataclass
from functools import lru_cache

from planner.importing.formats.sheet import Cells
from planner.importing.kinds import Kind
from planner.importing.layout.names import as_written, names_for
from planner.importing.options import ImportOptions
from planner.importing.values.calendar import looks_like_date
from planner.presenting.words import one_line

DATES = "(dates)"
"""Stands for all the titles that are dates, which differ from one file to the next."""
LONGEST_SHOWN = 200


@dataclass(frozen=True)
class Header:
    titles: tuple[str, ...]
    is_generic: bool
    """Whether any system might write it, as sku,date,quantity. Little is assumed of such files."""
    scope: tuple[str, ...]
    """The source and location of a file with a generic header: each may be another system's."""

    @classmethod
    def of(cls, row: Cells, kind: Kind, options: ImportOptions) -> "Header":
        titles = tuple(dict.fromkeys(filter(None, map(_title, row))))
        is_generic = _is_generic(titles, kind)
        given = (options.source, options.location) if is_generic else ()
        return cls(titles, is_generic, tuple(each.strip().lower() for each in given if each))

    @property
    def key(self) -> str:
        titles = [as_written(title) or title for title in self.titles]
        return hashlib.sha256(json.dumps([titles, self.scope]).encode()).hexdigest()

    def __str__(self) -> str:
        text = ", ".join(self.titles)
        shown = text if len(text) <= LONGEST_SHOWN else f"{text[:LONGEST_SHOWN]}..."
        return f"{shown} (for {', '.join(self.scope)})" if self.scope else shown


@lru_cache(maxsize=10_000)
def _title(cell: str) -> str:
    return DATES if looks_like_date(cell) else " ".join(one_line(cell).split())


def _is_generic(titles: Cells, kind: Kind) -> bool:
    """It needs no help, and has at most one title besides the English names of its columns."""
    written = set(map(as_written, titles))
    named = {
        column: written & frozenset().union(*names_for(kind.name, column))
        for column in kind.columns
    }
    across = ("date", "quantity") if DATES in titles else ()
    needed = (field.name for field in kind.fields if field.required and field.name not in across)
    others = written.difference(*named.values())
    return len(others) <= 1 and all(len(named[column]) == 1 for column in needed)
