"""Of an item's routes to buy by, choose the cheapest for the quantity that it needs."""

import numpy as np

from planner.planning.actions.action import Situation
from planner.planning.actions.ordering import days_until_empty
from planner.planning.arrays import Flags, Floats, Ints
from planner.planning.supply.offers import Purchases, are_open, by_each_route, has_a_choice
from planner.planning.supply.price_lists import best_of
from planner.planning.terms import LONGEST_CLOSURE


def better_routes(now: Situation) -> Ints:
    """A row of the offers for each item that should take another route than it has in `now`.

    The usual route is the cheapest for an ordinary order, and the item's stock is kept for its
    lead time. So a larger need goes to a slower route only if the stock lasts until that delivers.
    """
    levels, settings, count = now.levels, now.settings, len(now.items)
    choosing = has_a_choice(now.items, now.offers) & now.items.planned
    between_orders = now.demand.over(settings.review_days)
    ordinary = np.maximum(levels.order_up_to - levels.reorder_point, between_orders)
    ordinary = np.maximum(ordinary, settings.rounding) * choosing
    options = _options(now, ordinary)
    usual = _cheapest(now, options, np.zeros(len(options), dtype=bool))

    lead = now.lead.avg_lead_time_days.copy()
    differs = ~now.offers.is_taken[usual.row] & np.isnan(settings.lead_time_days[usual.item])
    quoted = usual[differs & ~np.isnan(usual.lead_time_days)]
    lead[quoted.item] = quoted.lead_time_days
    more = now.demand.over(lead) - now.demand.over(now.lead.avg_lead_time_days)
    needed = np.fmax(levels.order_up_to + more - now.position, ordinary) * choosing

    options, usual_days = _options(now, needed), np.full(count, np.nan)
    usual_days[usual.item] = usual.lead_time_days
    arrival = now.suppliers.days_to_arrive(options.supplier_id, now.as_of, options.lead_time_days)
    slower = options.lead_time_days > usual_days[options.item]
    too_slow = slower & (arrival > days_until_empty(now)[options.item])
    rows = _cheapest(now, options, too_slow).row
    return rows[~now.offers.is_taken[rows]]


def _options(now: Situation, quantity: Floats) -> Purchases:
    options = by_each_route(now.offers, quantity, now.settings.rounding, now.most_that_sells)
    return options[are_open(now.items, now.offers)[options.row]]


def _cheapest(now: Situation, options: Purchases, too_slow: Flags) -> Purchases:
    """One for each item. Of two that cost the same the quicker, and then the one loaded first."""
    lead = np.nan_to_num(options.lead_time_days)
    arrival = now.suppliers.days_to_arrive(options.supplier_id, now.as_of, np.maximum(lead, 1))
    gone = arrival - lead > LONGEST_CLOSURE
    unpriced = np.isnan(options.unit_cost) | ~now.offers.is_quoted[options.row]
    too_many = options.quantity > now.most_that_sells[options.item]
    last_resorts = gone, too_slow, too_many, options.is_cut_short, unpriced
    cost = options.cost.round(6)
    return options[best_of(options.item, *last_resorts, cost, options.lead_time_days)]
