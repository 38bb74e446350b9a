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
        where = {"run_id": outline.run_id, "location": codes.get("location")}
        groups = _groups(connection, where)
        listed = [
            group
            for group in groups
            if group.snoozed == snoozed
            and (supplier is None or group.supplier == codes.get("supplier"))
        ]
        if by_line := len(listed) == 1:
            pages = ceil((listed[0].to_buy + listed[0].to_expedite) / LINES_ON_A_PAGE)
            page = min(page, pages)
            part = {"skip": (page - 1) * LINES_ON_A_PAGE, "most": LINES_ON_A_PAGE}
        else:
            pages = max(ceil(len(listed) / SUPPLIERS_ON_A_PAGE), 1)
            page = min(page, pages)
            listed = listed[(page - 1) * SUPPLIERS_ON_A_PAGE : page * SUPPLIERS_ON_A_PAGE]
            part = {"skip": 0, "most": LINES_ON_A_PAGE // max(len(listed), 1)}
        ids = [group.supplier_id for group in listed]
        alert_ids = execute(
            connection, "today_alerts", supplier_ids=ids, snoozed=snoozed, **where, **part
        )
        lines = defaultdict(list)
        for line in alert_lines(connection, outline.run_id, alert_ids.scalars().all()):
            lines[line["supplier"]].append(line)
        awake = [group for group in groups if not group.snoozed]
        return Today(
            outline=outline,
            headlines=headlines(connection, config, outline, codes.get("location")),
            to_buy=_total(awake),
            to_expedite=sum(group.to_expedite for group in awake),
            snoozed=sum(group.to_buy + group.to_expedite for group in groups if group.snoozed),
            suppliers=[
                SupplierAlerts(
                    each.supplier, _total([each]), each.to_expedite, lines[each.supplier]
                )
                for each in listed
            ],
            by_line=by_line,
            pages=pages,
            page=page,
        )


def _groups(connection: sa.Connection, where: dict[str, Any]) -> list[Any]:
    # A new plan's rows are missing from the statistics, which take them for a handful.
    connection.exec_driver_sql("SET LOCAL enable_nestloop = off; SET LOCAL work_mem = '32MB'")
    groups = list(execute(connection, "today_suppliers", **where))
    connection.exec_driver_sql("SET LOCAL enable_nestloop = on")
    return groups


def _total(groups: list[Any]) -> Total:
    return Total(
        sum((group.cost for group in groups), Decimal("0.00")),
        sum(group.to_buy for group in groups),
        sum(group.without_cost for group in groups),
    )
