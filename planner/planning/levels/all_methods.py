"""A chunk's levels, each item's by its own method and measure of service."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from planner.planning import formulas
from planner.planning.arrays import Flags, Floats, ratio
from planner.planning.forecast.outlook import Expected
from planner.planning.forecast.path import DemandPath
from planner.planning.inputs import Change, RunParameters
from planner.planning.item_figures import ChunkFigures, ItemFigures
from planner.planning.levels import calibrated, least_cost, pooling
from planner.planning.levels.claims import Promises
from planner.planning.levels.known_demand import promises_of
from planner.planning.levels.levels import Claimed, Levels, formula_safety_stock, set_levels
from planner.planning.problems import Problems
from planner.planning.settings.methods import TEXTBOOK
from planner.planning.supply.lead_times import protection_days
from planner.planning.supply.stock import in_stocked_kits


@dataclass(frozen=True)
class Sized:
    coming: Expected
    promises: Promises
    claimed: Claimed | None
    in_batches: DemandPath
    levels: Levels
    columns: dict[str, Floats]  # of the plan, that say how the levels came about


def levels_of(
    chunk: ChunkFigures,
    models: calibrated.Models,
    steps: pooling.Steps | None,
    cutoffs: Mapping[float, pooling.Cutoff],
    parameters: RunParameters,
    problems: Problems,
) -> Sized:
    figures, change = chunk.figures, parameters.change
    items, lead, rows = figures.items, figures.lead, calibrated.needs_forecast(figures)
    coming, expected = calibrated.forecast(figures, chunk.outlook, models)
    path = coming.path

    def of_all(values: Floats, otherwise: Floats | float = np.nan) -> Floats:
        column = np.zeros(len(figures)) + otherwise
        column[rows] = values
        return column

    in_kits = in_stocked_kits(items, figures.stock, chunk.network)
    sees_stock = loses_sales(figures, change) & ~items.is_source & ~in_kits
    cheapest = least_cost.cheapest_levels(figures, path, sees_stock, problems)
    with_shops = expected.service_measure == "with_shops"
    level = np.where(with_shops, expected.service_level, cheapest.service_level[rows])
    expected = replace(expected, service_level=level)
    settings = replace(figures.settings, service_level=of_all(level, cheapest.service_level))

    less = _lost_before_arrival(chunk, path, expected, rows, cheapest.each_review, parameters.as_of)
    points = calibrated.reorder_points(expected, steps, cutoffs) - less[rows]
    days = protection_days(lead, settings)
    method = np.where(figures.method == "calibrated", TEXTBOOK, figures.method)
    by_formula = formula_safety_stock(method, path.mean(days), figures.demand, lead, settings)
    raw = of_all(points - path.over(days)[rows], by_formula)
    promises = promises_of(chunk, coming, parameters)
    claimed = promises.claimed(0, days) if len(promises.items) else None
    in_batches = promises.without_peaks(path)
    levels = set_levels(path, raw, lead, items.unit_cost, settings, claimed, in_batches)
    levels = levels.without(items.passes_on)

    low, high = (expected.level_at(np.full(len(expected), end)) for end in calibrated.USUAL_ENDS)
    columns = {
        "service_level": settings.service_level,
        "lead_time_demand_low": of_all(low),
        "lead_time_demand_high": of_all(high),
        "source_shortfall": of_all(expected.source_shortfall, 0),
        "lost_sale_cost": least_cost.lost_sale_cost(figures),
        "surplus_days": np.where(of_all(with_shops * 1.0, 0), np.nan, cheapest.surplus_days),
        "lost_before_arrival": less,
        "demand_dispersion": of_all(
            (1 + expected.to_cover.phi) * expected.unit, _dispersion(figures)
        ).round(4),
    }
    columns |= calibrated.causes(figures, models, chunk.network.is_a_sum)
    if change.with_unserved and not np.isnan(columns["lost_sale_cost"]).all():
        exact = expected.shortfall().unserved(levels.reorder_point[rows] / expected.unit)
        columns["unserved"] = of_all(
            exact, _unserved(figures, levels, columns["demand_dispersion"])
        )
    elif change.with_unserved:
        columns["unserved"] = np.full(len(figures), np.nan)
    return Sized(coming, promises, claimed, in_batches, levels, columns)


def loses_sales(figures: ItemFigures, change: Change) -> Flags:
    """The items whose levels may follow today's stock, as what that cannot serve is not owed."""
    counted = ~np.isnan(figures.stock.on_hand) & (not change.for_the_long_run)
    return calibrated.needs_forecast(figures) & counted & ~figures.stock.takes_back_orders


def _lost_before_arrival(
    chunk: ChunkFigures,
    path: DemandPath,
    expected: calibrated.Forecast,
    forecast: Flags,
    rows: Flags,
    as_of: int,
) -> Floats:
    less = np.zeros(len(rows))
    if rows.any():
        coming = least_cost.last_arrivals(chunk.open_orders, len(rows), as_of)[rows]
        less[rows] = least_cost.lost_before_arrival(
            expected[rows[forecast]], chunk.figures[rows], path[rows], coming
        )
    return less


def _dispersion(figures: ItemFigures) -> Floats:
    """As the textbook has it."""
    demand, days = figures.demand, protection_days(figures.lead, figures.settings)
    by_lead_time = ratio(demand.avg_daily_demand * figures.lead.std_lead_time_days**2, days)
    return ratio(demand.std_daily_demand**2, demand.avg_daily_demand) + by_lead_time


def _unserved(figures: ItemFigures, levels: Levels, dispersion: Floats) -> Floats:
    """Roughly, the share of units: what one order's cycle lacks, over what it is asked for."""
    daily, review = levels.expected_daily_demand, figures.settings.review_days
    at_the_end = formulas.expected_shortage(
        levels.reorder_point, levels.lead_time_demand, dispersion
    )
    on_arrival = formulas.expected_shortage(
        levels.order_up_to, levels.lead_time_demand - daily * review, dispersion
    )
    asked = np.maximum(levels.order_up_to - levels.reorder_point, daily * np.maximum(review, 1))
    return ratio(at_the_end - on_arrival, asked).clip(0, 1)
