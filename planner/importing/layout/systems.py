"""What is known of the system that wrote a plain table. The facts are in systems.toml."""

import re
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Literal

from planner.importing.formats.sheet import Cells
from planner.importing.layout.names import plain, plain_names


@dataclass(frozen=True)
class System:
    """For one kind of file. systems.toml says what each field is."""

    title: str = ""
    signs: Collection[str] = ()
    lines: str = "(?!)"
    columns: Mapping[str, str] = field(default_factory=dict)
    otherwise: Mapping[str, str] = field(default_factory=dict)
    statuses: Mapping[str, str] = field(default_factory=dict)
    every_row: str | None = None
    blank_stock: Literal["zero", "untracked"] | None = None
    if_absent: Mapping[str, str] = field(default_factory=dict)
    harmless: str = ""

    def __bool__(self) -> bool:
        return bool(self.title)

    def is_of_a_line(self, title: str) -> bool:
        return bool(re.search(self.lines, title))

    def bare(self, titles: Cells) -> list[str]:
        """Without what marks a column as one of the lines."""
        return [re.sub(self.lines, "", title) for title in titles] if self else list(titles)

    def places_of(self, names: str, titles: Cells, taken: Collection[int]) -> list[int]:
        """Those that have one of the names, in the order of the names."""
        if not names:
            return []
        own = [
            f"line{plain(bare)}" if self.is_of_a_line(title) else plain(bare)
            for title, bare in zip(titles, self.bare(titles), strict=True)
        ]
        return [
            place
            for name in map(plain, names.split(","))
            for place, title in enumerate(own)
            if title == name and place not in taken
        ]

    def cautions(self, present: Collection[str]) -> list[str]:
        return [
            " ".join(words.split())
            for names, words in self.if_absent.items()
            if not any(name in present for name in names.split(", "))
        ]


NO_SYSTEM = System()


def system_of(titles: Cells, kind: str) -> System:
    present = set(map(plain, titles))
    for system, signs in _systems_for(kind):
        if any(sign <= present for sign in signs) or any(map(system.is_of_a_line, titles)):
            return system
    return NO_SYSTEM


@cache
def _systems_for(kind: str) -> list[tuple[System, list[frozenset[str]]]]:
    known = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
    systems = [
        System(**{key: facts[key] for key in facts.keys() & {"title", "signs", "lines"}}, **own)
        for facts in known.values()
        if (own := facts.get(kind))
    ]
    return [(system, [*map(plain_names, system.signs)]) for system in systems]
