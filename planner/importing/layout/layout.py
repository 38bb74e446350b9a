"""What is known about a sheet once its header has been found. Places count from 0."""

from dataclasses import dataclass, field
from datetime import date

from planner.importing.exports import Export
from planner.importing.formats.sheet import Cells
from planner.importing.layout.status_columns import StatusColumn
from planner.importing.layout.systems import NO_SYSTEM, System


@dataclass(frozen=True)
class Across:
    """Columns whose titles are data: there is one for each date, item or location."""

    titles_are: str
    cells_are: str
    places: list[int]


@dataclass(frozen=True)
class Layout:
    row: int
    """The header's, or its last if it has several."""
    titles: Cells
    places: dict[str, int]
    across: Across | None = None
    export: Export | None = None
    statuses: list[StatusColumn] = field(default_factory=list)
    headings: list[int] = field(default_factory=list)
    """In a report that is grouped by item, the columns in which a heading may stand."""
    is_report: bool = False
    """Laid out for people: a figure may have its unit after it, and a row may have no figure."""
    dated: date | None = None
    """The day that the title gives the figures for."""
    system: System = NO_SYSTEM
    """The one that wrote it, if it is a plain table that shows that."""
    keeps_brackets: bool = False
    """Whether "[MUG] Blue mug" is a code as it stands, and not the code MUG with its name."""

    def ignored(self) -> list[str]:
        return list(dict.fromkeys(self.titles[place] for place in self.ignored_places()))

    def ignored_places(self) -> list[int]:
        used = {place for name, place in self.places.items() if name != "detail"}
        used |= {*self.headings, *(column.place for column in self.statuses)}
        used |= set(self.across.places if self.across else ())
        rest = [place for place, title in enumerate(self.titles) if title and place not in used]
        return [] if self.export else rest
