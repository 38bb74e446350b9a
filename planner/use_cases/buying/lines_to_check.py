"""The doubtful lines as the pages show them, each with what its form needs."""

import heapq
from dataclasses import dataclass
from datetime import date
from itertools import islice
from math import ceil

from planner.alerts.checks import Check, ToCheck
from planner.db.buying import checks
from planner.db.buying.checks import Shelf
from planner.db.buying.to_do import (
    SupplierGroup,
)
from planner.db.catalogue.codes import known_codes
from planner.db.database import Connection, Database
from planner.db.results.current_plan import NO_PLAN
from planner.errors import NotFound
from planner.use_cases.buying.list_alerts import LineToWork, lines_to_work
from planner.use_cases.buying.supplier_groups import priced_groups, prices_of, to_check_in
from planner.use_cases.planning.browse_plan import PlanIndex, PlanIndexCache

LINES_ON_A_PAGE = 50


class LineToCheck(LineToWork):
    shelves: list[Shelf]  # to count, if a count is what settles it


@dataclass(frozen=True)
class LinesToCheck:
    whole: ToCheck
    lines: list[LineToCheck]
    """Those of one page, the dearest first."""
    page: int
    pages: int


def lines_to_check(
    database: Database,
    indexes: PlanIndexCache,
    supplier: str | None,
    location: str | None,
    page: int,
) -> LinesToCheck:
    """The supplier "" stands for items that have none."""
    with database.snapshot() as connection:
        if not (index := indexes.current(connection)):
            raise NotFound(NO_PLAN)
        codes = known_codes(connection, supplier=supplier or None, location=location)
        groups = [
            group
            for group in priced_groups(connection, index, codes.get("location"))
            if supplier is None or group.supplier == codes.get("supplier")
        ]
        return dearest_to_check(connection, index, groups, LINES_ON_A_PAGE, page)


def dearest_to_check(
    connection: Connection, index: PlanIndex, groups: list[SupplierGroup], size: int, page: int
) -> LinesToCheck:
    """One page of the doubtful lines in these priced groups. Snoozed ones are on no list."""
    awake = [group for group in groups if not group.snoozed]
    whole = to_check_in(index, awake)
    pages = max(ceil(whole.lines / size), 1)
    page = min(page, pages)
    dearest = heapq.merge(*(each.doubtful for each in prices_of(index, awake)), reverse=True)
    item_ids = [item_id for _, item_id in islice(dearest, (page - 1) * size, page * size)]
    lines = lines_to_work(connection, index.run_id, item_ids, snoozed=False) if item_ids else []
    return LinesToCheck(
        whole, with_shelves(connection, index.run_id, lines, index.as_of), page, pages
    )


def with_shelves(
    connection: Connection, run_id: int, lines: list[LineToWork], as_of: date
) -> list[LineToCheck]:
    """The doubtful ones."""

    def shelves(item_id: int, check: Check) -> list[Shelf]:
        if check.kind != "stale_count":
            return []
        return checks.shelves(connection, run_id, item_id, as_of)

    return [
        LineToCheck(**line, shelves=shelves(line["item_id"], check))
        for line in lines
        if (check := line["check"])
    ]
