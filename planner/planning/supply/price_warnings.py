"""Why an item's price may not be the one that its buyer expects."""

import numpy as np

from planner.planning.arrays import texts
from planner.planning.inputs import Inputs
from planner.planning.problems import Problems
from planner.planning.supply.offers import are_open
from planner.planning.terms import Suppliers


def warn_of_prices(inputs: Inputs, suppliers: Suppliers, problems: Problems) -> set[str]:
    """Return the currencies that lack a rate."""
    items, offers = inputs.items, inputs.offers
    unknown = np.isnan(items.unit_cost)
    of_sku = unknown & np.isnan(items.rate) & (items.sku_price > 0)
    of_cost = np.where(of_sku, items.currency, texts(len(items), ""))
    unrated = offers[np.isnan(offers.rate) & (offers.price > 0) & are_open(items, offers)]
    of_cost[unrated.item] = unrated.currency
    words = "there is no rate for {}, so its cost is not known"
    problems.add("no_rate", (of_cost != "") & unknown, words, of_cost)
    words = "there is no rate for {}, so a price in that currency could not be compared"
    problems.add("no_rate", (of_cost != "") & ~unknown, words, of_cost)

    of_minimum = suppliers.unrated_currency(items.bought_from)
    words = "there is no rate for {}, so its supplier's minimum order value is not checked"
    problems.add("no_rate", of_minimum != "", words, of_minimum)

    lapsed = items.has_lapsed_offers & (items.offer_chosen == "") & items.is_bought
    words = "no offer for it is valid today, so the SKU's own cost and lead time are used"
    problems.add("no_valid_offer", lapsed, words)
    return {*of_cost[items.planned].tolist(), *of_minimum[items.planned].tolist()} - {""}
