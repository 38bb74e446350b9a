"""A language other than English, as its file in languages/ describes it.

Such a file gives the English for each title and word, and the English rules do the rest. Case,
accents and punctuation do not matter in it, and ä may be written a or ae.

fillers     words that a title may have or lack, as the "de" in "Date de commande"
shared      titles that an English header may have too, so they do not show its language
telling     parts of titles that speak of cancelling, receiving or a status
yes, no     what a cell says for those
[short]     for a word, its short forms
[titles]    for an English title, those that mean the same
[words]     likewise, for what stands in a column of statuses or units
["stock"]   titles and words that mean something else in these kinds of file
"""

import re
import tomllib
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, lru_cache
from itertools import chain
from typing import Any

from planner.importing.kinds import KINDS
from planner.importing.layout.names import LANGUAGES, Glossary, as_written, plain_names, words_of

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue"})


class Language:
    def __init__(self, described: Mapping[str, Any]) -> None:
        self._fillers = set(_listed(described["fillers"]))
        self._long_forms = {
            _spaced(short): _spaced(long)
            for long, shorts in described["short"].items()
            for short in _listed(shorts)
        }
        longest_first = sorted(self._long_forms, key=len, reverse=True)
        self._short_form = re.compile(rf"\b(?:{'|'.join(longest_first)})\b")
        self.key = lru_cache(maxsize=10_000)(self._key)

        self._shared = plain_names(described["shared"]) | self._long_forms.keys()
        self._telling = [*map(self.key, _listed(described["telling"]))]
        self.answers = dict.fromkeys(_listed(described["yes"]), True)
        self.answers |= dict.fromkeys(_listed(described["no"]), False)

        self._words, self._titles = described["words"], described["titles"]
        self._by_kind = {
            kind: [table for kinds, table in described.items() if kind in _listed(kinds)]
            for kind in KINDS
        }
        tables = [self._titles, *chain(*self._by_kind.values())]
        self._title_keys = {self.key(name) for name, _ in _entries(tables)}
        self.glossary = cache(self._glossary)

    def has_title(self, title: str) -> bool:
        return self.key(title) in self._title_keys

    def shares(self, title: str) -> bool:
        return as_written(title) in self._shared

    def is_telling(self, title: str) -> bool:
        return any(part in self.key(title) for part in self._telling)

    def _glossary(self, kind: str) -> Glossary:
        """The very spelling comes first: "Commande" is an order, and "Commandé" what is on it."""
        entries = [*_entries([self._words, self._titles, *self._by_kind[kind]])]
        exact = {as_written(name): english for name, english in entries}
        loose = {self.key(name): english for name, english in entries}
        return lambda text: exact.get(as_written(text)) or loose.get(self.key(text))

    def _key(self, text: str) -> str:
        """One spelling for "N° de l'article" and "numero article"."""
        in_full = self._short_form.sub(lambda short: self._long_forms[short[0]], _spaced(text))
        return "".join(word for word in in_full.split() if word not in self._fillers)


@cache
def languages() -> list[Language]:
    files = (file for file in sorted(LANGUAGES.glob("??.toml")) if file.stem != "en")
    return [Language(tomllib.loads(file.read_text("utf-8"))) for file in files]


def foreign_answers() -> dict[str, bool]:
    """The words for yes and no in all languages. None is the opposite in another."""
    return {word: answer for each in languages() for word, answer in each.answers.items()}


def _entries(tables: Iterable[Mapping[str, str]]) -> Iterator[tuple[str, str]]:
    """Each spelling of each name, with its English."""
    for english, names in chain(*(table.items() for table in tables)):
        for name in _listed(names):
            yield from ((spelling, english) for spelling in {name, name.translate(_UMLAUTS)})


def _spaced(text: str) -> str:
    """Its words without accents. German and Dutch join "nr" to the word before it."""
    letters = unicodedata.normalize("NFD", " ".join(words_of(text)))
    return re.sub(r"\Bnr\b", " nr", re.sub("[\u0300-\u036f]", "", letters))


def _listed(names: str) -> list[str]:
    return [name.strip() for name in names.split(",")]
