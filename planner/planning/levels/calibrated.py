"""Each calibrated item's coming demand, and the reorder point that serves it as asked."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import scipy

from planner.planning.arrays import Columns, Flags, Floats, Texts, ratio
from planner.planning.forecast.distribution import NegativeBinomial
from planner.planning.forecast.grains import GRAINS, least_ages
from planner.planning.forecast.model import Model
from planner.planning.forecast.outlook import Expected, Outlook, Rates
from planner.planning.forecast.path import DemandPath
from planner.planning.forecast.recalibration import Recalibration
from planner.planning.formulas import round_up, safety_factor
from planner.planning.item_figures import ItemFigures
from planner.planning.levels import pooling
from planner.planning.levels.echelons import Echelon, split_safety_stock
from planner.planning.levels.fill_rate import Shortfall, positions_after_review, tabulate
from planner.planning.levels.levels import batch
from planner.planning.periods import DAY, MEAN_DAYS, of_each
from planner.planning.supply.lead_times import protection_days

USUAL_RANGE = 0.8  # the share of lead times whose demand lies within the range that is shown
USUAL_ENDS = (1 - USUAL_RANGE) / 2, (1 + USUAL_RANGE) / 2

Models = Mapping[int, Model]
"""For each kind of period."""


@dataclass(frozen=True)
class Forecast(Columns):
    daily_demand: Floats  # in the user's units
    unit: Floats
    to_cover: NegativeBinomial
    # An order's stock is all there is between these two times: its arrival, and the next one's.
    until_arrival: NegativeBinomial
    until_next: NegativeBinomial
    between_reviews: NegativeBinomial  # nil where one can order on any day
    recalibration: Recalibration
    batch: Floats  # in `unit`s
    service_level: Floats
    service_measure: Texts
    source_shortfall: Floats  # what its source is expected to lack of its part, in the user's units
    given_point: Floats  # in `unit`s, where it is chosen together with those of its shops

    def shortfall(self) -> Shortfall:
        positions = positions_after_review(self.between_reviews, self.batch)
        return tabulate(self.until_arrival, self.until_next, self.recalibration, positions)

    def level_at(self, share: Floats) -> Floats:
        """What demand over the days to cover stays within, in that share of cases."""
        return self.to_cover.quantile(self.recalibration.model_risk(1 - share)) * self.unit


def too_young(figures: ItemFigures, models: Models) -> Flags:
    """With little history of its own, and no other new items to go by."""
    young = figures.features.age < least_ages(figures.items.period)
    for period, model in models.items():
        if model.knows_new_items:
            young &= ~((figures.items.period == period) & figures.features.is_new(GRAINS[period]))
    return young


def is_modelled(figures: ItemFigures) -> Flags:
    """Demand that never varies, or that has stopped, is planned from its plain mean."""
    demand, items = figures.demand, figures.items
    constant: Flags = (demand.avg_daily_demand > 0) & (demand.std_daily_demand == 0)
    constant &= (figures.features.age >= least_ages(items.period)) | figures.too_young
    asked: Flags = (
        np.equal(figures.method, "calibrated") & items.active & (items.role != "replaced")
    )
    return asked & figures.still_sells & ~constant


def needs_forecast(figures: ItemFigures) -> Flags:
    """Those of the modelled items that keep stock."""
    return is_modelled(figures) & figures.calibrated


def _plain_rate(figures: ItemFigures) -> Floats:
    """The window's mean. For an item that is too young, without what a few sales exaggerate.

    Its one-offs are cut down, and a lone sale counts as a month's, or two as a fortnight's each.
    """
    features, grain = figures.features, GRAINS[DAY]
    usual = ratio(features.quantity[:, -1], features.quantity[:, -1] + features.one_offs, 1)
    few = (figures.items.period == DAY) & (figures.sold.periods < grain.recurrences)
    spread = np.where(few, np.minimum(features.age * figures.sold.periods / grain.least_age, 1), 1)
    doubted = figures.too_young & (
        (figures.settings.method == "auto") | (figures.method == "calibrated")
    )
    return figures.demand.avg_daily_demand * np.where(doubted, usual * spread, 1)


def forecast(figures: ItemFigures, outlook: Outlook, models: Models) -> tuple[Expected, Forecast]:
    """Every item's path, and the forecast of those that need one."""
    learns, stocked = is_modelled(figures), needs_forecast(figures)
    rate, tables = _plain_rate(figures), list[Floats]()
    phi, correction, table = np.zeros(len(rate)), np.ones(len(rate)), np.full(len(rate), -1)
    for period, model in models.items():
        rows = learns & (figures.items.period == period)
        features, horizon = figures.features[rows], figures.horizon[rows]
        counts = model.predict(features, horizon)
        # What the model makes of the lift ahead holds only for the days to cover.
        usual = counts.mean
        if (horizon.learned != features.lately).any():
            usual = model.predict(features, replace(horizon, learned=features.lately)).mean
        rate[rows] = usual / horizon.exposure / MEAN_DAYS[period] * features.unit
        phi[rows], correction[rows] = counts.phi, ratio(counts.mean, usual, 1)
        if model.fit:
            table[rows] = len(tables) + model.fit.band_of(counts)
            tables += list(model.fit.model_risks)
    correction[outlook.has_own_forecast()] = 1
    demand, own = outlook.expected(Rates(rate, learns)), figures[stocked]
    days = protection_days(figures.lead, figures.settings)
    phi += demand.path.over(days) / figures.features.unit * outlook.timing_error**2
    recalibration = Recalibration(tables, table[stocked])
    found = _along(demand.path[stocked], correction[stocked], phi[stocked], own, recalibration)
    return demand, _with_sources(found, own) if own.items.source_id.any() else found


def causes(figures: ItemFigures, models: Models, is_a_sum: Flags) -> dict[str, Floats]:
    """The plan's columns that lead from an item's own sales to its rate. NaN where they don't."""
    learns, cut_off = is_modelled(figures) & ~is_a_sum, figures.sold.one_offs * ~is_a_sum
    names = ("own_daily_demand", "one_offs_factor", "newness_factor")
    columns = {name: np.full(len(figures), np.nan) for name in names}
    for period, model in models.items():
        rows = learns & (figures.items.period == period)
        features = figures.features[rows]
        own = model.blend(features) * features.unit / MEAN_DAYS[period]
        columns["own_daily_demand"][rows] = own
        for cause, factor in model.effects(features, figures.horizon[rows]).items():
            columns[f"{cause}_factor"][rows] = np.where(factor.round(2) == 1, np.nan, factor)
    is_cut = (learns | figures.too_young) & (cut_off > 0)
    columns["one_off_units"] = np.where(is_cut, cut_off, np.nan)
    return {name: column.round(4) for name, column in columns.items()}


def _with_sources(expected: Forecast, figures: ItemFigures) -> Forecast:
    items, unit = figures.items, expected.unit
    source = np.where(np.isin(items.source_id, items.item_id), items.row_of(items.source_id), -1)
    echelon = Echelon(
        source,
        may_hold_less=~figures.has_own_level,
        rate=expected.daily_demand,
        variance=(expected.to_cover.deviation * unit) ** 2,
        review_days=figures.settings.review_days,
        safety_factor=safety_factor(expected.service_level),
    )
    split = split_safety_stock(echelon)
    to_cover, until_arrival, until_next = (
        counts.plus(split.mean / unit, split.variance / unit**2)
        for counts in (expected.to_cover, expected.until_arrival, expected.until_next)
    )
    chosen = ~np.isnan(split.factor)
    return replace(
        expected,
        to_cover=to_cover,
        until_arrival=until_arrival,
        until_next=until_next,
        service_level=np.where(
            chosen, scipy.special.ndtr(split.factor).round(2), expected.service_level
        ),
        service_measure=np.where(chosen, "with_shops", expected.service_measure),
        source_shortfall=split.mean,
        given_point=np.ceil(
            to_cover.mean - split.not_yet_asked / unit + split.factor * to_cover.deviation
        ),
    )


def _along(
    path: DemandPath,
    correction: Floats,
    phi: Floats,
    figures: ItemFigures,
    recalibration: Recalibration,
) -> Forecast:
    settings, lead, unit = figures.settings, figures.lead, figures.features.unit
    days = protection_days(lead, settings)
    daily_demand, whole_days = path.mean(days), np.maximum(days, 1)
    daily = daily_demand * correction / unit
    spread = phi + daily * lead.std_lead_time_days**2 / whole_days
    to_cover = NegativeBinomial(daily * days, spread)
    until_arrival = NegativeBinomial(to_cover.mean.copy(), spread.copy())
    until_next = NegativeBinomial(daily * whole_days, spread).stretched((days + 1) / whole_days)

    reviewed = settings.review_days >= 1
    early = ratio(path.over(days - settings.review_days), path.over(days))
    early = np.clip(early, 1e-6, 1 - 1 / (whole_days + 1))
    until_arrival.overwrite(reviewed, to_cover.stretched(early)[reviewed])
    until_next.overwrite(reviewed, to_cover[reviewed])

    units = round_up(batch(path, days, figures.items.unit_cost, settings), settings.rounding)
    return Forecast(
        daily_demand,
        unit,
        to_cover,
        until_arrival,
        until_next,
        NegativeBinomial(daily * settings.review_days * reviewed, phi),
        recalibration,
        units / unit,
        settings.service_level,
        settings.service_measure,
        np.zeros(len(unit)),
        np.full(len(unit), np.nan),
    )


def pools(
    figures: ItemFigures, outlook: Outlook, models: Models, typical_cost: float
) -> tuple[pooling.Steps | None, dict[float, pooling.Curve]]:
    """The steps of the items that are forecast and pooled, and the curve of each pool."""
    pooled = figures.calibrated & (figures.settings.service_measure == "pooled_fill_rate")
    if not pooled.any():
        return None, {}
    demand, expected = forecast(figures, outlook, models)
    path, learns, levels = demand.path, needs_forecast(figures), figures.settings.service_level
    expected, unit_cost = expected[pooled[learns]], figures.items.unit_cost[pooled & learns]
    # An item that costs nothing would get stock without end.
    cost = np.where(unit_cost > 0, unit_cost, typical_cost or 1) * expected.unit
    cost *= _lingering(figures, outlook, path)[pooled & learns]
    steps = pooling.cut_into_steps(expected.shortfall(), expected.daily_demand, cost)
    daily_demand = path.mean(protection_days(figures.lead, figures.settings))
    return steps, {
        level: pooling.curve(
            steps[expected.service_level == level], daily_demand[pooled & (levels == level)]
        )
        for level in np.unique(levels[pooled]).tolist()
    }


def _lingering(figures: ItemFigures, outlook: Outlook, path: DemandPath) -> Floats:
    days = of_each(figures.items.period, MEAN_DAYS)
    long_run = figures.features.quantity[:, -1] * figures.features.unit / days
    times = pooling.lingering(path.rate, long_run)
    times[outlook.has_own_forecast()] = 1  # the user's own forecast is no passing spell
    return times


def reorder_points(
    expected: Forecast, steps: pooling.Steps | None, cutoffs: Mapping[float, pooling.Cutoff]
) -> Floats:
    level, measure = expected.service_level, expected.service_measure
    points = expected.given_point * expected.unit
    rows = np.isin(measure, ("cycle", "least_cost"))
    points[rows] = expected[rows].level_at(level[rows])
    if (rows := measure == "fill_rate").any():
        points[rows] = (
            expected[rows].shortfall().reorder_point(1 - level[rows]) * expected.unit[rows]
        )
    pooled = np.flatnonzero(measure == "pooled_fill_rate")
    for pool in np.unique(level[pooled]).tolist():
        assert steps is not None
        members = level[pooled] == pool
        shared = pooling.reorder_points(steps[members], cutoffs[pool])
        points[pooled[members]] = shared * expected.unit[pooled[members]]
    return points
