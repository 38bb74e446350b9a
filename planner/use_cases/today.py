"""What to buy and expedite, a page of suppliers at a time, however long the whole list is."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from math import ceil
from typing import Any

import sqlalchemy as sa

from planner.alerts import listing
from planner.alerts.buy_list import Total
from planner.config import Config
from planner.db.bulk import execute
from planner.db.database import Database
from planner.use_cases.alert_lines import alert_lines
from planner.use_cases.browse_plan import Outline, Outlines
from planner.use_cases.headlines import Headlines, headlines

SUPPLIERS_ON_A_PAGE = 10
LINES_ON_A_PAGE = 150  # shared among its suppliers


@dataclass(frozen=True)
class SupplierAlerts:
    supplier: str | None
    to_buy: Total
    to_expedite: int
    lines: list[dict[str, Any]]
    """Those on this page."""

    @property
    def alerts(self) -> int:
        return self.to_buy.lines + self.to_expedite


@dataclass(frozen=True)
class Today:
    outline: Outline
    headlines: Headlines
    to_buy: Total
    to_expedite: int
    snoozed: int
    suppliers: list[SupplierAlerts]
    """The one with the most urgent line comes first."""
    by_line: bool
    """Whether the pages go through one supplier's lines, and not through suppliers."""
    pages: int
    page: int


def today(
    database: Database,
    config: Config,
    outlines: Outlines,
    *,
    supplier: str | None = None,
    location: str | None = None,
    snoozed: bool = False,
    page: int = 1,
) -> Today | None:
    """None if there is no plan. The supplier "" stands for items that have none."""
    with database.snapshot() as connection:
        if not (outline := outlines.current(connection)):
            return None
        codes = listing.known_codes(connection, supplier=supplier or None, location=location)
        location = codes.get("location")
        groups = _priced_groups(connection, outline, location)
        chosen = [
            group
            for group in groups
            if group.snoozed == snoozed
            and (supplier is None or group.supplier == codes.get("supplier"))
        ]
        part = _Part.of(chosen, page)
        lines = _lines(connection, outline, part, snoozed, location)
        awake = [group for group in groups if not group.snoozed]
        return Today(
            outline=outline,
            headlines=headlines(connection, config, outline, location),
            to_buy=_total(outline, awake),
            to_expedite=sum(group.to_expedite for group in awake),
            snoozed=sum(group.to_buy + group.to_expedite for group in groups if group.snoozed),
            suppliers=[
                SupplierAlerts(
                    group.supplier,
                    _total(outline, [group]),
                    group.to_expedite,
                    lines[group.supplier],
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

    groups: list[Any]
    skipped_lines: int
    page: int
    pages: int

    @classmethod
    def of(cls, groups: list[Any], page: int) -> "_Part":
        if len(groups) == 1:
            pages = ceil((groups[0].to_buy + groups[0].to_expedite) / LINES_ON_A_PAGE)
            page = min(page, pages)
            return cls(groups, (page - 1) * LINES_ON_A_PAGE, page, pages)
        pages = max(ceil(len(groups) / SUPPLIERS_ON_A_PAGE), 1)
        page = min(page, pages)
        return cls(groups[(page - 1) * SUPPLIERS_ON_A_PAGE :][:SUPPLIERS_ON_A_PAGE], 0, page, pages)


def _priced_groups(connection: sa.Connection, outline: Outline, location: str | None) -> list[Any]:
    """Rows of today_suppliers.sql. Pricing is slow, so only groups that have changed get it."""
    groups = list(execute(connection, "today_suppliers", location=location))
    if changed := [
        group.supplier_id
        for group in groups
        if group.to_buy and group.fingerprint not in outline.costs
    ]:
        where = {"run_id": outline.run_id, "location": location, "supplier_ids": changed}
        for row in execute(connection, "today_costs", **where):
            outline.costs[row.fingerprint] = Total(row.cost, row.lines, row.without_cost)
    return groups


def _total(outline: Outline, groups: list[Any]) -> Total:
    totals = [outline.costs[group.fingerprint] for group in groups if group.to_buy]
    return Total(
        sum((total.cost for total in totals), Decimal("0.00")),
        sum(total.lines for total in totals),
        sum(total.without_cost for total in totals),
    )


def _lines(
    connection: sa.Connection, outline: Outline, part: _Part, snoozed: bool, location: str | None
) -> dict[str | None, list[dict[str, Any]]]:
    alert_ids = execute(
        connection,
        "today_alerts",
        supplier_ids=[group.supplier_id for group in part.groups],
        snoozed=snoozed,
        location=location,
        skip=part.skipped_lines,
        most=LINES_ON_A_PAGE // max(len(part.groups), 1),
    )
    by_supplier = defaultdict(list)
    for line in alert_lines(connection, outline.run_id, alert_ids.scalars().all()):
        by_supplier[line["supplier"]].append(line)
    return by_supplier
