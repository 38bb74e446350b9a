"""Plan a few families again, by what a run has learned from the whole catalogue."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

from planner.errors import Conflict
from planner.planning.catalogue_totals import CatalogueTotals
from planner.planning.chunks import Chunks
from planner.planning.forecast.patterns import look_again
from planner.planning.history.feeds import Feeds, feeds_of
from planner.planning.inputs import Inputs, RunParameters
from planner.planning.item_figures import figures_of
from planner.planning.levels import pooling
from planner.planning.levels.calibrated import Models
from planner.planning.periods import DAY
from planner.planning.pipeline import FittedCatalogue, by_best_routes
from planner.planning.plan import Plan


class NeedsFullRun(Conflict):
    """Its argument says why, as the end of a sentence."""

    def __str__(self) -> str:
        return f"A full run is needed, since {self.args[0]}."


@dataclass(frozen=True)
class Knowledge:
    """All that the plan of one family takes from the others."""

    overall: CatalogueTotals
    models: Models
    cutoffs: Mapping[float, pooling.Cutoff]
    typical_cost: float
    all_history_days: tuple[int, ...]

    @classmethod
    def of(cls, fitted: FittedCatalogue, cutoffs: Mapping[float, pooling.Cutoff]) -> Self:
        known = fitted.parameters
        return cls(
            fitted.overall, fitted.models, cutoffs, known.typical_cost, known.all_history_days
        )


def plan_again(families: Chunks[Inputs], parameters: RunParameters, known: Knowledge) -> list[Plan]:
    """With each supplier that has a minimum value, they must hold all of its items."""
    overall, parameters = known.overall, replace(parameters, typical_cost=known.typical_cost)
    if parameters.all_history_days != known.all_history_days:
        raise NeedsFullRun("the setting history_days has another value")
    if parameters.learned_events != overall.patterns.event_names:
        raise NeedsFullRun("the events whose effect is to be learned have changed")
    families.gather(partial(_check_is_known, known=known))

    look = partial(look_again, learned=overall.patterns, feeds=overall.feeds, parameters=parameters)
    describe = partial(figures_of, parameters=parameters, overall=overall)
    choose = partial(by_best_routes, describe=describe, models=known.models, parameters=parameters)
    prepared = families.map(look)
    figures = prepared.beside(prepared.map(describe)).map(choose)
    ready = FittedCatalogue(figures, overall, known.models, parameters, warnings=[]).ready()
    if ready.cutoffs.keys() - known.cutoffs.keys():
        raise NeedsFullRun("there is a new pooled fill rate")
    return replace(ready, cutoffs=known.cutoffs).plan_ahead(lambda plan: plan)


def _check_is_known(inputs: Inputs, known: Knowledge) -> None:
    items, feeds = inputs.items, known.overall.feeds
    if Feeds.merged([feeds, feeds_of(inputs)]) != feeds:
        raise NeedsFullRun("there are sales of a new day, location or source")
    with_daily_sales = set(items.location_id[items.period == DAY].tolist())
    is_new_location = with_daily_sales - known.overall.patterns.weekdays.keys()
    if is_new_location or set(items.period.tolist()) - known.models.keys():
        raise NeedsFullRun("there is a new location, or a new kind of sales")
