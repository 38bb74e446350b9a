"""What a backtest's trials say to ask for, in a buyer's words."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from planner.config import program
from planner.planning.replay.choice import Choice, choose, leanest, markup_to_pay, serves
from planner.planning.replay.scores import DAYS_TO_SELL, Score
from planner.planning.settings.methods import FORMULAS
from planner.presenting.words import count, percent
from planner.use_cases.planning.backtest_trials import CURRENT, Settings, Trials, in_words

FEWEST_WEEKS, FEWEST_DELIVERIES = 12, 100  # with fewer, one busy spell or one item would decide
LEAST_SCORED = 0.5  # of demand, by value
CLEARLY_FEWER = 0.02  # deliveries in time than were asked for

ASKS_FOR = {
    "cycle": "enough stock in {level} of the waits for an order",
    "fill_rate": "{level} of each item's units to be served from stock",
    "pooled_fill_rate": "{level} of all units together to be served from stock",
    "least_cost": "the level at which each item costs least",
}


@dataclass(frozen=True)
class Recommendation:
    advice: str
    reasons: list[str]
    row: str | None = None
    """None if the replay is too small to judge by."""
    policy: Settings = field(default_factory=dict)
    """What to set for all items. Empty if nothing should change."""
    before: Settings = field(default_factory=dict)
    """What was set in its place, or None where nothing was."""

    @property
    def command(self) -> str | None:
        return f"{program()} policy set {in_words(self.policy)}" if self.policy else None


def recommend(scores: Mapping[str, Score], trials: Trials, weeks: int) -> Recommendation:
    """`weeks` were replayed."""
    current, level = scores[CURRENT], trials.current["service_level"]
    if lack := _what_is_lacking(current, weeks):
        return Recommendation("The replay is too small to recommend a setting.", [lack])

    tried = {name: scores[name] for name in trials.policies}
    choice = choose(current, tried, level)
    row = choice.trial or CURRENT
    chosen, policy = scores[row], trials.policies.get(row, {})
    reasons = [
        _why(choice, chosen, current, level),
        *_outcome(chosen, current),
        *_deliveries_missed(chosen, tried, {**trials.current, **policy}),
    ]
    if choice.goal != "cost":
        reasons += _level_missed(chosen, tried, level)
        reasons.append("Load selling prices, and lost sales can be weighed against stock.")
    advice = f"Ask for {_asked(policy)}." if policy else f"Keep {_kept(trials.current)}."
    before = {key: trials.stored.get(key) for key in policy}
    return Recommendation(advice, reasons, row, policy, before)


def _what_is_lacking(current: Score, weeks: int) -> str | None:
    remedy = "Replay more weeks, or import older sales."
    if not current.value_asked:
        return "It shows nothing of service."
    if weeks < FEWEST_WEEKS:
        return f"It covers {weeks} weeks, and {FEWEST_WEEKS} are needed. {remedy}"
    if current.value_left_out > (1 - LEAST_SCORED) * current.value_after_warm_up:
        return f"It has to leave out most of the demand. {remedy}"
    if current.deliveries < FEWEST_DELIVERIES:
        deliveries = count(int(current.deliveries), "delivery", "deliveries")
        return f"It has {deliveries}, and {FEWEST_DELIVERIES} are needed. {remedy}"
    return None


def _asked(settings: Settings) -> str:
    measure = settings["service_measure"]
    level = percent(settings.get("service_level", 0))
    return f"{ASKS_FOR[measure].format(level=level)} ({measure})"


def _kept(settings: Settings) -> str:
    if settings["method"] in FORMULAS:
        return f"the method {settings['method']}"
    return f"asking for {_asked(settings)}"


def _why(choice: Choice, chosen: Score, current: Score, level: float) -> str:
    if choice.goal == "cost" and choice.trial:
        saving = 1 - chosen.yearly_cost / current.yearly_cost
        return f"Lost margin and carrying cost would together have been {saving:.0%} lower."
    if choice.goal == "cost":
        return "No trial would have cost clearly less in lost margin and carrying cost."
    if choice.goal == "level":
        return f"Of the trials that served {percent(level)} of demand, it needed the least stock."
    if choice.trial:
        return "Of the trials that served as much as your settings, it needed the least stock."
    return "No trial served as much with clearly less stock."


def _outcome(chosen: Score, current: Score) -> Iterator[str]:
    served = f"It served {chosen.served:.1%} of demand by value"
    if chosen is not current:
        served += f", against {current.served:.1%} now, with {_stock(chosen, current)}"
    yield f"{served}."
    if chosen.deliveries:
        yield f"Of its deliveries, {chosen.in_time:.0%} came before a stockout."
    if chosen.bought_long_ago:
        unsold = chosen.unsold / chosen.bought_long_ago
        yield f"Of the money spent, {unsold:.0%} was unsold {DAYS_TO_SELL} days after it arrived."


def _deliveries_missed(
    chosen: Score, tried: Mapping[str, Score], settings: Settings
) -> Iterator[str]:
    """A buyer takes a cycle service level for the share of deliveries that come in time."""
    level = settings["service_level"]
    if settings["service_measure"] != "cycle" or chosen.in_time >= level - CLEARLY_FEWER:
        return
    warning = f"Do not count on {percent(level)} of deliveries coming in time"
    if enough := [name for name, score in tried.items() if score.in_time >= level]:
        name = min(enough, key=lambda name: tried[name].stock_value)
        yield f"{warning}: that took {name}, with {_stock(tried[name], chosen)}."
    else:
        yield f"{warning}: no trial reached that."


def _level_missed(chosen: Score, tried: Mapping[str, Score], level: float) -> Iterator[str]:
    if serves(chosen, level):
        return
    if name := leanest(tried, level):
        markup = markup_to_pay(chosen, tried[name])
        yield (
            f"Serving {percent(level)} of demand is dear: it took {name}, with "
            f"{_stock(tried[name], chosen)}. That pays only if you sell at {markup:.0%} or more "
            "above cost."
        )
    else:
        most = max(score.served for score in tried.values())
        yield f"No trial served {percent(level)} of demand. The most was {most:.1%}."


def _stock(score: Score, against: Score) -> str:
    if not against.stock_value:
        return "more stock" if score.stock_value else "no stock"
    more = score.stock_value / against.stock_value - 1
    return f"{abs(more):.0%} {'more' if more > 0 else 'less'} stock"
