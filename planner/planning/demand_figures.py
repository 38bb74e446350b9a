"""What a chunk's sales say: of each item's past, and of the shape of its coming days."""

from collections import defaultdict
from dataclasses import dataclass, replace
from math import ceil

import numpy as np

from planner.planning.arrays import Columns, Flags, Floats, Texts, texts
from planner.planning.catalogue_totals import CatalogueTotals
from planner.planning.forecast.events import Spans
from planner.planning.forecast.factors import CohortFactors, PastFactors
from planner.planning.forecast.features import Features, features_today
from planner.planning.forecast.grains import GRAINS, longest_history
from planner.planning.forecast.outlook import A_YEAR, Cycle, Outlook
from planner.planning.forecast.path import FURTHEST_SHAPED
from planner.planning.forecast.patterns import Prepared, factors_of
from planner.planning.forecast.samples import Samples, draw
from planner.planning.forecast.seasons import DRIFT, timing_error
from planner.planning.history.daily import History
from planner.planning.history.statistics import DemandStatistics, warn_of_spikes, window_statistics
from planner.planning.inputs import Inputs, RunParameters
from planner.planning.periods import DAY, MEAN_DAYS
from planner.planning.problems import Problems
from planner.planning.settings.definitions import ItemSettings


@dataclass(frozen=True)
class DemandFigures(Columns):
    statistics: DemandStatistics
    xyz_class: Texts
    features: Features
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
    figures, order, spans, weekdays, seasons = [], [], [], [], []
    samples, timing = defaultdict(list), np.zeros(len(inputs.items))
    for factors in factors_of(chunk, overall.patterns, overall.feeds, parameters):
        cohort, rows = factors.cohort, factors.cohort.rows
        items, own, period = cohort.inputs.items, settings[rows], cohort.calendar.period
        statistics, xyz = _statistics(factors, own, parameters, overall.large_sale, problems)

        season = factors.by_season(own.seasons == "auto")
        past = factors.past(season, longest_history(period, parameters))
        history = _for_the_model(factors, past, own, history_is_set[rows], parameters)
        features = features_today(history, GRAINS[period], past)
        periods = np.where(items.planned, days_to_cover[rows] / MEAN_DAYS[period], history.width)
        stride = overall.sample_strides[period]
        samples[period].append(
            draw(history, past, period, features.unit, periods, items.seed, stride)
        )

        patience = own.window_days if period == DAY else GRAINS[period].alive
        sells = (statistics.avg_daily_demand > 0) | (features.silence < patience)
        figures.append(DemandFigures(statistics, xyz, features, sells & (features.order_size > 0)))
        order.append(rows)
        ahead = factors.spans[factors.spans.last_day >= parameters.as_of]
        spans.append(replace(ahead, item=rows[ahead.item]))
        if factors.by_weekday is not None:
            weekdays.append(Cycle(rows, factors.by_weekday, coming % 7))
        if season is not None:
            used, column = np.unique(factors.season_columns(coming), return_inverse=True)
            seasons.append(Cycle(rows, season[:, used], column))
            around = coming[: ceil(days_to_cover[rows].max()) + 2 * DRIFT] - DRIFT
            daily = season[:, factors.season_columns(around)]
            timing[rows] = timing_error(daily, days_to_cover[rows])

    reach = np.ceil(days_to_cover + settings.order_cover_days).astype(np.int64) + 1
    reach = np.maximum(reach, A_YEAR)
    events = Spans.joined(spans)
    _warn_of_unlearned(events, inputs, overall.patterns.events, problems)
    return (
        DemandFigures.joined(figures)[np.argsort(np.concatenate(order))],
        {period: Samples.joined(parts) for period, parts in samples.items()},
        Outlook(parameters.as_of, reach, weekdays, seasons, events, inputs.forecasts, timing),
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
    past: PastFactors | None,
    settings: ItemSettings,
    history_is_set: Flags,
    parameters: RunParameters,
) -> History:
    period = factors.cohort.calendar.period
    periods = np.ceil(settings.history_days / MEAN_DAYS[period])
    periods = np.where(history_is_set, periods, np.maximum(periods, GRAINS[period].history))
    history = factors.cohort.history.last(longest_history(period, parameters)).limited_to(periods)
    if past is None:
        return history
    return replace(history, quantity=history.quantity * (past.whole > 0))


def _warn_of_unlearned(events: Spans, inputs: Inputs, sums: Floats, problems: Problems) -> None:
    blank = events[~events.given]
    unlearned = blank[sums[blank.name, 1] == 0]
    name = texts(len(inputs.items), "")
    name[unlearned.item] = inputs.events["name"].to_numpy()[unlearned.event]
    words = "the event {} has no factor, and no past sales to learn one from, so it counts as 1"
    problems.add("event_not_learned", name != "", words, name)
