"""What planning one chunk needs to know about all the others."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from math import fsum

import numpy as np
import polars as pl

from planner.planning.arrays import NEVER
from planner.planning.chunks import Chunks
from planner.planning.forecast.factors import Patterns
from planner.planning.forecast.grains import GRAINS, launch_days, longest_history
from planner.planning.forecast.patterns import Prepared, learn_patterns
from planner.planning.forecast.samples import Strides
from planner.planning.history import abc_classes
from planner.planning.history.feeds import Feeds, feeds_of, history_starts, window_ends
from planner.planning.inputs import Inputs, RunParameters
from planner.planning.periods import MEAN_DAYS, MONTH
from planner.planning.supply.deliveries import OrderSums, item_orders, order_sums, supplier_orders
from planner.planning.supply.lead_times import SupplierOrders
from planner.planning.supply.offers import has_a_choice

FEWEST_MONTHS = 3  # over which an item's sales are spread, so that a new one's count for little


@dataclass(frozen=True)
class CatalogueTotals:
    feeds: Feeds
    suppliers: SupplierOrders
    last_of_each_class: tuple[abc_classes.Rank, ...]
    large_sale: float  # few items usually sell more than this in a day
    usual_month: float  # what the average item sells in one, in money at cost
    sample_strides: Mapping[int, Strides]  # for each kind of period
    patterns: Patterns
    has_choices: bool  # of a route to buy by


def total_up(
    catalogue: Chunks[Inputs], parameters: RunParameters
) -> tuple[CatalogueTotals, Chunks[Prepared]]:
    first_looks = catalogue.gather(partial(_first_look, parameters=parameters))
    reach, orders, choices = zip(*first_looks, strict=True)
    feeds = Feeds.merged(list(reach))
    sellers = pl.concat(catalogue.gather(partial(_sellers, feeds=feeds, parameters=parameters)))
    kinds = {period: sellers.filter(period=period) for period in GRAINS}
    counts = {period: own.height for period, own in kinds.items()}
    patterns, prepared = learn_patterns(catalogue, feeds, parameters, counts)
    overall = CatalogueTotals(
        feeds,
        SupplierOrders.of(supplier_orders(list(orders)), parameters),
        abc_classes.last_of_each_class(sellers["value"].to_numpy(), sellers["key"]),
        sellers["usual_sale"].quantile(0.95, "lower") or 0,
        fsum(sellers["monthly"].to_list()) / max(sellers.height, 1),
        {
            period: Strides.among(int(own["settled"].sum()), int(own["new"].sum()))
            for period, own in kinds.items()
        },
        patterns,
        any(choices),
    )
    return overall, prepared


def _first_look(inputs: Inputs, parameters: RunParameters) -> tuple[Feeds, OrderSums, bool]:
    orders = order_sums(item_orders(inputs.orders, parameters.suppliers))
    return feeds_of(inputs), orders, bool(has_a_choice(inputs.items, inputs.offers).any())


def _sellers(inputs: Inputs, feeds: Feeds, parameters: RunParameters) -> pl.DataFrame:
    items = inputs.items
    end = window_ends(items, feeds, parameters.as_of)
    value = abc_classes.value_sold(inputs, end, parameters)
    usual_sale = abc_classes.usual_sale(inputs, end, parameters)
    days, launch = end - history_starts(inputs, feeds) + 1, launch_days(items, feeds)
    settled, new = np.zeros((2, len(items)))  # the periods that samples can be drawn from
    for period, grain in GRAINS.items():
        own, longest = items.planned & (items.period == period), longest_history(period, parameters)
        periods = np.rint(np.minimum(days / MEAN_DAYS[period], longest))
        settled += (periods - grain.least_age).clip(0) * own
        launched = (launch < NEVER) & (end - launch < longest * MEAN_DAYS[period])
        new += np.minimum(periods, grain.least_age).clip(0) * (own & launched)
    key = pl.Series(items.key.tolist(), dtype=pl.String)
    columns = {"key": key, "period": items.period, "settled": settled, "new": new}
    # What other items sell too is ranked there.
    columns |= {"usual_sale": usual_sale, "value": value * ~(items.passes_on | items.is_source)}
    months = np.minimum(days, parameters.history_days) / MEAN_DAYS[MONTH]
    columns["monthly"] = columns["value"] / np.maximum(months, FEWEST_MONTHS)
    is_an_item = inputs.network.owner == np.arange(len(items))
    return pl.DataFrame(columns).filter(is_an_item & (usual_sale > 0))
