"""One item: its plan, and the history behind it as a run sees that."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np

from planner.db.buying import checks
from planner.db.buying.checks import ExcludedStretch
from planner.db.catalogue import policies
from planner.db.database import Connection, Database
from planner.db.journal import changes
from planner.db.journal.changes import ChangedField
from planner.db.results import one_item
from planner.db.results.one_item import ItemEvent, PastPlan, StockFigure
from planner.db.running.families import family_of
from planner.db.running.inputs import read_inputs
from planner.errors import NotFound
from planner.planning.arrays import day_number
from planner.planning.explain.coming_weeks import weekly_demand, weekly_range
from planner.planning.explain.stored import ItemPlan
from planner.planning.explain.timeline import StockTimeline
from planner.planning.history.daily import daily_history
from planner.planning.inputs import Inputs, RunParameters
from planner.planning.network.linking import link
from planner.planning.periods import DAY
from planner.planning.settings.definitions import with_origins
from planner.planning.settings.scope import Scope
from planner.use_cases.buying.lines_to_check import LineToCheck, with_shelves
from planner.use_cases.buying.list_alerts import LineToWork, OpenOrder, lines_to_work, orders_of
from planner.use_cases.planning.explain import Explanation, explain_row
from planner.use_cases.planning.item_ahead import ItemAhead, item_ahead, members_of
from planner.use_cases.planning.item_stock import has_moved, item_stock

DAYS_OF_DEMAND = 182
DAYS_OF_TOTALS = 364  # weekly and monthly totals need longer to show a shape
FIGURES_SHOWN = 4
CHANGES_SHOWN = 10
OWN_SCOPE = "SKU at location"


@dataclass(frozen=True)
class DemandHistory:
    """Days are numbered as in planning."""

    period: str
    first_day: int
    last_day: int
    totals: list[tuple[int, int, float]]
    """The first day of each period that has a row, its last day, and its quantity."""
    stockouts: list[int]
    exclusions: list[int]


@dataclass(frozen=True)
class Weeks:
    """Each is keyed by its first day, and one of them starts on the plan's date."""

    sold: dict[int, float]
    expected: dict[int, float]
    usual_range: dict[int, tuple[float, float]]


@dataclass(frozen=True)
class Item:
    plan: ItemPlan
    explanation: Explanation
    other_locations: list[str]
    alerts: list[LineToWork]
    to_check: list[LineToCheck]
    orders: list[OpenOrder]
    demand: DemandHistory
    weeks: Weeks
    events: list[ItemEvent]
    stock: StockTimeline | None
    ahead: ItemAhead
    exclusions: list[ExcludedStretch]
    latest_figures: list[StockFigure]
    past_plans: list[PastPlan]
    own_settings: dict[str, Any]
    changes: list[ChangedField]

    @property
    def inherited(self) -> dict[str, tuple[Any, str]]:
        """Value and origin of each setting, unless the plan had it from the item's own policy."""
        origins = with_origins(self.plan["settings"])
        return {key: pair for key, pair in origins.items() if pair[1] != OWN_SCOPE}

    @property
    def has_moved(self) -> bool:
        """Whether its stock or orders have changed since the plan was made."""
        stock = self.stock
        return stock is not None and has_moved(self.plan, stock.on_hand, stock.on_order)

    @property
    def awaits_a_run(self) -> bool:
        """Whether its own settings have changed since the plan was made."""
        used = (self.plan["settings"] or {}).items()
        return self.own_settings != {key: value for key, (value, at) in used if at == OWN_SCOPE}


def show_item(database: Database, sku: str, location: str) -> Item:
    with database.snapshot() as connection:
        found = one_item.plans_of(connection, sku, location)
        if not found:
            raise NotFound(
                f'The current plan has no SKU "{sku}" at "{location}".\n'
                "Check the code and that the SKU is active. A new one is planned by the next run."
            )
        plan, item_id = found[0], found[0]["item_id"]
        everywhere = one_item.plans_of(connection, sku, None)
        parameters = RunParameters(day_number(plan["as_of"]), DAYS_OF_TOTALS, (), DAYS_OF_TOTALS, 0)
        own = read_inputs(connection, family_of(connection, plan["sku_id"]), parameters)
        inputs = link(own)
        row = int(np.searchsorted(inputs.items.item_id, item_id))
        alerts = lines_to_work(connection, plan["run_id"], [item_id])
        ahead = item_ahead(connection, inputs, row, plan, everywhere)
        return Item(
            plan=plan,
            explanation=explain_row(connection, plan),
            other_locations=[each["location"] for each in everywhere if each["item_id"] != item_id],
            alerts=alerts,
            to_check=with_shelves(connection, plan["run_id"], alerts, plan["as_of"]),
            orders=orders_of(connection, plan["run_id"], [item_id])[item_id],
            demand=_demand(connection, inputs, row, plan),
            weeks=_weeks(inputs, row, plan),
            events=one_item.events_of(
                connection, item_id, plan["as_of"] - timedelta(DAYS_OF_TOTALS)
            ),
            stock=item_stock(connection, inputs, own, row, plan, ahead),
            ahead=ahead,
            exclusions=checks.excluded_stretches(connection, plan["run_id"], members_of(plan)),
            latest_figures=one_item.latest_figures(connection, members_of(plan), FIGURES_SHOWN),
            past_plans=one_item.past_plans(connection, item_id),
            own_settings=policies.settings_at(connection, Scope(sku, plan["location"])),
            changes=changes.of_item(connection, plan, CHANGES_SHOWN),
        )


def _demand(connection: Connection, inputs: Inputs, row: int, plan: ItemPlan) -> DemandHistory:
    period, rows = int(inputs.items.period[row]), inputs.demand[inputs.demand.item == row]
    width = DAYS_OF_DEMAND if period == DAY else DAYS_OF_TOTALS
    last = day_number(plan["window_end"] or plan["as_of"])
    first = last - width + 1
    rows = rows[(rows.day >= first) & (rows.day <= last)]
    # Laid out from well before the chart, so that every day which is not usable was left out.
    start, end = (np.full(len(inputs.items), day) for day in (first - 62, last))
    grid = daily_history(inputs, start, end, width + 31).last(width)
    left_out = set((first + np.flatnonzero(~grid.usable[row])).tolist())
    excluded = left_out & set(map(day_number, one_item.excluded_days(connection, members_of(plan))))
    return DemandHistory(
        period={1: "day", 7: "week"}.get(period, "month"),
        first_day=first,
        last_day=last,
        totals=list(
            zip(rows.day.tolist(), rows.last_day.tolist(), rows.quantity.tolist(), strict=True)
        ),
        stockouts=sorted(left_out - excluded),
        exclusions=sorted(excluded),
    )


def _weeks(inputs: Inputs, row: int, plan: ItemPlan) -> Weeks:
    as_of, expected = day_number(plan["as_of"]), weekly_demand(plan).tolist()
    past = np.arange(as_of - DAYS_OF_TOTALS, as_of, 7)
    known_until = day_number(plan["window_end"]) if plan["window_end"] else 0
    past = past[(past + 6 >= inputs.items.first_demand[row]) & (past + 6 <= known_until)]
    sold = inputs.demand.between(np.full(len(past), row), past, past + 6)
    coming = range(as_of, as_of + 7 * len(expected), 7)
    return Weeks(
        dict(zip(past.tolist(), sold.tolist(), strict=True)),
        dict(zip(coming, expected, strict=True)),
        dict(zip(coming, zip(*weekly_range(plan), strict=True), strict=True)),
    )
