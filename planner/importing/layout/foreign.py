"""Tell which language a header is in. "Data" is a date in Italian, and nothing in English."""

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from functools import cache

from planner.importing.formats.sheet import Cells, listed
from planner.importing.kinds import KINDS, Kind
from planner.importing.layout.language import Language, languages
from planner.importing.layout.layout import Layout
from planner.importing.layout.names import as_written, is_name, names_for, no_glossary, translated


def likeliest_header(rows: Iterable[Cells]) -> Cells:
    return max(rows, key=known_titles, default=())


def known_titles(row: Cells) -> int:
    """How many of its cells are titles in some language."""
    return sum(
        _is_english(cell) or any(each.has_title(cell) for each in languages())
        for cell in _worded(row)
    )


def language_of(header: Cells, kind: Kind) -> Language | None:
    """None for English, which a header is unless more of its titles are of another language.

    Fewer are enough if the header has the columns that it needs only with them.
    """
    titles = _worded(header)
    known = {each: {title for title in titles if each.has_title(title)} for each in languages()}
    best = max(languages(), key=lambda each: (len(_own(each, known[each])), len(known[each])))
    english = [each for each in titles - known[best] if _is_english(each) and not best.shares(each)]
    if len(_own(best, known[best])) > len(english):
        return best
    if known[best] and _is_complete(titles, kind, best) and not _is_complete(titles, kind, None):
        return best
    return None


def reading_in(language: Language | None, kind: Kind) -> AbstractContextManager[None]:
    return translated(language.glossary(kind.name) if language else no_glossary)


def cautions_on_unknown(language: Language | None, layout: Layout, kind: Kind) -> list[str]:
    """A glossary is never complete, so a title that it lacks may still change what a row means."""
    if not language or "status" not in kind.columns:
        return []
    read = {*layout.places.values(), *(column.place for column in layout.statuses)}
    read |= set(layout.across.places if layout.across else ())
    unread = (title for place, title in enumerate(layout.titles) if place not in read)
    doubtful = [
        each for each in unread if language.is_telling(each) and not language.has_title(each)
    ]
    if not doubtful:
        return []
    return [
        f"Not understood, though it may change what a row means: {listed(doubtful)}. "
        f'If it does, say which column it is, as in --column "status={doubtful[0]}".'
    ]


def _worded(row: Cells) -> set[str]:
    return {cell for cell in set(row) if any(map(str.isalpha, cell))}


def _own(language: Language, titles: Iterable[str]) -> Sequence[str]:
    return [title for title in titles if not (_is_english(title) or language.shares(title))]


def _is_complete(titles: set[str], kind: Kind, language: Language | None) -> bool:
    needed = (field.name for field in kind.fields if field.required)
    with reading_in(language, kind):
        return all(any(is_name(title, kind.name, name) for title in titles) for name in needed)


def _is_english(title: str) -> bool:
    return as_written(title) in _english_names()


@cache
def _english_names() -> frozenset[str]:
    columns = ((kind.name, column) for kind in KINDS.values() for column in kind.columns)
    return frozenset().union(*(names for column in columns for names in names_for(*column)))
