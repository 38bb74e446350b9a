"""What the title of a price's column says beside its name, as in "Price per 100 (USD)"."""

import re
from typing import NamedTuple

from planner.importing.values.numbers import CURRENCY

_MARK = re.compile(rf"(?:\bin )?(?<![A-Za-z])({CURRENCY})(?![A-Za-z])")
_PER = re.compile(r"(?:\bper\b|/) *(.+)", re.IGNORECASE)
_BY_THE_PACK = re.compile(r"(case|box|pack|carton) ?(?:cost|price)", re.IGNORECASE)


class PriceTitle(NamedTuple):
    name: str
    mark: str | None
    """A currency's sign or code."""
    per: str | None


def price_title(title: str) -> PriceTitle:
    """
    >>> price_title("Price per 100 (USD)"), price_title("Case cost").per
    (PriceTitle(name='Price', mark='USD', per='100'), 'Case')
    """
    mark = _MARK.search(title)
    rest = re.sub(r"[()\[\]_]", " ", _MARK.sub("", title)).strip()
    per = _PER.search(rest) or _BY_THE_PACK.match(rest)
    name = _PER.sub("", rest).strip()
    return PriceTitle(name, mark[1] if mark else None, per[1] if per else None)
