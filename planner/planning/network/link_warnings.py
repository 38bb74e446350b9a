"""What a buyer should know of an item's links."""

import numpy as np

from planner.planning.arrays import Days
from planner.planning.inputs import Inputs
from planner.planning.network.linking import MOST_UNITS
from planner.planning.problems import Problems, dates

ABOUT_RECORDS = (
    "circle",
    "absurd_link",
    "stale_stock",
    "negative_stock",
    "forgotten_order",
    "demand_spike",
    "late_feed",
    "late_customer_order",
    "overdue_customer_order",
)
"""The only warnings that matter for a kit or a replaced SKU."""


def warn_of_links(inputs: Inputs, end: Days, problems: Problems) -> None:
    if not inputs.linked:
        return
    items, network, flows = inputs.items, inputs.network, inputs.network.demand
    words = "it is in a circle of replacements, kits or locations, so that link is not followed"
    problems.add("circle", inputs.linked.in_a_circle, words)
    words = (
        f"its kits or conversion factors make one unit over {MOST_UNITS:,.0f} of another, "
        "so that link is not followed: check their quantities"
    )
    problems.add("absurd_link", inputs.linked.has_absurd_link, words)

    known_until = end.copy()
    alike = flows[items.period[flows.item] == items.period[flows.target]]
    np.minimum.at(known_until, alike.target, end[alike.item])
    words = "late feed: a location that it supplies has sent no demand since {}"
    problems.add("late_feed", known_until < end, words, dates(known_until))

    is_forecast = np.isin(np.arange(len(items)), inputs.forecasts.item)
    words = (
        "your forecast for it counts on top of the demand of its shops or kits, not in its place"
    )
    problems.add("forecast_on_top", is_forecast & network.is_a_sum & ~network.sells, words)
