"""A chunk's customer orders and own forecasts, as its levels see them."""

import numpy as np

from planner.planning.arrays import Floats, ratio
from planner.planning.dated import Dated
from planner.planning.forecast.outlook import Expected
from planner.planning.forecast.path import FURTHEST_SHAPED
from planner.planning.forecast.promises import beyond_the_forecast, peaks
from planner.planning.inputs import CustomerOrders, RunParameters
from planner.planning.item_figures import ChunkFigures, ItemFigures
from planner.planning.levels.claims import Promises, Timing
from planner.planning.periods import MEAN_DAYS, of_each


def promises_of(chunk: ChunkFigures, coming: Expected, parameters: RunParameters) -> Promises:
    figures, network, as_of = chunk.figures, chunk.network, parameters.as_of
    told, items = chunk.outlook.own, figures.items
    # A plan for the long run is of levels that hold on any day.
    if parameters.change.for_the_long_run or not (len(chunk.customer_orders) or len(told)):
        return Promises()
    timing = Timing(items, network, figures.lead, figures.settings, parameters.suppliers, as_of)
    orders = by_day(chunk.customer_orders, as_of)
    # A SKU and those that it replaces have one forecast between them.
    heirs = network.heirs(items.role)
    under_last_code = Dated.joined([orders[~np.isin(orders.item, heirs.item)], orders.moved(heirs)])
    forecast = coming.own.passed_on(heirs)
    on_top = beyond_the_forecast(under_last_code, forecast, _gap_days(figures), told, as_of)
    return Promises(
        on_top,
        timing.claims(on_top),
        timing.claims(orders.from_today()),
        timing.claims(peaks(told, coming.own, as_of)),
    )


def by_day(orders: CustomerOrders, as_of: int) -> Dated:
    rows = Dated(orders.item, orders.due_date - as_of, orders.quantity)
    return rows[rows.day < FURTHEST_SHAPED]


def _gap_days(figures: ItemFigures) -> Floats:
    """Between one sale and the next. One or two sales show no rhythm."""
    period, sales = of_each(figures.items.period, MEAN_DAYS), figures.sold.periods
    gaps: Floats = period * np.where(sales > 2, ratio(figures.features.age, sales), 1)
    return gaps
