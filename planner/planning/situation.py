"""From a chunk's figures to its situation on the run's date."""

from collections.abc import Mapping
from dataclasses import dataclass

from planner.planning.actions.action import Situation
from planner.planning.actions.arrival import sized_for_arrival
from planner.planning.actions.expiry import Expiring, without_expiring
from planner.planning.actions.hubs import Routes
from planner.planning.actions.kits import KitCover
from planner.planning.actions.linked_orders import with_linked_orders
from planner.planning.arrays import Floats
from planner.planning.inputs import RunParameters
from planner.planning.item_figures import ChunkFigures
from planner.planning.levels import calibrated, pooling
from planner.planning.levels.all_methods import Sized, levels_of, loses_sales
from planner.planning.levels.unused_settings import warn_of_settings
from planner.planning.network.launches import warn_of_nothing_to_borrow
from planner.planning.problems import Problems
from planner.planning.supply.lead_times import protection_days


@dataclass(frozen=True)
class Ready:
    """A chunk whose methods are chosen, with its part in each pooled fill rate."""

    chunk: ChunkFigures
    steps: pooling.Steps | None
    curves: dict[float, pooling.Curve]


@dataclass(frozen=True)
class Today:
    """The situation, and the steps that led to it."""

    now: Situation
    chunk: ChunkFigures
    sized: Sized
    loose: Situation  # before kits and their orders were counted for their parts
    kits: KitCover
    expiring: Expiring
    too_late: Floats  # see actions/arrival.py


def situation_of(
    ready: Ready,
    models: calibrated.Models,
    cutoffs: Mapping[float, pooling.Cutoff],
    parameters: RunParameters,
    problems: Problems,
) -> Today:
    chunk, figures = ready.chunk, ready.chunk.figures
    items, settings = figures.items, figures.settings
    sized = levels_of(chunk, models, ready.steps, cutoffs, parameters, problems)
    _warn_of_levels(chunk, sized, problems)

    path, promises = sized.coming.path, sized.promises
    days = protection_days(figures.lead, settings)
    most = Routes.of(items).sold_in_sources_days(path, days) + promises.for_sources(0, len(items))
    dated = promises.on_top.everywhere
    as_counted = Situation(
        items, settings, path.plus(dated), sized.levels, figures.stock, chunk.open_orders,
        parameters.as_of, figures.lead, chunk.offers, parameters.suppliers, chunk.network, most,
        dated=dated, held_back=promises.held_back(0, len(items)),
    )  # fmt: skip
    loose, expiring = without_expiring(as_counted, chunk.lots)

    kits, already_lower = KitCover.of(loose), sized.columns["lost_before_arrival"] > 0
    now = kits.counted_in(with_linked_orders(loose))
    may_be_lower = loses_sales(figures, parameters.change) & ~already_lower
    now, too_late = sized_for_arrival(now, sized, may_be_lower)
    now = kits.left_out_of_orders(now, loose.stock)
    return Today(now, chunk, sized, loose, kits, expiring, too_late)


def _warn_of_levels(chunk: ChunkFigures, sized: Sized, problems: Problems) -> None:
    figures, items = chunk.figures, chunk.figures.items
    warn_of_settings(
        figures.method, sized.levels, items.unit_cost, figures.settings, chunk.origins, problems
    )
    stopped = ~figures.still_sells & (figures.features.order_size > 0)
    words = "it sold earlier but not lately, so no stock is planned"
    problems.add("no_recent_sales", figures.calibrated & stopped, words)
    warn_of_nothing_to_borrow(items, sized.coming.path.rate, problems)
