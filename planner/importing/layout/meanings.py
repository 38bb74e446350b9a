"""What columns mean beyond their names. The meanings themselves are in meanings.toml."""

import re
import tomllib
from functools import cache, lru_cache
from pathlib import Path
from typing import Any


@cache
def known(topic: str) -> Any:
    return _meanings()[topic]


@lru_cache(maxsize=10_000)
def in_words(title: str) -> str:
    """
    >>> in_words("QtyRecd."), in_words("scrap_%")
    ('qty recd', 'scrap %')
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title)
    return " ".join(re.findall(r"[^\W_]+|%", spaced.casefold()))


def has_word(title: str, words: str) -> bool:
    """`words` are separated by commas. One that ends in * may go on.

    >>> has_word("Is Cancelled?", "void, cancel*"), has_word("Avoid", "void, cancel*")
    (True, False)
    """
    return bool(_pattern(words).search(in_words(title)))


@cache
def _pattern(words: str) -> re.Pattern[str]:
    each = (" ".join(word.split()).replace("*", r"\w*") for word in words.split(","))
    return re.compile(rf"(?<!\S)(?:{'|'.join(filter(None, each)) or '(?!)'})(?!\S)")


@cache
def _meanings() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
