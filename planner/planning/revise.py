"""Decide again after an order has changed: on the records as they are, by a stored plan's levels.

It goes through the same situation and actions as a run, so the next run confirms what it finds.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
import polars as pl

from planner.planning.actions.action import Situation
from planner.planning.actions.decide import decide
from planner.planning.actions.excess import excess
from planner.planning.actions.expiry import leaving_out, without_expiring
from planner.planning.actions.hubs import Routes
from planner.planning.actions.kits import KitCover
from planner.planning.actions.linked_orders import with_linked_orders
from planner.planning.actions.order_advice import order_advice
from planner.planning.arrays import Floats, Ints, tidy
from planner.planning.dated import Dated
from planner.planning.explain.coming_weeks import stored_dated, stored_path
from planner.planning.forecast.path import DemandPath
from planner.planning.inputs import Inputs, RunParameters
from planner.planning.levels.claims import Timing
from planner.planning.levels.known_demand import by_day
from planner.planning.levels.levels import Levels
from planner.planning.outlook_rows import WEEKS
from planner.planning.plan import with_nulls
from planner.planning.problems import Problems
from planner.planning.settings.definitions import ItemSettings
from planner.planning.supply.lead_times import DEFAULT_DAYS, LeadTimes, protection_days
from planner.planning.supply.lots import lots_today
from planner.planning.supply.offers import are_open, as_their_sources_buy, has_a_choice, take_routes
from planner.planning.supply.orders import open_orders
from planner.planning.supply.price_lists import best_of
from planner.planning.supply.stock import stock_today


@dataclass(frozen=True)
class Revision:
    rows: pl.DataFrame  # of revised_plans
    advice: pl.DataFrame  # of plan_advice


@dataclass(frozen=True)
class _Stored:
    """A plan's rows for those of some items that it has."""

    plans: Sequence[Mapping[str, Any]]
    rows: Ints  # of each among the items
    items: int

    def column(self, name: str, otherwise: float = 0) -> Floats:
        values = np.full(self.items, otherwise, np.float64)
        values[self.rows] = [otherwise if plan[name] is None else plan[name] for plan in self.plans]
        return values

    def settings(self) -> ItemSettings:
        settings = ItemSettings.alike(self.items, {})
        for row, plan in zip(self.rows, self.plans, strict=True):
            for key, (value, _) in (plan["settings"] or {}).items():
                getattr(settings, key)[row] = value
        review_days = np.fmax(settings.review_days, self.column("order_gap_days"))
        return replace(settings, review_days=review_days)

    def demand(self) -> DemandPath:
        rate, added = self.column("expected_daily_demand"), np.zeros((self.items, 7 * WEEKS + 1))
        for row, plan in zip(self.rows, self.plans, strict=True):
            if plan["usual_daily_demand"] is not None:
                path = stored_path(plan)
                rate[row], added[row] = path.rate[0], path.added[0]
        return DemandPath.adding(rate, added)

    def dated(self) -> Dated:
        parts = [Dated.none()]
        for row, plan in zip(self.rows, self.plans, strict=True):
            if plan["dated_days"]:
                own = stored_dated(plan)
                parts.append(replace(own, item=own.item + row))
        return Dated.joined(parts)

    def levels(self) -> Levels:
        """Before kits were taken off them."""
        levels = Levels(*(self.column(field.name) for field in fields(Levels)))
        whole = tidy(levels.order_up_to + self.column("covered_by_kits"))
        return replace(levels, order_up_to=whole)

    def lead_times(self) -> LeadTimes:
        """With only what decisions rest on."""
        unused: dict[str, Any] = {field.name: np.zeros(self.items) for field in fields(LeadTimes)}
        return replace(
            LeadTimes(**unused),
            avg_lead_time_days=self.column("avg_lead_time_days", DEFAULT_DAYS),
            closed_days=self.column("closed_days"),
        )


def revise(
    inputs: Inputs, plans: Sequence[Mapping[str, Any]], parameters: RunParameters
) -> Revision:
    """`inputs` are whole families, linked. `plans` are their rows of stored_plans.sql."""
    item_ids = np.array([plan["item_id"] for plan in plans], np.int64)
    stored = _Stored(plans, inputs.items.row_of(item_ids), len(inputs.items))
    now = _situation(_by_the_same_routes(inputs, stored), stored, parameters)
    decisions, items, stock = decide(now), now.items, now.stock
    columns = {
        "item_id": items.item_id,
        "supplier_id": items.bought_from,
        "from_location_id": items.from_location_id,
        "on_hand": stock.on_hand,
        "reserved": items.reserved,
        "linked_position": tidy(stock.linked_on_hand + stock.linked_on_order),
        "downstream_position": now.downstream_position,
        "inventory_position": decisions.inventory_position,
        "reorder_point": now.levels.reorder_point,
        "order_quantity": decisions.order_quantity,
        "days_of_cover": decisions.days_of_cover,
        "stockout_date": decisions.stockout_date,
        "alerts": decisions.alerts,
    }
    rows = with_nulls(columns)
    is_stored = np.isin(items.item_id, item_ids)
    # An inactive source has no plan, but its free stock still limits what can be sent.
    rows = rows.with_columns(pl.when(pl.Series(is_stored)).then("alerts"))
    days_of_history = (parameters.as_of - items.first_demand).astype(np.float64)
    spare = excess(now, days_of_history, decisions.action == "buy")
    advice = order_advice(now, spare["excess_on_order"])
    return Revision(rows.filter(is_stored | ~items.active & items.recorded), advice)


def _by_the_same_routes(inputs: Inputs, stored: _Stored) -> Inputs:
    """Where the run had a choice of offers, take the one that it took."""
    items, offers = inputs.items, inputs.offers
    rows = np.flatnonzero(are_open(items, offers) & has_a_choice(items, offers)[offers.item])
    if not len(rows):
        return inputs
    each = offers[rows]
    is_another = each.supplier_id != stored.column("supplier_id")[each.item]
    days_apart = np.abs(each.lead_time_days - stored.column("avg_lead_time_days")[each.item])
    items, offers = take_routes(items, offers, rows[best_of(each.item, is_another, days_apart)])
    return replace(inputs, items=as_their_sources_buy(items), offers=offers)


def _situation(inputs: Inputs, stored: _Stored, parameters: RunParameters) -> Situation:
    settings, lead, as_of = stored.settings(), stored.lead_times(), parameters.as_of
    is_stored = np.isin(np.arange(stored.items), stored.rows)
    items = replace(inputs.items, planned=inputs.items.planned & is_stored)
    patience, unheard = settings.max_overdue_days, Problems()
    orders = open_orders(inputs, lead.avg_lead_time_days, patience, as_of, unheard)
    loose = stock_today(inputs, orders, as_of, unheard)
    # The stored path is exact only by the week. It stands in where a plan lacks the exact figure.
    demand, most = stored.demand(), stored.column("most_for_source", np.nan)
    by_the_path = Routes.of(items).sold_in_sources_days(demand, protection_days(lead, settings))
    timing = Timing(items, inputs.network, lead, settings, parameters.suppliers, as_of)
    promised = timing.claims(by_day(inputs.customer_orders, as_of).from_today())
    now = Situation(
        items, settings, demand, stored.levels(), loose, orders, as_of, lead, inputs.offers,
        parameters.suppliers, inputs.network, np.where(np.isnan(most), by_the_path, most),
        passing_lack=stored.column("passing_lack"), dated=stored.dated(),
        held_back=promised.in_own_level.on(0, len(items)),
    )  # fmt: skip
    afresh, _ = without_expiring(now, lots_today(inputs, loose, as_of))
    expiring = stored.column("expiring_quantity") - stored.column("expiring_later")
    now = leaving_out(now, np.where(is_stored, expiring, afresh.stock.expiring))
    kits = KitCover.of(now)
    return kits.left_out_of_orders(kits.counted_in(with_linked_orders(now)), now.stock)
