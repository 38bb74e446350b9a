"""Plan past dates as a run would have, and see what following each way to plan would have done."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from typing import Any

import polars as pl

from planner.db.copying.bulk import Progress, no_progress
from planner.db.database import Database
from planner.errors import Refusal
from planner.planning.arrays import as_date
from planner.planning.history.feeds import Feeds, feeds_of
from planner.planning.inputs import Change
from planner.planning.periods import DAY, MONTH, WEEK, Calendar
from planner.planning.pipeline import FittedCatalogue, fit_catalogue
from planner.planning.replay.past_plans import PastPlan, levels_of, terms_of, under_policy
from planner.planning.replay.scores import DAYS_TO_SELL, WARM_UP_DAYS, Score, score_plans, share
from planner.presenting.rows import Rows
from planner.presenting.words import count
from planner.use_cases.planning.backtest_trials import CURRENT, Trials, in_words, read_trials
from planner.use_cases.planning.read_catalogue import read_catalogue
from planner.use_cases.planning.recommendation import Recommendation, recommend

USUAL_WEEKS = 26
REPLAN_DAYS = 14
DAYS_TO_LEARN = {DAY: 42, WEEK: 56, MONTH: 184}
FEWEST_DAYS = {DAY: WARM_UP_DAYS + REPLAN_DAYS, WEEK: WARM_UP_DAYS + REPLAN_DAYS, MONTH: 92}
FEW_WAITS = 500
LITTLE_LEFT_OUT = 0.01  # of demand


@dataclass(frozen=True)
class Backtest:
    rows: Rows
    """The current settings, then the methods, and then the trials, which have a `policy`."""
    notes: list[str]
    recommendation: Recommendation


def backtest(
    database: Database, as_of: date, weeks: int = USUAL_WEEKS, progress: Progress = no_progress
) -> Backtest:
    with read_catalogue(database, as_of) as catalogue:
        feeds = Feeds.merged(catalogue.chunks.gather(feeds_of))
        trials = read_trials(catalogue.connection)
    period = min(feeds.periods, default=DAY)
    *days, stop = _plan_days(feeds, period, as_of, weeks)
    plans = {}
    for day in days:
        plans[day] = _past_plan(database, as_date(day), trials)
        progress(len(plans), len(days) + 1)

    scores = _scores(database, plans, feeds, stop)
    if not (scores[CURRENT].waits or scores[CURRENT].forecast_for):
        raise Refusal(
            "The history is too short for a backtest: no item's lead time fits into it.\n"
            "Import older sales, or pass a larger --weeks."
        )
    recommendation = recommend(scores, trials, (stop - days[0]) // WEEK)
    records = [
        {"method": name, **_figures(score)}
        | {"policy": in_words(trials.policies[name]) if name in trials.policies else None}
        | {"recommended": name == recommendation.row}
        for name, score in scores.items()
    ]
    rows = Rows(list(records[0]), [list(record.values()) for record in records])
    return Backtest(rows, list(_notes(scores[CURRENT], period, days[0], stop)), recommendation)


def _plan_days(feeds: Feeds, period: int, as_of: date, weeks: int) -> list[int]:
    """Each is the start of a period. The last is the day after the replay."""
    first = min((feed.first for feed in feeds.periods.values()), default=0)
    stop = 0 if feeds.last is None else feeds.periods[period].last + 1
    if stop - first < (needed := DAYS_TO_LEARN[period] + FEWEST_DAYS[period]):
        raise Refusal(
            f"The history is too short for a backtest: there are {count(stop - first, 'day')} of "
            f"demand before {as_of}, and it needs {needed}.\n"
            "Import older sales, or try again later."
        )
    # At least half of a short history is left to learn from.
    length = max(min(7 * weeks, (stop - first) // 2), FEWEST_DAYS[period])
    *starts, _ = Calendar.covering(period, stop - length, stop - 1, stop).edges.tolist()
    return [*starts[:: max(REPLAN_DAYS // period, 1)], stop]


def _past_plan(database: Database, as_of: date, trials: Trials) -> PastPlan:
    with read_catalogue(database, as_of, Change(for_the_long_run=True)) as catalogue:
        fitted = fit_catalogue(catalogue.chunks, catalogue.parameters)
        terms = pl.concat(fitted.figures.gather(terms_of)).sort("item_id")
        if terms.is_empty():
            raise Refusal(
                "No SKU is active, so there is nothing to replay.\nImport skus with active."
            )
        levels = {name: _levels(fitted, **instead) for name, instead in trials.methods.items()}
        for name, policy in trials.policies.items():
            figures = fitted.figures.map(partial(under_policy, policy=policy))
            levels[name] = _levels(replace(fitted, figures=figures))
    return PastPlan(terms, levels)


def _levels(fitted: FittedCatalogue, **instead: Any) -> pl.DataFrame:
    return pl.concat(fitted.plan(**instead).gather(levels_of)).sort("item_id").drop("item_id")


def _scores(
    database: Database, plans: dict[int, PastPlan], feeds: Feeds, stop: int
) -> dict[str, Score]:
    # A window as long as the replay makes the reader bring all of its days.
    whole_replay = Change({"window_days": stop - min(plans) + MONTH})
    with read_catalogue(database, as_date(stop), whole_replay, linked=False) as catalogue:
        score = partial(score_plans, plans=plans, feeds=feeds, parameters=catalogue.parameters)
        parts = catalogue.chunks.gather(score)
    return {name: sum((part[name] for part in parts), Score()) for name in parts[0]}


def _figures(score: Score) -> dict[str, float | None]:
    def amount(money: float, is_known: float) -> float | None:
        return round(float(money), 2) if is_known else None

    return {
        "service_asked": share(score.service_asked, score.waits),
        "coverage": share(score.waits_covered, score.waits),
        "fill_rate": share(score.units_served, score.units_asked),
        "stock_value": amount(score.stock_value, score.items),
        "forecast_error": share(score.forecast_off, score.forecast_for),
        "bias": share(score.forecast_above, score.forecast_for),
        "annual_total_cost": amount(score.yearly_cost, score.costed_days),
        "value_fill_rate": share(score.value_served, score.value_asked),
        "in_time": share(score.deliveries_in_time, score.deliveries),
        "unsold_value": amount(score.unsold, score.bought_long_ago),
        "unsold_share": share(score.unsold, score.bought_long_ago),
    }


def _notes(current: Score, period: int, first: int, stop: int) -> Iterator[str]:
    step = "month" if period == MONTH else f"{REPLAN_DAYS} days"
    yield (
        f"Replayed {as_date(first)} to {as_date(stop - 1)}, planning every {step} from earlier "
        f"data only: {count(int(current.waits), 'wait')} for an order."
    )
    if not current.waits:
        yield "Lead times are shorter than the totals' periods, so service is not known."
        return
    if current.waits < FEW_WAITS:
        yield "That is a short history for so few items, so the figures are rough."
    if current.value_left_out > LITTLE_LEFT_OUT * current.value_after_warm_up:
        left_out = current.value_left_out / current.value_after_warm_up
        yield (
            f"Service and stock leave out {left_out:.0%} of demand by value: that of new items, "
            "and of those whose lead time does not fit the replay."
        )
    yield from _of_missing_costs(current)
    yield _of_unsold(current, stop)


def _of_missing_costs(current: Score) -> Iterator[str]:
    if current.items and current.items_without_cost == current.items:
        yield "No replayed item has a cost, so the values are not money, and only compare the rows."
    elif current.items_without_cost:
        items = count(int(current.items_without_cost), "item")
        yield f"The median cost stands in for the missing cost of {items}."


def _of_unsold(current: Score, stop: int) -> str:
    if not current.bought_long_ago:
        return f"No order has had {DAYS_TO_SELL} days to sell, so what is left unsold is not known."
    return (
        f"What is left unsold is known only for orders that arrived by "
        f"{as_date(stop - DAYS_TO_SELL)}: {current.bought_long_ago / current.bought:.0%} of "
        f"the money spent. Later ones have not had their {DAYS_TO_SELL} days."
    )
