"""Choose among replayed trials. Service is the share of demand served, by its value."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from planner.planning.replay.scores import Score

LEAST_COSTED = 0.8  # of demand that must have a margin, for costs to decide
LEAST_SAVING = 0.03  # a smaller one is within what another half year would change
SAME_SERVICE = 0.002
SANE_MARKUP = 0.5  # on cost: the most that a sale is taken to earn, where prices are not known


@dataclass(frozen=True)
class Choice:
    trial: str | None  # None to keep the current settings
    goal: Literal["cost", "level", "stock"]
    """The least total cost, reaching the level asked for, or today's service for less stock."""


def choose(current: Score, trials: Mapping[str, Score], level: float) -> Choice:
    """Of trials that do equally well, the first is taken."""
    if current.costed_value_asked >= LEAST_COSTED * current.value_asked:
        cheapest = min(trials, key=lambda name: trials[name].yearly_cost)
        saves = trials[cheapest].yearly_cost < (1 - LEAST_SAVING) * current.yearly_cost
        return Choice(cheapest if saves else None, "cost")

    reaching = None if serves(current, level) else leanest(trials, level)
    if reaching and markup_to_pay(current, trials[reaching]) <= SANE_MARKUP:
        return Choice(reaching, "level")

    lean = leanest(trials, current.served)
    saves = lean is not None and trials[lean].stock_value < (1 - LEAST_SAVING) * current.stock_value
    return Choice(lean if saves else None, "stock")


def serves(score: Score, level: float) -> bool:
    return score.served >= level - SAME_SERVICE


def leanest(trials: Mapping[str, Score], level: float) -> str | None:
    """The one with the least stock, of those that serve this share of demand."""
    enough = [name for name, score in trials.items() if serves(score, level)]
    return min(enough, key=lambda name: trials[name].stock_value, default=None)


def markup_to_pay(lower: Score, higher: Score) -> float:
    """What the further sales must earn on their cost, to pay for carrying the further stock.

    Goods that cost 400 are sold in a year on top, and carrying the stock for that costs 100:

    >>> lower = Score(yearly_value_served=9000, yearly_carrying_cost=250)
    >>> markup_to_pay(lower, Score(yearly_value_served=9400, yearly_carrying_cost=350))
    0.25
    """
    sales = higher.yearly_value_served - lower.yearly_value_served
    carrying = higher.yearly_carrying_cost - lower.yearly_carrying_cost
    return carrying / sales if sales > 0 else math.inf
