"""How much a header looks like one kind of file. The evidence is in kind_signs.toml."""

import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from planner.importing.exports import EXPORTS
from planner.importing.formats.sheet import Cells
from planner.importing.kinds import Kind
from planner.importing.layout.foreign import language_of, reading_in
from planner.importing.layout.matching import candidates_in
from planner.importing.layout.names import as_written, names_for, plain, plain_names
from planner.importing.layout.systems import system_of
from planner.importing.values.calendar import looks_like_date

SURE = 2
"""The points of a sure sign. A hint has one."""

Places = frozenset[int]
NOWHERE: Places = frozenset()


@dataclass(frozen=True)
class Likeness:
    kind: Kind
    columns: dict[str, Places]
    """For each of the kind's columns, the titles that could name it."""
    sure: Places
    hints: list[Places]
    tolerated: Places
    """Signs of other kinds that this kind may well have."""
    rather: dict[str, Places]
    """For another kind, the titles that speak for it unless one is sure for this kind."""
    is_export: bool
    has_own_names: bool
    """Whether every title is spelled as in the kind's template."""

    @property
    def lacking(self) -> int:
        needed = (field.name for field in self.kind.fields if field.required)
        return 0 if self.is_export else sum(not self.columns[name] for name in needed)

    @property
    def figures(self) -> Places:
        return self.columns.get(self.kind.figure or "", NOWHERE)

    @property
    def familiar(self) -> Places:
        return self.sure.union(*self.columns.values(), *self.hints)

    def signs(self, but: Places = NOWHERE) -> Places:
        return self.sure.union(*self.hints) - but

    def is_sure(self, but: Places = NOWHERE) -> bool:
        needed = (self.columns[field.name] for field in self.kind.fields if field.required)
        by_names = self.has_own_names and any(places - but for places in needed)
        return self.is_export or by_names or bool(self.sure - but)

    def points(self, but: Places = NOWHERE) -> int:
        """`but` are the titles that do not count."""
        hints = sum(bool(hint - but) for hint in self.hints)
        return SURE + hints if self.is_sure(but) else hints


def likeness(header: Cells, kind: Kind) -> Likeness:
    with reading_in(language_of(header, kind), kind):
        titles = [plain(title) for title in system_of(header, kind.name).bare(header)]
        found = candidates_in(header, kind, {})
        is_export = any(each.kind == kind.name and each.places(header) for each in EXPORTS)

    def titled(names: Iterable[frozenset[str]]) -> Places:
        known = frozenset().union(*names)
        return frozenset(place for place, title in enumerate(titles) if title in known)

    columns = {name: titled(names_for(kind.name, name)).union(found[name]) for name in found}
    if kind.name in ("demand", "forecasts") and not columns["date"]:
        across = frozenset(place for place, title in enumerate(header) if looks_like_date(title))
        columns |= {"date": across, "quantity": columns["quantity"] | across}
    signs = kind_signs()[kind.name]
    return Likeness(
        kind,
        columns,
        sure=titled(_names(kind, signs.get("sure", ""))),
        hints=[titled(_names(kind, hint)) for hint in signs.get("hints", ())],
        tolerated=titled([plain_names(signs.get("may_have", ""))]),
        rather={
            other: titled([plain_names(names)]) for other, names in signs.get("rather", {}).items()
        },
        is_export=is_export,
        has_own_names=set(filter(None, header)) <= set(kind.columns),
    )


@cache
def kind_signs() -> dict[str, dict[str, Any]]:
    return tomllib.loads(Path(__file__).with_name("kind_signs.toml").read_text("utf-8"))


def _names(kind: Kind, listed: str) -> list[frozenset[str]]:
    names = plain_names(listed)
    columns = (column for column in kind.columns if as_written(column) in names)
    return [names, *(names_for(kind.name, column)[0] for column in columns)]
