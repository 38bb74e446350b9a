"""Plan a whole catalogue, a chunk at a time. Only small summaries pass between the chunks."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from operator import attrgetter
from typing import Any, TypeVar

import numpy as np
import polars as pl

from planner.planning import top_ups
from planner.planning.actions.choosing import better_routes
from planner.planning.arrays import as_date
from planner.planning.catalogue_totals import CatalogueTotals, total_up
from planner.planning.chunks import Chunks
from planner.planning.forecast.fitting import fit_model
from planner.planning.forecast.model import Model
from planner.planning.forecast.patterns import Prepared
from planner.planning.forecast.samples import Samples, keep_lowest
from planner.planning.history.feeds import LATE_DAYS
from planner.planning.inputs import Inputs, RunParameters
from planner.planning.item_figures import ChunkFigures, figures_of
from planner.planning.levels import calibrated, pooling
from planner.planning.levels.calibrated import Models
from planner.planning.levels.levels import choose_methods
from planner.planning.periods import DAY, PERIOD_NAMES
from planner.planning.plan import Plan, plan_chunk
from planner.planning.problems import Problems
from planner.planning.settings.methods import TEXTBOOK
from planner.planning.situation import Ready, situation_of
from planner.planning.supply.offers import as_their_sources_buy, has_a_choice, take_routes
from planner.planning.supply.uncounted import Uncounted

ON_ITS_OWN = {"service_measure": "fill_rate"}

Kept = TypeVar("Kept")


@dataclass(frozen=True)
class ReadyCatalogue:
    """Each item's method is chosen, and each pooled fill rate is balanced."""

    chunks: Chunks[Ready]
    models: Models
    cutoffs: Mapping[float, pooling.Cutoff]
    parameters: RunParameters

    def plan(self) -> Chunks[Plan]:
        return self.chunks.map(partial(self._planner(), looks_ahead=False), last=True)

    def plan_ahead(self, keep: Callable[[Plan], Kept]) -> list[Kept]:
        """With the year ahead. Each plan is handed on at once, while others are still made."""
        return self.chunks.gather(partial(_plan_and_keep, plan=self._planner(), keep=keep))

    def _planner(self) -> Callable[..., Plan]:
        """What plans one chunk, once the top-ups have been chosen among all."""
        parameters, chosen = self.parameters, top_ups.NO_TOP_UPS
        known: dict[str, Any] = {
            "models": self.models,
            "cutoffs": self.cutoffs,
            "parameters": parameters,
        }
        if parameters.suppliers.has_minimums and not parameters.change.for_the_long_run:
            chosen = top_ups.choose(pl.concat(self.chunks.gather(partial(_candidates, **known))))
        return partial(plan_chunk, **known, chosen=chosen)


@dataclass(frozen=True)
class FittedCatalogue:
    """All that history says, which neither the method nor the service level changes."""

    figures: Chunks[ChunkFigures]
    overall: CatalogueTotals
    models: Models
    parameters: RunParameters
    warnings: list[str]

    def ready(self, **instead: Any) -> ReadyCatalogue:
        """By each item's own settings, or with another `method` or `service_level`."""
        models, parameters = self.models, self.parameters
        chunks = self.figures.map(
            partial(_prepare, models=models, parameters=parameters, instead=instead)
        )
        cutoffs = pooling.cutoffs(chunks.gather(attrgetter("curves")))
        return ReadyCatalogue(chunks, models, cutoffs, parameters)

    def plan(self, **instead: Any) -> Chunks[Plan]:
        return self.ready(**instead).plan()

    def record(self) -> dict[str, Any]:
        """The models as JSON. That for daily sales is at the top, and the others are named."""
        daily = self.models.get(DAY, Model(DAY)).record()
        others = {PERIOD_NAMES[p]: m.record() for p, m in self.models.items() if p != DAY}
        return daily | others | {"holidays": self.overall.patterns.holidays(self.parameters.as_of)}


def fit_catalogue(catalogue: Chunks[Inputs], parameters: RunParameters) -> FittedCatalogue:
    """It uses the chunks up."""
    overall, prepared = total_up(catalogue, parameters)
    describe = partial(figures_of, parameters=parameters, overall=overall)
    figures = prepared.map(describe, last=not overall.has_choices)
    samples, uncounted, unrated = zip(*figures.gather(_findings), strict=True)
    models = {
        period: fit_model(keep_lowest(own), period)
        for period in PERIOD_NAMES
        if (own := [part[period] for part in samples if period in part])
    }
    if overall.has_choices:
        choose = partial(by_best_routes, describe=describe, models=models, parameters=parameters)
        figures = prepared.beside(figures).map(choose, last=True)
    warnings = _warnings(overall, models, parameters) + sum(uncounted, Uncounted()).warnings()
    if missing := ", ".join(sorted(set().union(*unrated))):
        warnings.append(
            f"There is no rate for {missing}, so some costs are not known. Import rates."
        )
    return FittedCatalogue(figures, overall, models, parameters, warnings)


def by_best_routes(
    both: tuple[Prepared, ChunkFigures],
    describe: Callable[[Prepared], ChunkFigures],
    models: Models,
    parameters: RunParameters,
) -> ChunkFigures:
    """Plan on trial, to learn what each item needs. Another route then changes all its figures."""
    (inputs, seen), chunk = both
    if not has_a_choice(inputs.items, inputs.offers).any():
        return chunk
    settings = chunk.figures.settings  # a pool's levels take the whole catalogue to find
    alone = settings.changed(settings.service_measure == "pooled_fill_rate", ON_ITS_OWN)
    trial = replace(chunk, figures=replace(chunk.figures, settings=alone))
    ready = _prepare(trial, models, parameters, {})
    now = situation_of(ready, models, {}, parameters, Problems()).now
    if not len(rows := better_routes(now)):
        return chunk
    items, offers = take_routes(inputs.items, inputs.offers, rows)
    return describe((replace(inputs, items=as_their_sources_buy(items), offers=offers), seen))


def _plan_and_keep(ready: Ready, plan: Callable[..., Plan], keep: Callable[[Plan], Kept]) -> Kept:
    return keep(plan(ready, looks_ahead=True))


def _findings(chunk: ChunkFigures) -> tuple[Mapping[int, Samples], Uncounted, set[str]]:
    selling = (chunk.figures.demand.avg_daily_demand > 0) | chunk.outlook.has_own_forecast(
        above_zero=True
    )
    items = chunk.figures.items
    return chunk.samples, Uncounted.among(items, selling & ~items.passes_on), chunk.unrated


def _candidates(
    ready: Ready, models: Models, cutoffs: Mapping[float, pooling.Cutoff], parameters: RunParameters
) -> pl.DataFrame:
    return top_ups.candidates(situation_of(ready, models, cutoffs, parameters, Problems()).now)


def _prepare(
    chunk: ChunkFigures, models: Models, parameters: RunParameters, instead: dict[str, Any]
) -> Ready:
    figures, problems = chunk.figures, Problems(chunk.problems)
    items = figures.items
    changed = parameters.change.applies_to(items.item_id[chunk.network.owner])
    settings = figures.settings.changed(changed, instead)
    if "service_level" in instead:  # which is then not to be chosen
        by_cost = changed & (settings.service_measure == "least_cost")
        settings = settings.changed(by_cost, {"service_measure": "cycle"})
    only_forecast = chunk.outlook.has_own_forecast(above_zero=True) & ~figures.still_sells
    too_young = calibrated.too_young(figures, models)
    only_borrowed = only_forecast & chunk.network.passed_on(items.borrowed_share > 0)
    method = choose_methods(
        settings, too_young, items.period, only_forecast, only_borrowed, problems
    )
    failed = np.isin(items.period, [period for period, model in models.items() if model.failure])
    failed &= method == "calibrated"
    words = f"the calibrated model could not be fitted, so {TEXTBOOK} is used"
    problems.add("method_changed", failed, words)
    method[failed] = TEXTBOOK
    figures = replace(figures, settings=settings, method=method, too_young=too_young)
    steps, curves = calibrated.pools(figures, chunk.outlook, models, parameters.typical_cost)
    return Ready(replace(chunk, figures=figures, problems=problems.frame()), steps, curves)


def _warnings(overall: CatalogueTotals, models: Models, parameters: RunParameters) -> list[str]:
    warnings, last = [], overall.feeds.last
    if last is None:
        warnings.append(f"There is no demand before {as_date(parameters.as_of)} to plan from.")
    elif DAY in overall.feeds.periods and parameters.as_of - last > LATE_DAYS:
        warnings.append(
            f"The demand feed is late: it ends on {as_date(last)}, "
            f"{parameters.as_of - last:,} days before the plan's date."
        )
    for failure in filter(None, (model.failure for model in models.values())):
        warnings.append(
            f"The calibrated model could not be fitted ({failure}), so {TEXTBOOK} stands in for it."
        )
    return warnings
