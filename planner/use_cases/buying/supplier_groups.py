"""Each supplier's alerts as one priced row, so that pages need not read a long list whole."""

from decimal import Decimal

from planner.alerts.checks import ToCheck
from planner.db.buying import buy_list
from planner.db.buying.to_do import (
    GroupPrices,
    SupplierGroup,
)
from planner.db.database import Connection
from planner.purchasing.buy_list import Total, line_cost
from planner.use_cases.planning.browse_plan import PlanIndex, Priced


def priced_groups(
    connection: Connection, index: PlanIndex, location: str | None
) -> list[SupplierGroup]:
    """Pricing is slow, so only groups that have changed get it."""
    groups = buy_list.supplier_groups(connection, location)
    if changed := [
        group.supplier_id
        for group in groups
        if group.fingerprint is not None and group.fingerprint not in index.costs
    ]:
        for row in buy_list.group_prices(connection, index.run_id, location, changed):
            index.costs[row.fingerprint] = _priced(row)
    return groups


def prices_of(index: PlanIndex, groups: list[SupplierGroup]) -> list[Priced]:
    return [
        Priced() if group.fingerprint is None else index.costs.get(group.fingerprint, Priced())
        for group in groups
    ]


def total_of(index: PlanIndex, groups: list[SupplierGroup]) -> Total:
    return sum((each.total for each in prices_of(index, groups)), Total())


def to_check_in(index: PlanIndex, groups: list[SupplierGroup]) -> ToCheck:
    return sum((each.to_check for each in prices_of(index, groups)), ToCheck())


def _priced(row: GroupPrices) -> Priced:
    costs = list(map(line_cost, row.quantities, row.unit_costs))
    doubtful = [
        (cost or Decimal(0), item_id)
        for cost, item_id, to_check in zip(costs, row.item_ids, row.to_check, strict=True)
        if to_check
    ]
    to_check = ToCheck.of(costs, row.to_check)
    return Priced(Total.of_costs(costs), to_check, sorted(doubtful, reverse=True))
