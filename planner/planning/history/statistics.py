"""The rolling statistics of daily demand."""

from dataclasses import dataclass

import numpy as np

from planner.planning.arrays import (
    TOLERANCE,
    Columns,
    Flags,
    Floats,
    Ints,
    Texts,
    count_in_rows,
    ratio,
    row_sums,
    weekly_sums,
)
from planner.planning.history.daily import History
from planner.planning.periods import DAY
from planner.planning.problems import Problems, dates
from planner.planning.settings.definitions import ItemSettings

FEW_DAYS = 14
LEAST_PERIODS = 12


@dataclass(frozen=True)
class DemandStatistics(Columns):
    demand_days: Ints
    avg_daily_demand: Floats
    std_daily_demand: Floats
    max_daily_demand: Floats


def window_statistics(
    history: History, period: Ints, settings: ItemSettings, longest_window: int, problems: Problems
) -> tuple[DemandStatistics, Texts]:
    """The statistics of each item's window, and its XYZ class."""
    window = history.last(longest_window).limited_to(settings.window_days)
    statistics = _describe(window.quantity, window.usable)
    xyz = _xyz_classes(window, settings.window_days)

    # Few items need more than their last days, so only those pay for the whole grid.
    reached_back = np.zeros(len(history), dtype=bool)
    rows = (period != DAY) | (statistics.demand_days == 0)
    if rows.any():
        part = history[rows]
        day, first, last = part.periods(period[rows])
        in_window = part.end[:, None] - first < settings.window_days[rows, None]
        periods = (in_window & (day == last)).sum(axis=1)
        periods = np.where(period[rows] == DAY, periods, np.maximum(periods, LEAST_PERIODS))
        stretched = _last_periods(day == last, periods)
        used = part.usable & stretched
        earlier = part.usable & (part.end[:, None] - first < settings.history_days[rows, None])
        reached_back[rows] = ~used.any(axis=1) & earlier.any(axis=1)
        earlier &= _last_periods(earlier & (day == last), periods)
        used = np.where(reached_back[rows, None], earlier, used)
        lengths = (last - first + 1) * (day == last)
        statistics.overwrite(rows, _describe(part.quantity * used, used, lengths))
        xyz[rows] = _xyz_classes(part.limited_to(stretched.sum(axis=1)), stretched.sum(axis=1))

    words = "out of stock or excluded on every day of the window: demand is taken from before it"
    problems.add("no_usable_days", reached_back, words)
    days = statistics.demand_days
    problems.add("short_history", days == 0, "no usable day of demand history")
    words = f"short history: demand rests on {{}} of the {FEW_DAYS} or more days that it needs"
    problems.add("short_history", (days > 0) & (days < FEW_DAYS), words, days)
    return statistics, xyz


def _last_periods(period_ends: Flags, periods: Ints) -> Flags:
    ends_from_here = np.cumsum(period_ends[:, ::-1], axis=1)[:, ::-1]
    return ends_from_here <= periods[:, None]


def _describe(quantity: Floats, used: Flags, lengths: Ints | None = None) -> DemandStatistics:
    """`lengths` holds each period's number of days in its last cell, and 0 in the others."""
    days = count_in_rows(used)
    mean, deviation = _mean_and_deviation(quantity, used)
    if lengths is not None:
        periods = used & (lengths > 0)
        _, between_periods = _mean_and_deviation(quantity * lengths, periods)
        deviation = between_periods * np.sqrt(ratio(periods.sum(axis=1), days))
    return DemandStatistics(days, mean, deviation, quantity.max(axis=1))


def _mean_and_deviation(values: Floats, used: Flags) -> tuple[Floats, Floats]:
    """Of each row's used cells; the others hold 0. The deviation is the sample one."""
    count = count_in_rows(used)
    mean = ratio(row_sums(values), count)
    distance = values - mean[:, None]
    np.copyto(distance, 0, where=~used)
    deviation = np.sqrt(ratio(np.vecdot(distance, distance), count - 1))
    return mean, np.where(deviation > 1e-12 * mean, deviation, 0)


def _xyz_classes(window: History, window_days: Ints | Floats) -> Texts:
    """By the variation of whole weeks. A week with days left out counts by its other days."""
    weeks = window.width // 7
    if weeks < 2:
        return np.full(len(window), "")
    window = window.last(7 * weeks)
    days = weekly_sums(window.usable)
    whole = window.within(np.minimum(window_days, window.end - window.start + 1))[:, ::7]
    used = whole & (days > 0)
    rates = ratio(weekly_sums(window.quantity), days) * used
    mean, deviation = _mean_and_deviation(rates, used)
    variation = ratio(deviation, mean) - TOLERANCE
    unknown = (count_in_rows(used) < 2) | (mean == 0)
    return np.select([unknown, variation <= 0.5, variation <= 1], ["", "X", "Y"], "Z")


def warn_of_spikes(history: History, large_sale: float, problems: Problems) -> None:
    """One day that dwarfs the item's others, or, if it has hardly any, the catalogue's."""
    quantity = history.quantity
    peak, others = quantity.max(axis=1), count_in_rows(quantity > 0) - 1
    usual = ratio(row_sums(quantity) - peak, others)
    spike = (peak > 0) & (peak >= 10 * np.where(others >= 3, usual, np.maximum(usual, large_sale)))
    spike[spike] = count_in_rows(5 * quantity[spike] > peak[spike, None]) == 1
    day = history.end - history.width + 1
    day[spike] += quantity[spike].argmax(axis=1)
    words = "a one-off spike of {} on {}: exclude that day if it will not come again"
    problems.add("demand_spike", spike, words, peak, dates(day))
