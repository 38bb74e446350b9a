"""What a chunk's sales say: of each item's past, and of the shape of its coming days."""

from collections import defaultdict
from dataclasses import dataclass, replace
from math import ceil

import numpy as np

from planner.planning.arrays import (
    NEVER,
    Columns,
    Flags,
    Floats,
    Texts,
)
from planner.planning.catalogue_totals import CatalogueTotals
from planner.planning.forecast.events import warn_of_bounds, warn_of_unlearned
from planner.planning.forecast.factors import CohortFactors, CohortPast
from planner.planning.forecast.falls import Falls
from planner.planning.forecast.features import Features, SalesSeen, Traits, features_today
from planner.planning.forecast.grains import GRAINS, launch_days, longest_history
from planner.planning.forecast.lives import Lives
from planner.planning.forecast.outlook import A_YEAR, Cycle, Outlook
from planner.planning.forecast.path import FURTHEST_SHAPED
from planner.planning.forecast.patterns import Prepared, factors_of
from planner.planning.forecast.samples import Samples, draw
from planner.planning.forecast.seasons import DRIFT, timing_error
from planner.planning.history.daily import Cohort, History
from planner.planning.history.feeds import Feeds
from planner.planning.history.statistics import DemandStatistics, warn_of_spikes, window_statistics
from planner.planning.inputs import RunParameters
from planner.planning.periods import DAY, MEAN_DAYS
from planner.planning.problems import Problems
from planner.planning.settings.definitions import ItemSettings


@dataclass(frozen=True)
class DemandFigures(Columns):
    statistics: DemandStatistics
    xyz_class: Texts
    features: Features
    sold: SalesSeen
    still_sells: Flags


def demand_figures(
    chunk: Prepared,
    settings: ItemSettings,
    history_is_set: Flags,
    days_to_cover: Floats,
    parameters: RunParameters,
    overall: CatalogueTotals,
    problems: Problems,
) -> tuple[DemandFigures, dict[int, Samples], Outlook]:
    inputs, _ = chunk
    coming = parameters.as_of + np.arange(FURTHEST_SHAPED)
    figures, order, weekdays, seasons, falls = [], [], [], [], []
    samples, timing = defaultdict(list), np.zeros(len(inputs.items))
    for factors in factors_of(chunk, overall.patterns, overall.feeds, parameters):
        cohort, rows = factors.cohort, factors.cohort.rows
        items, own, period = cohort.inputs.items, settings[rows], cohort.calendar.period
        statistics, xyz = _statistics(factors, own, parameters, overall.large_sale, problems)

        season = factors.by_season(own.seasons == "auto")
        past = factors.past(season, longest_history(period, parameters))
        history = _for_the_model(factors, past, own, history_is_set[rows], parameters)
        traits = _traits(cohort, history.width, overall.feeds)
        features, sold = features_today(history, cohort.calendar, traits, past)
        periods = np.where(items.planned, days_to_cover[rows] / MEAN_DAYS[period], history.width)
        strides = overall.sample_strides[period]
        samples[period].append(draw(history, past, period, traits, features.unit, periods, strides))

        patience = own.window_days if period == DAY else GRAINS[period].alive
        sells = (statistics.avg_daily_demand > 0) | (features.silence < patience)
        figures.append(DemandFigures(statistics, xyz, features, sold, sells & (sold.periods > 0)))
        order.append(rows)
        falls.append(factors.find_falls(season, own.seasons == "auto"))
        if factors.by_weekday is not None:
            varies = (factors.by_weekday != 1).any(axis=1)
            weekdays.append(Cycle(rows[varies], factors.by_weekday[varies], coming % 7))
        if season is not None:
            used, column = np.unique(factors.season_columns(coming), return_inverse=True)
            seasons.append(Cycle(rows, season[:, used], column))
            around = coming[: ceil(days_to_cover[rows].max()) + 2 * DRIFT] - DRIFT
            daily = season[:, factors.season_columns(around)]
            timing[rows] = timing_error(daily, days_to_cover[rows])

    reach = np.ceil(days_to_cover + settings.order_cover_days).astype(np.int64) + 1
    reach, network = np.maximum(reach, A_YEAR), inputs.network
    flows = network.demand[network.sells[network.demand.item]]
    np.maximum.at(reach, network.sales_row[flows.item], reach[flows.target])
    events = factors.events.only(factors.events.spans.last_day >= parameters.as_of)
    warn_of_unlearned(events, inputs, problems)
    days = np.arange(parameters.as_of - parameters.span, coming[-1] + 1)
    warn_of_bounds(factors.events, days, problems)
    outlook = Outlook(
        parameters.as_of, reach, weekdays, seasons, Falls.joined(falls), events, inputs.forecasts,
        timing, network, Lives.of(inputs.items, network, parameters.as_of),
    )  # fmt: skip
    return (
        DemandFigures.joined(figures)[np.argsort(np.concatenate(order))],
        {period: Samples.joined(parts) for period, parts in samples.items()},
        outlook,
    )


def _statistics(
    factors: CohortFactors,
    settings: ItemSettings,
    parameters: RunParameters,
    large_sale: float,
    problems: Problems,
) -> tuple[DemandStatistics, Texts]:
    """Of usual demand: what events added is taken out."""
    cohort, found = factors.cohort, Problems()
    width = int(parameters.span / MEAN_DAYS[cohort.calendar.period]) + 2
    usual = cohort.history.last(width)
    if factors.past_events is not None:
        usual = usual.divided_by(factors.past_events[:, -width:])
    daily = usual.by_day(cohort.calendar.last(width), parameters.span)
    period = cohort.inputs.items.period
    described = window_statistics(daily, period, settings, parameters.longest_window, found)
    history = daily.last(max(parameters.all_history_days)).limited_to(settings.history_days)
    warn_of_spikes(history, large_sale, found)
    problems.add_from(found, cohort.rows)
    return described


def _for_the_model(
    factors: CohortFactors,
    past: CohortPast,
    settings: ItemSettings,
    history_is_set: Flags,
    parameters: RunParameters,
) -> History:
    period = factors.cohort.calendar.period
    periods = np.ceil(settings.history_days / MEAN_DAYS[period])
    periods = np.where(history_is_set, periods, np.maximum(periods, GRAINS[period].history))
    history = factors.cohort.history.last(longest_history(period, parameters)).limited_to(periods)
    return replace(history, quantity=past.without_closed(history.quantity))


def _traits(cohort: Cohort, width: int, feeds: Feeds) -> Traits:
    """For a grid of the cohort's last so many periods."""
    items, calendar = cohort.inputs.items, cohort.calendar
    day = launch_days(items, feeds)
    column = np.rint((day - calendar.edges[-1]) / MEAN_DAYS[calendar.period]) + width
    unit_cost = np.where(items.unit_cost > 0, items.unit_cost, np.nan)
    return Traits(items.seed, unit_cost, np.where(day < NEVER, column, -np.inf))
