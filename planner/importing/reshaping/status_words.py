"""What the words in a status or type column mean. The words are in status_words.toml."""

import tomllib
from functools import cache
from pathlib import Path

from planner.importing.layout.names import plain, plain_names


def meanings(kind: str) -> list[str]:
    """The strongest first."""
    return list(_words().get(kind, ()))


@cache
def words_for(kind: str) -> dict[str, str]:
    """The meaning of each word, in the form that `as_word` gives."""
    return {
        word: meaning
        for meaning, words in _words().get(kind, {}).items()
        for word in plain_names(f"{meaning}, {words}")
    }


def as_word(cell: str) -> str:
    """WooCommerce stores its statuses as wc-completed and so on."""
    return plain(cell.removeprefix("wc-")) or cell.strip()


@cache
def _words() -> dict[str, dict[str, str]]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
