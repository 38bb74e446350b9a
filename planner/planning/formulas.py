"""The textbook formulas. Demand is in units a day, time in days, and stock in units."""

import numpy as np
import scipy

from planner.planning.arrays import TOLERANCE, Flags, Floats, Ints, ratio, tidy

DAYS_IN_A_YEAR = 365


def round_up(value: Floats, step: Floats) -> Floats:
    """Up to a multiple of the step, forgiving floating-point error.

    >>> round_up(np.array([2.01, 0.1 + 0.2]), np.array([1, 0.1]))
    array([3. , 0.3])
    """
    steps = value / step
    return tidy(np.ceil(steps - np.maximum(TOLERANCE, 1e-15 * steps)) * step)


def whole_days(days: Floats) -> Ints:
    """Goods that take a part of a day come on the next."""
    return np.ceil(tidy(days)).astype(np.int64)


def is_time_to_buy(position: Floats, reorder_point: Floats, order_up_to: Floats) -> Flags:
    return (position <= reorder_point) & (position < order_up_to)


def order_quantity(
    short: Floats, minimum: Floats, pack_size: Floats, rounding: Floats, most: Floats | None = None
) -> Floats:
    """The shortfall, raised to the minimum order and then to whole packs.

    It stays within `most`, unless the minimum or one pack is more.

    >>> order_quantity(*np.array([[7.0, 99], [20, 20], [12, 12], [1, 1], [np.nan, 50]]))
    array([24., 48.])
    """
    step, wanted = np.where(np.isnan(pack_size), rounding, pack_size), tidy(short)
    if most is not None:
        fits = np.maximum(np.floor(most / step + TOLERANCE), 1) * step
        wanted = np.where(wanted > fits, fits, wanted)
    return round_up(np.fmax(wanted, minimum), step)


def safety_factor(service_level: Floats) -> Floats:
    """z, the standard normal quantile.

    >>> safety_factor(np.array([0.95])).round(4)
    array([1.6449])
    """
    return scipy.special.ndtri(service_level)


def days_of_demand(daily_demand: Floats, safety_days: Floats) -> Floats:
    """Safety stock that lasts a number of days: d x safety days.

    >>> days_of_demand(np.array([12.0]), np.array([5.0]))
    array([60.])
    """
    return daily_demand * safety_days


def min_max(min_level: Floats, daily_demand: Floats, protection_days: Floats) -> Floats:
    """The safety stock that a chosen reorder point implies: min level - d x P.

    >>> min_max(np.array([100.0]), np.array([12.0]), np.array([5.0]))
    array([40.])
    """
    return min_level - daily_demand * protection_days


def max_average(
    max_demand: Floats,
    max_lead_time_days: Floats,
    review_days: Floats,
    daily_demand: Floats,
    protection_days: Floats,
) -> Floats:
    """Safety stock for the worst day during the worst delay: max d x max P - d x P.

    It is never negative, as it would be ahead of an event that is above any past day.

    >>> max_average(*np.array([[18.0], [7], [1], [12], [5]]))
    array([84.])
    """
    worst = max_demand * (max_lead_time_days + review_days)
    return np.maximum(worst - daily_demand * protection_days, 0)


def normal(service_level: Floats, std_demand: Floats, protection_days: Floats) -> Floats:
    """Safety stock for normal demand and a fixed lead time: z x sd x sqrt(P).

    >>> normal(np.array([0.95]), np.array([5.0]), np.array([4.0])).round(2)
    array([16.45])
    """
    return safety_factor(service_level) * std_demand * np.sqrt(protection_days)


def normal_lead_time(
    service_level: Floats,
    daily_demand: Floats,
    std_demand: Floats,
    protection_days: Floats,
    std_lead_time_days: Floats,
) -> Floats:
    """Safety stock when lead time varies too: z x sqrt(P x sd^2 + d^2 x sL^2).

    >>> normal_lead_time(*np.array([[0.95], [4], [1.5], [4], [1]])).round(2)
    array([8.22])
    """
    variance = protection_days * std_demand**2 + (daily_demand * std_lead_time_days) ** 2
    return safety_factor(service_level) * np.sqrt(variance)


def economic_order_quantity(
    yearly_demand: Floats, order_cost: Floats, holding_cost: Floats
) -> Floats:
    """The batch with the least cost of ordering and holding: sqrt(2 x D x K / h).

    The holding cost is for one unit and one year. NaN where it is 0 or missing.

    >>> economic_order_quantity(np.array([1300.0]), np.array([8.0]), np.array([0.225])).round(5)
    array([304.04678])
    """
    return np.sqrt(ratio(2 * yearly_demand * order_cost, holding_cost, np.nan))


def average_stock(reorder_point: Floats, order_up_to: Floats, lead_time_demand: Floats) -> Floats:
    """What is left when an order arrives, plus half of that order.

    >>> average_stock(np.array([80.0]), np.array([180.0]), np.array([60.0]))
    array([70.])
    """
    return np.maximum((reorder_point + order_up_to) / 2 - lead_time_demand, 0)


def carrying_cost(stock_value: Floats, holding_rate: Floats) -> Floats:
    """What holding stock costs in a year.

    >>> carrying_cost(np.array([800.0]), np.array([0.25]))
    array([200.])
    """
    return stock_value * holding_rate


def least_cost_level(lost_sale_cost: Floats, daily_holding_cost: Floats, days: Floats) -> Floats:
    """The service level at which one more unit saves what it costs to hold for so many days.

    >>> least_cost_level(*np.array([[3.0], [0.1], [10]]))
    array([0.75])
    """
    return ratio(lost_sale_cost, lost_sale_cost + daily_holding_cost * days, np.nan)


def expected_shortage(level: Floats, mean: Floats, dispersion: Floats) -> Floats:
    """The mean of the demand above a level, if it is gamma with that variance over mean.

    >>> expected_shortage(*np.array([[0.0, 2, 1], [2, 2, 3], [2, 2, 0]])).round(4)
    array([2.    , 0.7358, 2.    ])
    """
    above: Floats = _tail(1, level, mean, dispersion) - level * _tail(0, level, mean, dispersion)
    return np.maximum(above, 0)


def capped_demand(level: Floats, mean: Floats, dispersion: Floats) -> tuple[Floats, Floats]:
    """The mean and the variance of what a stock of this level sells of that same demand.

    >>> np.round(capped_demand(*np.array([[0.0, 2, 99], [2, 2, 2], [2, 2, 2]])), 4)
    array([[0.    , 1.2642, 2.    ],
           [0.    , 0.5156, 4.    ]])
    """
    sold = mean - expected_shortage(level, mean, dispersion)
    beyond = _tail(2, level, mean, dispersion) - level**2 * _tail(0, level, mean, dispersion)
    return sold, np.maximum(mean * (mean + dispersion) - beyond - sold**2, 0)


def _tail(power: int, level: Floats, mean: Floats, dispersion: Floats) -> Floats:
    """The mean of a gamma demand's power of 0, 1 or 2, counted only where it is above the level."""
    scale = np.maximum(dispersion, 1e-6 * mean + 1e-12)
    shape, point = np.maximum(mean / scale, 1e-12), np.maximum(level, 0) / scale
    whole = (1, mean, mean * (mean + dispersion))[power]
    return np.asarray(whole * scipy.special.gammaincc(shape + power, point))


def turnover(yearly_cost_of_sales: Floats, stock_value: Floats) -> Floats:
    """How many times a year the stock is sold. NaN with no stock.

    >>> turnover(np.array([6000.0]), np.array([1500.0]))
    array([4.])
    """
    return ratio(yearly_cost_of_sales, stock_value, np.nan)


def stockout_cost(daily_demand: Floats, days_out: Floats, unit_margin: Floats) -> Floats:
    """The margin on the sales that a stockout loses: d x days x margin.

    >>> stockout_cost(np.array([12.0]), np.array([3.0]), np.array([2.5]))
    array([90.])
    """
    return daily_demand * days_out * unit_margin
