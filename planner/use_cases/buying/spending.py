"""Spend one budget over several suppliers' orders."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal

from planner.config import Config
from planner.db.catalogue.codes import known_codes
from planner.db.catalogue.preferences import read_preferences
from planner.db.database import Connection, Database
from planner.db.orders.lines import recorded_since
from planner.db.results.current_plan import existing_run
from planner.errors import Conflict
from planner.presenting.words import money
from planner.purchasing.buy_list import BuyList, Total, line_cost
from planner.use_cases.buying.budget import within_budget
from planner.use_cases.buying.buy_list import whole_list


@dataclass(frozen=True)
class Purse:
    """A sum for all the orders that are recorded from a moment on, by anybody."""

    amount: float
    since: datetime | None = None
    """By default, when the current plan was made."""
    location: str | None = None


@dataclass(frozen=True)
class SpentOn:
    order_id: int
    po: str
    supplier: str | None
    total: Total


@dataclass(frozen=True)
class Spending:
    purse: Purse
    orders: list[SpentOn]
    item_ids: set[int]

    @property
    def spent(self) -> Decimal:
        return sum((order.total for order in self.orders), Total()).cost

    @property
    def left(self) -> Decimal:
        return Decimal(str(self.purse.amount)) - self.spent


def spending(database: Database, purse: Purse) -> Spending:
    with database.snapshot() as connection:
        return _spending(connection, purse)


def what_is_left_buys(database: Database, config: Config, purse: Purse) -> tuple[Spending, BuyList]:
    """An item that has had its share of the budget is not offered more of it."""
    with database.snapshot() as connection:
        so_far, run = _spending(connection, purse), existing_run(connection)
        whole = whole_list(connection, run, config, None, so_far.purse.location)
        rest = replace(
            whole, lines=[each for each in whole.lines if each.item_id not in so_far.item_ids]
        )
        return so_far, within_budget(connection, run.id, rest, max(float(so_far.left), 0))


def refuse_beyond(connection: Connection, purse: Purse) -> None:
    """In the transaction that has just recorded an order."""
    if (left := _spending(connection, purse).left) < 0:
        currency = read_preferences(connection).currency
        raise Conflict(
            f"That is {money(-left, currency)} more than is left of the budget of "
            f"{money(purse.amount, currency)}. Nothing was changed.\n"
            "Order less, or go back to the budget and choose again."
        )


def _spending(connection: Connection, purse: Purse) -> Spending:
    run = existing_run(connection)
    since = purse.since or run.started_at
    location = known_codes(connection, location=purse.location).get("location")
    lines, costs = recorded_since(connection, since, location), defaultdict(list)
    for line in lines:
        costs[line.order_id, line.po, line.supplier].append(
            line_cost(line.quantity, line.unit_cost)
        )
    orders = [SpentOn(*order, Total.of_costs(own)) for order, own in costs.items()]
    return Spending(Purse(purse.amount, since, location), orders, {line.item_id for line in lines})
