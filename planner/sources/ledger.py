"""Read only the days whose sales have changed, from a system that can list and count its records.

An edit shows by its time. A record that was deleted, or moved to another day, leaves no such trace.
But it leaves its day short, so the counts are compared too.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple, Protocol

from planner.sources.source import DAILY_SALES, Bookmark, Extract, frame_of
from planner.sources.spans import DAY, EVERY_DAY, Span, spans_of

MARGIN = timedelta(hours=1)  # a change may show some time after the moment that it is dated


class Record(NamedTuple):
    day: date
    rows: list[dict[str, Any]]
    """Its sales, if it has any that count: `sku`, `quantity` and perhaps `location`."""


class Ledger(Protocol):
    def records(self, span: Span) -> Iterable[Record]: ...

    def count(self, span: Span) -> int: ...

    def days_changed(self, since: datetime) -> Iterable[date]: ...


def read_sales(
    ledger: Ledger, before: Bookmark | None, now: datetime, visible: Span = EVERY_DAY
) -> tuple[Extract, Bookmark]:
    """Days that are no longer `visible` stay as they were stored."""
    days = _Days(ledger, before["counts"] if before else {}, visible)
    if before:
        changed = ledger.days_changed(datetime.fromisoformat(before["read_at"]) - MARGIN)
        days.read(spans_of(filter(visible.has, changed)))
        days.read(list(days.miscounted(visible)))
    else:
        days.read([visible])
    rows = frame_of(days.rows(), "sku location date quantity")
    if rows["location"].is_null().all():
        rows = rows.drop("location")
    spans = None if days.spans == [EVERY_DAY] and not before else days.spans
    counts = {str(day): number for day, number in sorted(days.counts.items())}
    extract = Extract("demand", rows, spans, sum(counts.values()), DAILY_SALES)
    return extract, {"read_at": now.isoformat(), "counts": counts}


class _Days:
    def __init__(self, ledger: Ledger, counts: dict[str, int], visible: Span) -> None:
        known = {date.fromisoformat(day): number for day, number in counts.items()}
        self.counts = {day: number for day, number in known.items() if visible.has(day)}
        self.spans: list[Span] = []
        self._ledger = ledger
        self._records: dict[date, list[Record]] = {}

    def read(self, spans: list[Span]) -> None:
        for span in spans:
            found = defaultdict(list)
            for record in self._ledger.records(span):
                found[record.day].append(record)
            for day in [*filter(span.has, self.counts)]:
                del self.counts[day]
                self._records.pop(day, None)
            self._records |= found
            self.counts |= {day: len(records) for day, records in found.items()}
        self.spans += spans

    def miscounted(self, span: Span) -> Iterator[Span]:
        """Found by halving, so a history in which nothing is amiss takes one request."""
        known = sorted(filter(span.has, self.counts))
        if self._ledger.count(span) == sum(self.counts[day] for day in known):
            return
        if len(known) < 2:
            yield span
            return
        middle = known[len(known) // 2]
        yield from self.miscounted(Span(span.first, middle - DAY))
        yield from self.miscounted(Span(middle, span.last))

    def rows(self) -> list[dict[str, Any]]:
        records = (record for day in sorted(self._records) for record in self._records[day])
        return [row | {"date": record.day} for record in records for row in record.rows]
