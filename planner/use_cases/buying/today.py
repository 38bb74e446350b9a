"""What to buy and expedite, a page of suppliers at a time, however long the whole list is."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from math import ceil

import numpy as np

from planner.config import Config
from planner.db.buying import buy_list
from planner.db.buying.to_do import (
    SupplierGroup,
)
from planner.db.catalogue.codes import known_codes
from planner.db.catalogue.currencies import Minimum, minimum_values
from planner.db.database import Connection, Database
from planner.db.results.current_plan import existing_run
from planner.db.running.inputs import read_suppliers
from planner.planning.actions.registry import ALERTS, ON_BUY_LIST
from planner.planning.arrays import NEVER, as_date, day_number
from planner.purchasing.buy_list import Total, order_day_in_words
from planner.use_cases.buying.headlines import Headlines, headlines
from planner.use_cases.buying.lines_to_check import LinesToCheck, dearest_to_check
from planner.use_cases.buying.list_alerts import LineToWork, lines_to_work
from planner.use_cases.buying.supplier_groups import priced_groups, to_check_in, total_of
from planner.use_cases.planning.browse_plan import PlanIndex, PlanIndexCache

SUPPLIERS_ON_A_PAGE = 10
LINES_ON_A_PAGE = 150  # shared among its suppliers
CHECKS_ON_TOP = 5
TRANSFERS = -1  # their group in today_suppliers.sql


@dataclass(frozen=True)
class SupplierAlerts:
    supplier: str | None
    to_buy: Total
    to_check: int
    others: dict[str, int]
    """How many alerts there are of each kind that is not on the buy list, by its verb."""
    lines: list[LineToWork]
    """Those on this page, of `item_count` in all."""
    item_count: int
    order_day: str
    minimum: Minimum | None


@dataclass(frozen=True)
class Today:
    index: PlanIndex
    headlines: Headlines
    to_buy: Total
    others: dict[str, int]
    snoozed: int
    checks: LinesToCheck
    """Among the lines of the suppliers that were asked for."""
    suppliers: list[SupplierAlerts]
    """Those that take an order today come first, and then the one with the most urgent line."""
    snoozed_transfers: dict[str | None, list[LineToWork]]
    """By source, on the first page of all that is snoozed. Awake ones have a page of their own."""
    by_line: bool
    """Whether the pages go through one supplier's lines, and not through suppliers."""
    pages: int
    page: int


def today(
    database: Database,
    config: Config,
    indexes: PlanIndexCache,
    *,
    supplier: str | None = None,
    location: str | None = None,
    snoozed: bool = False,
    page: int = 1,
) -> Today | None:
    """None if there is no plan. The supplier "" stands for items that have none."""
    with database.snapshot() as connection:
        if not (index := indexes.current(connection)):
            return None
        codes = known_codes(connection, supplier=supplier or None, location=location)
        location = codes.get("location")
        groups = priced_groups(connection, index, location)
        chosen = [
            group
            for group in groups
            if group.snoozed == snoozed
            and group.supplier_id != TRANSFERS
            and (supplier is None or group.supplier == codes.get("supplier"))
        ]
        order_on = _order_days(connection, index, chosen)
        part = _Part.of(
            sorted(chosen, key=lambda each: order_on[each.supplier] or index.as_of), page
        )
        lines = _lines(connection, index, part, location, snoozed)
        minimums = {} if location or snoozed else minimum_values(connection)
        with_transfers = snoozed and supplier is None and part.page == 1
        awake = [group for group in groups if not group.snoozed]
        return Today(
            index=index,
            headlines=headlines(connection, config, index, location),
            to_buy=total_of(index, awake),
            others=_others(awake),
            snoozed=sum(sum(group.by_kind.values()) for group in groups if group.snoozed),
            snoozed_transfers=_snoozed_transfers(connection, location) if with_transfers else {},
            checks=dearest_to_check(connection, index, chosen, CHECKS_ON_TOP, 1),
            suppliers=[
                SupplierAlerts(
                    group.supplier,
                    total_of(index, [group]),
                    to_check_in(index, [group]).lines,
                    _others([group]),
                    lines[group.supplier],
                    group.items,
                    order_day_in_words(order_on[group.supplier], index.as_of),
                    minimums.get(group.supplier),
                )
                for group in part.groups
            ],
            by_line=len(chosen) == 1,
            pages=part.pages,
            page=part.page,
        )


@dataclass(frozen=True)
class _Part:
    """What is on one page: some suppliers' first lines, or a stretch of the only supplier's."""

    groups: list[SupplierGroup]
    skipped_lines: int
    page: int
    pages: int

    @classmethod
    def of(cls, groups: list[SupplierGroup], page: int) -> "_Part":
        if len(groups) == 1:
            pages = ceil(groups[0].items / LINES_ON_A_PAGE)
            page = min(page, pages)
            return cls(groups, (page - 1) * LINES_ON_A_PAGE, page, pages)
        pages = max(ceil(len(groups) / SUPPLIERS_ON_A_PAGE), 1)
        page = min(page, pages)
        return cls(groups[(page - 1) * SUPPLIERS_ON_A_PAGE :][:SUPPLIERS_ON_A_PAGE], 0, page, pages)


def _order_days(
    connection: Connection, index: PlanIndex, groups: list[SupplierGroup]
) -> dict[str | None, date | None]:
    supplier_ids = np.array([group.supplier_id for group in groups], dtype=np.int64)
    days = read_suppliers(connection).next_order_day(supplier_ids, day_number(index.as_of))
    return {
        group.supplier: as_date(day) if day < NEVER else None
        for group, day in zip(groups, days, strict=True)
    }


def _snoozed_transfers(
    connection: Connection, location: str | None
) -> dict[str | None, list[LineToWork]]:
    run, by_source = existing_run(connection), defaultdict(list)
    every = buy_list.transfers(connection, run, None, location)
    item_ids = [line["item_id"] for line in every if line["state"] == "snoozed"]
    for line in lines_to_work(connection, run.id, item_ids, snoozed=True, without="expedite"):
        by_source[line["from_location"]].append(line)
    return by_source


def _others(groups: list[SupplierGroup]) -> dict[str, int]:
    return {
        alert.verb: sum(group.by_kind.get(kind, 0) for group in groups)
        for kind, alert in ALERTS.items()
        if kind not in ON_BUY_LIST
    }


def _lines(
    connection: Connection, index: PlanIndex, part: _Part, location: str | None, snoozed: bool
) -> dict[str | None, list[LineToWork]]:
    most = LINES_ON_A_PAGE // max(len(part.groups), 1)
    item_ids = buy_list.group_items(
        connection, part.groups, location, index.doubtful_item_ids, part.skipped_lines, most
    )
    by_supplier = defaultdict(list)
    for line in lines_to_work(connection, index.run_id, item_ids, snoozed, without="transfer"):
        by_supplier[line["supplier"]].append(line)
    return by_supplier
