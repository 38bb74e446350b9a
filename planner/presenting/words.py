"""Figures and users' text as people read them."""

import math
import re
from collections.abc import Sequence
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


def in_packs(quantity: float, pack_size: float | None, unit: str | None) -> str:
    """A quantity in full, and as packs where it is whole ones that have a name.

    >>> in_packs(312, 12, "box"), in_packs(12, 12, "box"), in_packs(5, 12, "box")
    ('26 boxes (312)', '1 box (12)', '5')
    """
    in_full, packs = units(quantity), whole_packs(quantity, pack_size)
    return f"{count(packs, unit, plural(unit))} ({in_full})" if packs and unit else in_full


def whole_packs(quantity: float, pack_size: float | None) -> int | None:
    packs = round(quantity / pack_size, 6) if pack_size else 0.5
    return int(packs) if packs.is_integer() else None


def plural(noun: str) -> str:
    """Codes, such as CTN, and what is plural already stay as they are.

    >>> [*map(plural, ["case", "Box", "tray", "box of 12", "CTN", "bags"])]
    ['cases', 'Boxes', 'trays', 'boxes of 12', 'CTN', 'bags']
    """
    word, space, rest = noun.partition(" ")
    if not re.fullmatch("[A-Za-z][a-z]+[a-rt-z]", word):
        return noun
    return word + ("es" if word.endswith(("x", "ch", "sh")) else "s") + space + rest


def money(amount: float | Decimal, currency: str, decimals: int = 2) -> str:
    """
    >>> money(1250, "€"), money(-3, "CHF", 0), money(0.5, "")
    ('€1,250.00', '-CHF 3', '0.50')
    """
    sign = f"{currency} " if currency[-1:].isalpha() else currency
    _, minus, digits = f"{amount:,.{decimals}f}".rpartition("-")
    return minus + sign + digits


def one_line(text: str) -> str:
    """Text that can neither break a line nor steer a terminal."""
    return _CONTROL.sub(" ", text)


def units(quantity: float) -> str:
    """A quantity in full.

    >>> units(1250.0), units(0.125)
    ('1,250', '0.125')
    """
    return f"{quantity:,.15g}"


def some_of(names: Sequence[str], most: int = 10) -> str:
    """
    >>> some_of(["A", "B"]), some_of(["A", "B", "C"], most=1)
    ('A, B', 'A and 2 more')
    """
    named = ", ".join(names[:most])
    return f"{named} and {len(names) - most:,} more" if len(names) > most else named
