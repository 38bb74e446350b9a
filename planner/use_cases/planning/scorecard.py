"""How the plan has worked, month by month."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from io import BytesIO
from typing import Any

from planner.db.catalogue.preferences import read_preferences
from planner.db.database import Database
from planner.db.results.scorecard import months_scored, read_scorecard
from planner.errors import NotFound, Refusal
from planner.presenting.rows import Rows, in_order
from planner.presenting.words import count
from planner.presenting.workbook import Column, money_format, one_sheet
from planner.scoring.figures import COLUMNS, FIGURES, in_words

NOTHING_YET = "The scorecard is empty. It begins with the next run, and each run adds to it."
GAPS = {
    "items_without_cost": "Stock value, turns and the value of advice leave out {} with no cost.",
    "items_without_price": "Lost sales leave out {} with no selling price.",
    "items_without_sales": "The sales feed lacks the whole month for {}, which lowers the turns.",
    "items_not_watched": "Service leaves out {} whose stockouts would not show.",
}


@dataclass(frozen=True)
class Scorecard:
    rows: Rows
    """The latest month first."""
    by: str
    months: list[date]
    """All that have been scored, the latest first."""
    currency: str
    is_of_a_year: bool

    def in_words(self, row: dict[str, Any], column: str, unknown: str = "") -> str:
        return in_words(column, row[column], self.currency, unknown)

    def name_of(self, row: dict[str, Any]) -> str:
        return str(row["name"] or ("All items" if self.by == "all" else f"No {self.by}"))

    def known(self, *columns: str) -> list[str]:
        """Those of the columns that have a figure in any row."""
        return list(self.rows.select(*columns).without_empty_columns(*columns).columns)

    @property
    def headline(self) -> dict[str, Any]:
        """The latest row whose sales are complete, if there is one."""
        rows = self.rows.records()
        return next((row for row in rows if row["state"] != "so far"), rows[0])

    @property
    def notes(self) -> list[str]:
        """What the figures lack, in the month of the headline."""
        if not self.rows:
            return []
        month = self.headline["month"]
        rows = [row for row in self.rows.records() if row["month"] == month]
        return list(_gaps(rows, self.is_of_a_year))

    def as_xlsx(self, first: Sequence[str] = ()) -> bytes:
        """`first` are the fields to begin with."""
        numbers = {
            "money": money_format(self.currency),
            "share": "0.0%",
            "bias": "+0.0%;-0.0%;0.0%",
            "turns": "0.0",
            "units": "#,##0.0",
            "count": "#,##0",
        }
        columns = {
            "month": Column("Month", 10, "mmm yyyy"),
            "name": Column("Group" if self.by == "all" else self.by.capitalize(), 20),
            "state": Column("State", 11),
            "sales_until": Column("Sales until", 11, "yyyy-mm-dd"),
        }
        for name, (heading, kind) in FIGURES.items():
            columns[name] = Column(heading, max(len(heading) + 2, 14), numbers[kind])
        columns = {field: columns[field] for field in in_order(columns, first)}
        with one_sheet(file := BytesIO(), "Scorecard", columns) as sheet:
            sheet.add_headings()
            for row in self.rows.records():
                sheet.add(row | {"name": self.name_of(row)})
            for note in self.notes:
                sheet.add_note(note)
        return file.getvalue()


def scorecard(
    database: Database,
    by: str = "all",
    name: str | None = None,
    month: date | None = None,
    *,
    year: bool = False,
) -> Scorecard:
    """With `year`, one row for each group adds up the twelve months to `month`, or to the latest.

    A blank `name` is the group of the items that have none.
    """
    if name is not None and by == "all":
        raise Refusal("A name needs a grouping.\nGroup by class, category or supplier as well.")
    with database.snapshot() as connection:
        months, month = months_scored(connection), month and month.replace(day=1)
        if month and month not in months:
            raise NotFound(f"The scorecard has nothing for {month:%B %Y}: no run was made in it.")
        if year and months:
            month = month or months[0]
        rows = read_scorecard(connection, COLUMNS, by, name, month, 12 if year else 1)
        if months and name is not None and not rows:
            raise NotFound(f'The scorecard has nothing for the {by} "{name}".')
        return Scorecard(rows, by, months, read_preferences(connection).currency, year)


def _gaps(rows: list[dict[str, Any]], of_a_year: bool) -> Iterator[str]:
    if not (of_a_year or any(row["sales_until"] for row in rows)):
        yield f"No sales of {rows[0]['month']:%B %Y} are in yet, so little can be scored."
        return
    for column, words in GAPS.items():
        if items := sum(row[column] or 0 for row in rows):
            counted = count(items, "item")
            yield words.format(f"up to {counted}" if of_a_year else counted)
    if any(row["fill_rate"] is not None for row in rows):
        yield "Only whole days out of stock are seen, so real service is somewhat lower."
    if any(row["advised_lines"] and row["ordered_lines"] is None for row in rows):
        yield "No recent orders are on record, so it is not known how much advice was ordered."
