"""The columns that say what has become of a row. A file may have several."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache
from typing import Literal

from planner.importing.formats.sheet import Cells
from planner.importing.layout.meanings import known
from planner.importing.layout.names import plain, plain_names
from planner.importing.layout.systems import system_of


@dataclass(frozen=True)
class StatusColumn:
    place: int
    title: str
    style: Literal["sure", "maybe", "flag"] = "sure"
    """A "maybe", such as State, is a status only if it holds some word that is one."""
    meaning: str = ""
    """What a flag says when it is set."""


def status_columns(kind: str, titles: Cells, taken: Collection[int]) -> list[StatusColumn]:
    if not (own := known("statuses").get(kind)):
        return []
    sure, maybe = plain_names(known("statuses")["sure"]), plain_names(own["maybe"])
    found = []
    for place, name in enumerate(map(plain, system_of(titles, kind).bare(titles))):
        if place in taken:
            continue
        if name in _flags(kind):
            found.append(StatusColumn(place, titles[place], "flag", _flags(kind)[name]))
        elif re.search(own["of_others"], name):
            continue
        elif name in sure:
            found.append(StatusColumn(place, titles[place]))
        elif name in maybe or name.endswith("status"):
            found.append(StatusColumn(place, titles[place], "maybe"))
    return found


@cache
def _flags(kind: str) -> dict[str, str]:
    """What each title says when its flag is set."""
    own = known("statuses")[kind]
    lists = [*own.get("flags", {}).items()]
    if meaning := own.get("cancelled_means"):
        lists.append((meaning, known("statuses")["cancelled"]))
    return {name: meaning for meaning, names in lists for name in plain_names(names)}
