"""What people call each column. The names themselves are in languages/."""

import re
import tomllib
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache
from pathlib import Path

LANGUAGES = Path(__file__).parent / "languages"
TIERS = ("usual", "vague", "vaguer", "last")
_SHORT_FORMS = {"qty": "quantity", "no": "number", "nr": "number", "num": "number", "#": "number"}

Glossary = Callable[[str], str | None]
"""Given a title or a word of another language, the English for it, if that is known."""


def no_glossary(text: str) -> None:
    """That of English."""


_glossary: ContextVar[Glossary] = ContextVar("glossary", default=no_glossary)


def plain(header: str) -> str:
    """A header without what does not matter in it: case, spacing, punctuation and short forms.

    While a file is `translated`, its language does not matter either.

    >>> plain("Part No."), plain("QtySold"), plain("on_hand")
    ('partnumber', 'quantitysold', 'onhand')
    """
    return as_written(_glossary.get()(header) or header)


@contextmanager
def translated(glossary: Glossary) -> Iterator[None]:
    """Have every rule about English titles and words apply to those of another language."""
    before = _glossary.set(glossary)
    try:
        yield
    finally:
        _glossary.reset(before)


@lru_cache(maxsize=10_000)
def as_written(header: str) -> str:
    """The plain form of a header that is not translated."""
    return "".join(_SHORT_FORMS.get(word, word) for word in words_of(header))


def words_of(header: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", header))
    return re.findall(r"[^\W_]+|#", spaced.casefold())


@cache
def names_for(kind: str, column: str) -> tuple[frozenset[str], ...]:
    """The names of a column in their plain form: the usual ones, then ever vaguer ones."""
    known = _language("en")
    tiers = known.get(f"{kind}.{column}") or known.get(column, {})
    usual, *vague = (tiers.get(tier, "") for tier in TIERS)
    return plain_names(f"{column}, {usual}"), *map(plain_names, vague)


def is_name(title: str, kind: str, *columns: str) -> bool:
    return any(plain(title) in names for column in columns for names in names_for(kind, column))


def plain_names(names: str) -> frozenset[str]:
    return frozenset(filter(None, map(as_written, names.split(","))))


@cache
def _language(code: str) -> dict[str, dict[str, str]]:
    return tomllib.loads((LANGUAGES / f"{code}.toml").read_text("utf-8"))
