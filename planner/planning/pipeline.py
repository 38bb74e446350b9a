"""Plan a whole catalogue, a chunk at a time. Only small summaries pass between the chunks."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from planner.planning.arrays import as_date
from planner.planning.calibrated import forecast, pooling
from planner.planning.calibrated.fitting import fit_model
from planner.planning.calibrated.model import Model
from planner.planning.calibrated.samples import Samples, keep_lowest
from planner.planning.chunks import Chunks
from planner.planning.feeds import LATE_DAYS
from planner.planning.inputs import Brief, Inputs
from planner.planning.periods import DAY
from planner.planning.plan import Plan, finish
from planner.planning.problems import Problems
from planner.planning.profile import Profiled, profile_items
from planner.planning.survey import Survey, survey


@dataclass(frozen=True)
class Planned:
    plans: Chunks[Plan]
    model: Model | None  # None if no item is calibrated
    warnings: list[str]

    def record(self) -> dict[str, Any] | None:
        return self.model.record() if self.model else None


def plan_catalogue(catalogue: Chunks[Inputs], brief: Brief) -> Planned:
    overall = survey(catalogue, brief)
    profiles = catalogue.map(partial(profile_items, brief=brief, survey=overall))

    samples, calibrated = zip(*profiles.gather(_samples), strict=True)
    model = fit_model(keep_lowest(list(samples))) if any(calibrated) else Model(samples=0)
    if model.failure:
        profiles = profiles.map(_fall_back)

    priced = profiles.map(partial(_with_steps, model=model, typical_cost=brief.typical_cost))
    cutoffs = pooling.cutoffs(priced.gather(partial(_curves, model=model)))
    plans = priced.map(partial(finish, model=model, cutoffs=cutoffs, as_of=brief.as_of))
    return Planned(plans, model if any(calibrated) else None, _warnings(overall, model, brief))


def _samples(chunk: Profiled) -> tuple[Samples, bool]:
    return chunk.samples, bool(chunk.profile.calibrated.any())


def _fall_back(chunk: Profiled) -> Profiled:
    calibrated, problems = chunk.profile.calibrated, Problems(chunk.problems)
    words = "the calibrated model could not be fitted, so normal_lead_time is used"
    problems.add("method_changed", calibrated, words)
    method = np.where(calibrated, "normal_lead_time", chunk.profile.method)
    return replace(chunk, profile=replace(chunk.profile, method=method), problems=problems.frame())


def _with_steps(
    chunk: Profiled, model: Model, typical_cost: float
) -> tuple[Profiled, pooling.Steps]:
    return chunk, forecast.pool_steps(chunk.profile, model, typical_cost)


def _curves(chunk: tuple[Profiled, pooling.Steps], model: Model) -> dict[float, pooling.Curve]:
    return forecast.pool_curves(chunk[0].profile, model, chunk[1])


def _warnings(overall: Survey, model: Model, brief: Brief) -> list[str]:
    warnings, last = [], overall.feeds.last
    if last is None:
        warnings.append(f"There is no demand before {as_date(brief.as_of)} to plan from.")
    elif DAY in overall.feeds.periods and brief.as_of - last > LATE_DAYS:
        warnings.append(
            f"The demand feed is late: it ends on {as_date(last)}, "
            f"{brief.as_of - last:,} days before the plan's date."
        )
    if model.failure:
        warnings.append(
            f"The calibrated model could not be fitted ({model.failure}), so its items are "
            "planned by normal_lead_time."
        )
    return warnings
