"""Read only the days whose sales have changed.

The database adds up a hash of each day's rows, and a day is read if its sum is not the one from
before. That shows edits and deletions alike, with no column for the time of a change. So that the
work does not grow with the history, old days take turns at being compared.
"""

import csv
import re
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

from planner.importing.layout.layout import Layout
from planner.importing.layout.matching import IN_UTC
from planner.importing.options import ImportOptions
from planner.sources.source import DAILY_SALES, Answer, Bookmark, Extract
from planner.sources.spans import DAY, EVERY_DAY, Span, spans_of
from planner.sources.sql.session import Session

RECENT = timedelta(14)  # compared at every sync
OLDER_ROWS_IN_A_TURN = 1_000_000
ISO_TIME = r"\d{4}-\d\d-\d\d([ T][\d:.]+)?"


class Sum(NamedTuple):
    rows: int
    hashes: str


Sums = dict[date, Sum]


class Sales:
    def __init__(
        self, session: Session, query: str, layout: Layout, today: date, file: Path
    ) -> None:
        """`file` holds the query's first rows, and is then used for the answer."""
        self._session, self._query, self._layout = session, query, layout
        self._today, self._file = today, file
        with file.open(newline="", encoding="utf-8") as text:
            self._titles, *self._first_rows = csv.reader(text)

    def read(self, before: Bookmark, answer: Answer, options: ImportOptions) -> Extract:
        """The answer gets the new bookmark."""
        known = {
            date.fromisoformat(day): Sum(*each) for day, each in before.get("days", {}).items()
        }
        compared, next_turn = self._turn(known, before.get("next_turn"))
        found = self._sums(compared) if self._has_plain_days(options) else None
        if found is None:
            answer.notes.append(
                "All sales are read at every sync, since their days cannot be compared in the "
                "database."
            )
            return self._everything()

        due = {day for day in known if any(span.has(day) for span in compared)}
        sums = {day: each for day, each in known.items() if day not in due} | found
        answer.bookmark["days"] = {str(day): each for day, each in sorted(sums.items())}
        answer.bookmark["next_turn"] = next_turn and str(next_turn)
        size = sum(each.rows for each in sums.values())
        if not known:
            return self._everything(size)
        spans = spans_of(day for day in due | found.keys() if known.get(day) != found.get(day))
        self._session.write_csv(f"SELECT * {self._rows_in(spans)}", self._file)
        return Extract("demand", self._file, spans, size, DAILY_SALES)

    def _everything(self, size: int | None = None) -> Extract:
        self._session.write_result(self._query, self._file)
        return Extract("demand", self._file, size=size)

    def _turn(self, known: Sums, last_day: str | None) -> tuple[list[Span], date | None]:
        """The days to compare now, and the last one of the next turn, which goes further back."""
        recent = Span(self._today - RECENT, EVERY_DAY.last)
        last = date.fromisoformat(last_day) if last_day else recent.first - DAY
        rows = 0
        for day in sorted((day for day in known if day <= last), reverse=True):
            if rows and rows + known[day].rows > OLDER_ROWS_IN_A_TURN:
                return [Span(day + DAY, last), recent], day
            rows += known[day].rows
        return [Span(EVERY_DAY.first, last), recent] if last_day else [EVERY_DAY], None

    def _has_plain_days(self, options: ImportOptions) -> bool:
        """Whether the database and an import would put each row on the same day."""
        layout = self._layout
        if layout.export or layout.across or options.period not in (None, "day"):
            return False
        place = layout.places["date"]
        if options.date_format or IN_UTC.search(layout.titles[place]):
            return False
        if all(re.fullmatch(ISO_TIME, row[place]) for row in self._first_rows):
            return True
        return self._session.keeps_zones(self._query, self._date, self._file)

    def _sums(self, spans: list[Span]) -> Sums | None:
        """None if the database cannot give them, or if a row has no plain date."""
        places = {*self._layout.places.values(), *(each.place for each in self._layout.statuses)}
        columns = [self._session.name(self._titles[place]) for place in sorted(places)]
        if not (parts := self._session.day_and_hash(self._date, columns)):
            return None
        rows = self._rows_in(spans)
        if spans != [EVERY_DAY]:
            rows += f" OR {self._date} IS NULL"
        self._session.write_csv(
            f"SELECT {parts[0]} AS day, count(*), sum({parts[1]}) {rows} GROUP BY 1", self._file
        )
        with self._file.open(newline="", encoding="utf-8") as text:
            _, *days = csv.reader(text)
        try:
            return {date.fromisoformat(day): Sum(int(rows), sum_) for day, rows, sum_ in days}
        except ValueError:
            return None

    def _rows_in(self, spans: list[Span]) -> str:
        """The column is compared as it is, so that an index on it serves."""
        within = " OR ".join(
            f"({self._date} >= '{span.first}' AND {self._date} < '{span.last + DAY}')"
            for span in spans
        )
        where = "" if spans == [EVERY_DAY] else f" WHERE {within or '1 = 0'}"
        return f"FROM {self._session.as_table(self._query)}{where}"

    @property
    def _date(self) -> str:
        return "given." + self._session.name(self._titles[self._layout.places["date"]])
