"""The lines that an explanation is made of, and formulas with their numbers filled in.

A formula names only settings, and figures that an earlier line has given. In its text, a name in
braces stands for the figure's symbol, and then for its value.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from string import Formatter

from planner.planning.arrays import TOLERANCE
from planner.planning.explain.meanings import MEANINGS
from planner.presenting.words import figure

SYMBOLS = {
    "expected_daily_demand": "d",
    "avg_daily_demand": "d",
    "std_daily_demand": "sd",
    "max_daily_demand": "max demand",
    "avg_lead_time_days": "L",
    "std_lead_time_days": "sL",
    "max_lead_time_days": "max lead time",
    "protection_days": "P",
    "safety_factor": "z",
    "lost_sale_cost": "b",
    "daily_carrying_cost": "h",
    "fixed_stock": "the setting safety_stock",
    "set_review_days": "the setting review_days",
    "min_order_quantity": "minimum order",
}
LABELS = {
    "expected_daily_demand": "expected (d)",
    "std_daily_demand": "deviation (sd)",
    "avg_lead_time_days": "lead time (L)",
    "std_lead_time_days": "deviation (sL)",
    "protection_days": "days to cover (P)",
    "safety_factor": "safety factor (z)",
    "lost_sale_cost": "a lost sale (b)",
    "daily_carrying_cost": "carrying cost (h)",
}
# These are multiplied by others, so their later digits show in the results.
FACTORS = frozenset(
    """expected_daily_demand avg_daily_demand std_daily_demand max_daily_demand avg_lead_time_days
    std_lead_time_days max_lead_time_days protection_days safety_factor service_level holding_rate
    unit_cost lost_sale_cost daily_carrying_cost surplus_days mean usual own_sales factor
    its_sales in_each steady_demand price_break price_before_the_break""".split()
)
MOST_DECIMALS = 9
MOST_NAMED = 60  # of the parts of one sum


@dataclass(frozen=True)
class Line:
    label: str
    text: str
    working: str = ""  # of which `text` is the result
    meaning: str = ""
    item: tuple[str, str] | None = None  # the SKU and location that it is about, if another's

    def __str__(self) -> str:
        return f"{self.working} = {self.text}" if self.working else self.text


@dataclass(frozen=True)
class Step:
    name: str
    value: float
    formula: str  # in symbols
    numbers: str  # the same, filled in
    result: str  # the value, as it is shown

    @property
    def working(self) -> str:
        return f"{self.formula} = {self.numbers}"

    def line(self, words: str = "") -> Line:
        """`words` follow the result."""
        working = self.formula if self.numbers == self.result else self.working
        return Line(label(self.name), self.result + words, working, MEANINGS.get(self.name, ""))


def step(name: str, formula: str, figures: Mapping[str, object], **more: float) -> Step:
    """The result is quoted from the figures, and not worked out here."""
    known = {**figures, **more}
    rounding = _number(known.get("rounding", 1))
    names = [key for _, key, _, _ in Formatter().parse(formula) if key]
    in_symbols = formula.format_map({key: symbol(key) for key in names})
    in_numbers = formula.format_map(
        {key: _as_operand(shown(key, _number(known[key]), rounding)) for key in names}
    )
    value = _number(known[name])
    return Step(name, value, in_symbols, in_numbers, shown(name, value, rounding))


def with_unrounded(rounded: Step, value: float, rounding: float) -> Step:
    """Also show what a sum comes to before up() rounds it, if its terms are not shown in full."""
    return replace(rounded, numbers=f"{rounded.numbers} = up({shown('', value, rounding)})")


def fact(name: str, value: float, words: str = "", rounding: float = 1) -> Line:
    """A figure that is recorded or forecast, and so has no working. `words` follow it."""
    return Line(label(name), shown(name, value, rounding) + words, meaning=MEANINGS.get(name, ""))


def total(name: str, terms: Sequence[str], value: float, words: str = "") -> Line:
    """The sum of the lines before it. `terms` are their results, as they are shown."""
    numbers = " + ".join([terms[0], *map(_as_operand, terms[1:])])
    return Step(name, value, "the sum of these", numbers, shown(name, value)).line(words)


def with_total(
    name: str, parts: list[tuple[Line, float]], in_all: float, words: str = ""
) -> list[Line]:
    """`parts` are lines with their figures. Where there are very many, the last are lumped."""
    if len(parts) > MOST_NAMED + 1:
        parts, others = parts[:MOST_NAMED], parts[MOST_NAMED:]
        units = sum(units for _, units in others)
        parts.append((Line(f"{len(others):,} others", shown(name, units) + words), units))
    terms = [shown(name, units) for _, units in parts]
    return [*(line for line, _ in parts), total(name, terms, in_all, words)]


def symbol(name: str) -> str:
    return SYMBOLS.get(name, name.replace("_", " "))


def label(name: str) -> str:
    return LABELS.get(name, symbol(name))


def shown(name: str, value: float, rounding: float = 1) -> str:
    """With enough digits for a calculator to get the next step from it.

    >>> shown("batch", 14.285714), shown("safety_factor", 1.644854), shown("on_hand", 12.345)
    ('14.29', '1.6449', '12.345')

    A figure is never shown as whole if rounding it up or down would then give another result.

    >>> shown("batch", 300.000412)
    '300.0004'
    """
    if not math.isfinite(value) or abs(value) < TOLERANCE:
        return figure(0 if math.isfinite(value) else value)
    if name in FACTORS:
        noughts = max(-math.floor(math.log10(abs(value))) - 1, 0)  # after the decimal point
        return _with_decimals(value, 4 + noughts)
    decimals = 3 if is_short(value) else 2
    while decimals < MOST_DECIMALS and not _round_alike(value, round(value, decimals), rounding):
        decimals += 1
    return _with_decimals(value, decimals)


def is_short(value: float) -> bool:
    """Whether three decimals show it in full."""
    return abs(value - round(value, 3)) < TOLERANCE


def _round_alike(one: float, other: float, rounding: float) -> bool:
    def neighbours(value: float) -> tuple[int, int]:
        steps = value / rounding
        return math.floor(steps + TOLERANCE), math.ceil(steps - TOLERANCE)

    return neighbours(one) == neighbours(other)


def _with_decimals(value: float, decimals: int) -> str:
    return f"{value:,.{min(decimals, MOST_DECIMALS)}f}".rstrip("0").rstrip(".")


def _as_operand(number: str) -> str:
    return f"({number})" if number.startswith("-") else number


def _number(value: object) -> float:
    assert isinstance(value, int | float), "a formula names a figure that the item does not have"
    return value
