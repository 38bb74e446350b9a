"""The year ahead in money, by calendar month: in all, or by supplier, category or location."""

from dataclasses import dataclass
from datetime import date
from itertools import groupby
from typing import Literal

from planner.config import Config
from planner.db.catalogue.codes import known_codes
from planner.db.catalogue.preferences import read_preferences
from planner.db.database import Connection, Database
from planner.db.results import outlook as stored
from planner.db.results.current_plan import NO_PLAN, notes_on
from planner.errors import NotFound, Refusal
from planner.presenting.rows import Rows
from planner.presenting.words import count, one_line
from planner.use_cases.outlook.figures import Group, Month
from planner.use_cases.outlook.projected_run import (
    NotProjected,
    days_by_month,
    last_day,
    projected_run,
)
from planner.use_cases.planning.browse_plan import PlanIndex, PlanIndexCache
from planner.use_cases.planning.plan_gaps import Gaps

Grouping = Literal["supplier", "category", "location"]
BEFORE_REPLANS = (
    "Some items have been planned again since the last full run. The monthly totals are still "
    "those of that run."
)


@dataclass(frozen=True)
class Outlook:
    run_id: int
    as_of: date
    currency: str
    by: Grouping | None
    is_one_group: bool
    whole: Group
    """Everything, or the one group that was asked for."""
    groups: list[Group]
    """One stretch of the `group_count` that the whole is made of, those that buy most first."""
    group_count: int
    warnings: list[str]
    """About the plan itself."""

    @property
    def title(self) -> str:
        return f"Outlook for {self.label(self.whole)}" if self.is_one_group else "Outlook"

    @property
    def span(self) -> str:
        ends = self.whole.months[0], self.whole.months[-1]
        parts = [
            f"{each.month:%b %Y} has {count(each.days, 'day')}" for each in ends if each.is_part
        ]
        words = f"From {self.as_of} to {last_day(self.as_of)}, if demand is as expected"
        words += " and you follow the plan."
        if parts:
            words += f" Of the part months, {' and '.join(parts)}."
        return words

    @property
    def notes(self) -> list[str]:
        return [self.span, *self.whole.left_out, *self.warnings]

    @property
    def listed(self) -> list[Group]:
        return self.groups if self.by and not self.is_one_group else [self.whole]

    def label(self, group: Group) -> str:
        return group.name or f"No {self.by}"

    def rows(self) -> Rows:
        if not self.by:
            return Rows(Month._fields, self.whole.months)
        rows = [(group.name, *month) for group in self.listed for month in group.months]
        return Rows((self.by, *Month._fields), rows)


def outlook(
    database: Database,
    config: Config,
    indexes: PlanIndexCache,
    by: Grouping | None = None,
    name: str | None = None,
    *,
    skip: int = 0,
    most: int | None = None,
    same_run_as: int = 0,
) -> Outlook:
    """`name` asks for one group, and "" stands for the items that are in none."""
    if name is not None and not by:
        raise Refusal(
            f'It is not clear what "{one_line(name)}" is.\n'
            "Group by supplier, category or location too."
        )
    with database.snapshot() as connection:
        run = projected_run(connection, same_run_as)
        if not (index := indexes.current(connection)):
            raise NotProjected(NO_PLAN)
        groups: list[Group] = []
        group_count = 0
        if by and name is not None:
            whole = _one_group(connection, index, by, _as_stored(connection, index, by, name))
        else:
            whole = _one_group(connection, index, "all", "")
            if by:
                groups, group_count = _groups(connection, index, by, skip, most)
        return Outlook(
            run_id=run.id,
            as_of=run.as_of,
            currency=read_preferences(connection).currency,
            by=by,
            is_one_group=name is not None,
            whole=whole,
            groups=groups,
            group_count=group_count,
            warnings=notes_on(run, config.today()) + ([BEFORE_REPLANS] if run.replans else []),
        )


def _one_group(connection: Connection, index: PlanIndex, by: str, name: str) -> Group:
    rows = stored.months(connection, index.run_id, by, name)
    gaps = index.gaps.get((by, name or None), Gaps())
    return Group.of(name or None, rows, days_by_month(index.as_of), gaps)


def _groups(
    connection: Connection, index: PlanIndex, by: str, skip: int, most: int | None
) -> tuple[list[Group], int]:
    rows = stored.months(connection, index.run_id, by, skip=skip, most=most)
    days = days_by_month(index.as_of)
    groups = [
        Group.of(name, list(own), days, index.gaps.get((by, name), Gaps()))
        for name, own in groupby(rows, lambda row: row.name)
    ]
    return groups, rows[0].group_count if rows else 0


def _as_stored(connection: Connection, index: PlanIndex, by: str, name: str) -> str:
    if not name or name in index.codes[by]:
        return name
    if by != "category":
        return known_codes(connection, **{by: name})[by]
    for category in index.codes[by]:
        if category.casefold() == name.strip().casefold():
            return category
    raise NotFound(f'The plan has no category "{one_line(name)}".\nCheck its spelling.')
