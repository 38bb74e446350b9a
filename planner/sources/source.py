"""What a source is asked, and what it answers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple, Protocol, runtime_checkable

import polars as pl

from planner.errors import Refusal
from planner.importing.options import ImportOptions
from planner.sources.address import Address
from planner.sources.spans import Span

Bookmark = dict[str, Any]
"""Whatever a source needs, as JSON, to read only what has changed the next time."""


@dataclass(frozen=True)
class Definition:
    name: str
    address: Address
    queries: Mapping[str, str]
    flags: Mapping[str, str]
    """For a kind, flags as `planner import` takes them."""

    def options(self, kind: str, **unless_flagged: Any) -> ImportOptions:
        usual = ImportOptions(name=f"{kind} of {self.name}", **unless_flagged)
        return usual.with_flags(self.flags.get(kind, ""))

    def refuse_queries(self) -> None:
        if self.queries:
            raise Refusal("Only a SQL database takes a query.\nLeave out --query.")


class Pushed(NamedTuple):
    """An order of ours that is in the source, or may be if no reply came."""

    po: str
    token: str
    """Written into it, so that it can be found again."""
    remote_id: int | None = None
    remote_name: str | None = None


@dataclass(frozen=True)
class Request:
    bookmark: Bookmark
    """Empty if everything is to be read."""
    folder: Path
    """For files that last until the answer is stored."""
    currency: str | None
    """The code of the user's own, if they have named one."""
    pushed: Sequence[Pushed]

    def counts_in(self, currency: str) -> bool:
        return self.currency in (None, currency)


@dataclass(frozen=True)
class Extract:
    """All the rows of one kind that the source has, so that what is missing has gone.

    There are two exceptions. Orders need only have the open lines, and those that have changed.
    Sales need only cover their `spans`.
    """

    kind: str
    rows: pl.DataFrame | Path
    """Under the kind's column names, or as a CSV file with any usual header."""
    spans: list[Span] | None = None
    """The days whose sales are all here. None stands for every day."""
    size: int | None = None
    """How many records the source has in all, if these rows are not those."""
    options: Mapping[str, Any] = field(default_factory=dict)
    """Those of an import. The user's flags come before them."""


DAILY_SALES = {"period": "day", "negative": "returns"}
"""Options for a few days of sales, which might by chance look like weeks or like a stock ledger."""


@dataclass(frozen=True)
class Answer:
    extracts: list[Extract]
    bookmark: Bookmark
    notes: list[str] = field(default_factory=list)
    currency: str | None = None
    """The one that the source counts in."""
    found: Sequence[Pushed] = ()
    """Pushed orders whose reply was lost, now with their ids."""


class Source(Protocol):
    """It is made from a Definition and the Config. It raises Refusal, with cause and remedy."""

    def check(self, folder: Path) -> list[str]:
        """Connect, and say what is there."""

    def read(self, request: Request) -> Answer: ...


class DraftLine(NamedTuple):
    sku: str
    quantity: float
    due_date: date | None
    unit_cost: float | None
    """After any discount."""


@dataclass(frozen=True)
class Draft:
    """The lines of an order for one location."""

    known_as: Pushed
    supplier: str
    location: str
    currency: str | None
    lines: list[DraftLine]


class Placed(NamedTuple):
    order: Pushed
    total: str


@runtime_checkable
class TakesOrders(Protocol):
    def push(self, drafts: Sequence[Draft]) -> list[Placed]:
        """Make each draft, unless it is there already."""


def frame_of(rows: Sequence[Mapping[str, Any]], columns: str) -> pl.DataFrame:
    """With these columns, even if there are no rows. What a row lacks is blank."""
    names = columns.split()
    if not rows:
        return pl.DataFrame(schema=dict.fromkeys(names, pl.String))
    return pl.DataFrame({name: [row.get(name) for row in rows] for name in names}, strict=False)
