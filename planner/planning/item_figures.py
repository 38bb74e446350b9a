"""Boil a chunk's records down to one row for each item."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from planner.planning.arrays import Columns, Days, Flags, Texts
from planner.planning.catalogue_totals import CatalogueTotals
from planner.planning.demand_figures import demand_figures
from planner.planning.flows import Network
from planner.planning.forecast.features import Features, Horizon, SalesSeen
from planner.planning.forecast.outlook import Outlook
from planner.planning.forecast.patterns import Prepared
from planner.planning.forecast.samples import Samples
from planner.planning.history import abc_classes, feeds
from planner.planning.history.statistics import DemandStatistics
from planner.planning.inputs import CustomerOrders, Items, Lots, Offers, RunParameters
from planner.planning.network import joining
from planner.planning.network.link_warnings import warn_of_links
from planner.planning.network.unusable_places import warn_of_stock_set_aside
from planner.planning.problems import Problems
from planner.planning.settings.definitions import ItemSettings
from planner.planning.settings.inheritance import Origins, inherit
from planner.planning.supply.lead_times import LeadTimes, lead_times, protection_days
from planner.planning.supply.lots import lots_today
from planner.planning.supply.orders import Bought, OpenOrders, bought_before, open_orders
from planner.planning.supply.payments import Unpaid, unpaid
from planner.planning.supply.price_warnings import warn_of_prices
from planner.planning.supply.stock import Stock, stock_today


@dataclass(frozen=True)
class ItemFigures(Columns):
    items: Items
    settings: ItemSettings
    method: Texts  # as asked for, until the methods are chosen
    abc_class: Texts
    xyz_class: Texts
    window_end: Days
    demand: DemandStatistics
    features: Features
    sold: SalesSeen
    bought: Bought
    still_sells: Flags
    horizon: Horizon  # the days to cover, or one period if that is longer
    lead: LeadTimes
    stock: Stock
    has_own_level: Flags  # its service level is set for its location
    too_young: Flags  # for the model, once the methods are chosen

    @property
    def calibrated(self) -> Flags:
        return self.items.planned & ~self.items.passes_on & np.equal(self.method, "calibrated")


@dataclass(frozen=True)
class ChunkFigures:
    figures: ItemFigures
    samples: Mapping[int, Samples]  # for each kind of period
    outlook: Outlook
    event_names: pl.Series
    open_orders: OpenOrders
    offers: Offers
    customer_orders: CustomerOrders
    lots: Lots
    unpaid: Unpaid
    origins: Origins
    problems: pl.DataFrame
    usual_month: float  # as in CatalogueTotals
    unrated: set[str]  # the currencies that its items need a rate for

    @property
    def network(self) -> Network:
        return self.outlook.network


def with_hubs_out_of_pools(settings: ItemSettings, items: Items) -> ItemSettings:
    """A hub's units are its shops' too, so in their pool they would count twice."""
    apart = items.is_source & (settings.service_measure == "pooled_fill_rate")
    return settings.changed(apart, {"service_measure": "fill_rate"})


def figures_of(
    chunk: Prepared, parameters: RunParameters, overall: CatalogueTotals
) -> ChunkFigures:
    inputs, _ = chunk
    items, as_of, problems = inputs.items, parameters.as_of, Problems()
    end = feeds.window_ends(items, overall.feeds, as_of)
    value = abc_classes.value_sold(inputs, end, parameters)
    owner = inputs.network.owner  # a row of own sales is planned like the item that it is for
    abc = abc_classes.abc_classes(value, items.key, overall.last_of_each_class)[owner]
    settings, origins = inherit(items, abc, inputs.policies, parameters.change)
    feeds.warn_of_late_feeds(inputs, overall.feeds, end, settings.window_days, as_of, problems)

    gap = parameters.suppliers.longest_gap(items.bought_from)
    settings = with_hubs_out_of_pools(settings, items)
    settings = replace(settings, review_days=np.fmax(settings.review_days, gap))
    lead = lead_times(inputs, settings, overall.suppliers, parameters, problems)
    if inputs.linked:
        settings, lead = settings[owner], lead[owner]
    days, history_is_set = protection_days(lead, settings), origins.rank("history_days")[owner] > 0
    past, samples, outlook = demand_figures(
        chunk, settings, history_is_set, days, parameters, overall, problems
    )
    orders = open_orders(
        inputs, lead.avg_lead_time_days, settings.max_overdue_days, as_of, problems
    )
    stock = stock_today(inputs, orders, as_of, problems)
    unrated = warn_of_prices(inputs, parameters.suppliers, problems)
    joining.warn_of_records_apart(inputs, problems)
    warn_of_stock_set_aside(items, problems)
    warn_of_links(inputs, end, problems)

    horizon = outlook.horizon(days, items.period)
    figures = ItemFigures(
        items, settings, settings.method, abc, past.xyz_class, end, past.statistics, past.features,
        past.sold, bought_before(inputs), past.still_sells, horizon, lead, stock,
        origins.is_of_location("service_level"), np.zeros(len(items), dtype=bool),
    )  # fmt: skip
    names = inputs.events["name"]
    return ChunkFigures(
        figures, samples, outlook, names, orders, inputs.offers, inputs.customer_orders,
        lots_today(inputs, stock, as_of), unpaid(inputs, lead, settings, stock, parameters),
        origins, problems.frame(), overall.usual_month, unrated,
    )  # fmt: skip
