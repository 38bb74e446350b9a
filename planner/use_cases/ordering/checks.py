"""The figures that a buyer types for an order."""

from collections.abc import Sequence
from datetime import date

from planner.errors import Refusal
from planner.purchasing.order import OrderLine
from planner.purchasing.parts import LARGEST, SMALLEST

LAST_DAY = date(2199, 12, 31)


def check_quantity(what: str, sku: str, quantity: float) -> None:
    if not SMALLEST <= quantity <= LARGEST:
        raise Refusal(
            f"{what} cannot be for {quantity:g} units of {sku}. "
            "Nothing was changed.\nGive a quantity above 0 and at most a million million."
        )


def check_day(what: str, day: date, lines: Sequence[OrderLine], latest: date = LAST_DAY) -> None:
    ordered = max((part.order_date for line in lines for part in line.parts), default=day)
    if not ordered <= day <= latest:
        cause = f"it was ordered on {ordered}" if day < ordered else f"that is after {latest}"
        raise Refusal(
            f"The day of {what} cannot be {day}: {cause}. Nothing was changed.\nCorrect it."
        )
