"""Figures and users' text as people read them."""

import math
import re
from decimal import Decimal

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def figure(value: float | Decimal) -> str:
    """At most two decimals, or three digits of a number below one.

    >>> figure(1250.0), figure(14.2857), figure(0.004567)
    ('1,250', '14.29', '0.00457')
    """
    if not math.isfinite(value):
        return str(value)
    size = math.fabs(value)
    decimals = 2 - math.floor(math.log10(size)) if 0 < size < 1 else 2
    return f"{value + 0:,.{min(decimals, 9)}f}".rstrip("0").rstrip(".")


def percent(share: float) -> str:
    """
    >>> percent(0.95), percent(0.9995)
    ('95%', '99.95%')
    """
    return f"{100 * share:.6g}%"


def count(number: int, noun: str, plural: str | None = None) -> str:
    """
    >>> count(1, "item"), count(1200, "item")
    ('1 item', '1,200 items')
    """
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def one_line(text: str) -> str:
    """Text that can neither break a line nor steer a terminal."""
    return _CONTROL.sub(" ", text)
