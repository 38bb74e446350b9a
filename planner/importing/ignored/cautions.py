"""What to say of a column that is not read: what it is known to mean, or what it looks like."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable

from planner.importing.formats.sheet import listed
from planner.importing.ignored.survey import Ignored
from planner.importing.ignored.suspects import SUSPECTS, has_telling_title, is_flag
from planner.importing.kinds import Kind
from planner.importing.layout.meanings import known
from planner.importing.layout.names import plain, plain_names
from planner.importing.values.texts import YES_OR_NO
from planner.importing.values.unit_words import PIECES


def cautions_on(columns: Iterable[Ignored], kind: Kind, unwanted: Collection[str]) -> list[str]:
    """`unwanted` are the kind's columns that the user has left out, and so knows of."""
    titles = defaultdict(list)
    for column in columns:
        if words := _meaning(column, kind, unwanted):
            titles[words].append(column.title)
    return [f"Mind {listed(each)}: {words}." for words, each in titles.items()]


def may_matter(column: Ignored, kind: Kind) -> bool:
    """Whether nothing is to be said of it so far, although a later row may change that."""
    is_suspect = _known(column, kind) or has_telling_title(column, kind) or is_flag(column)
    return bool(is_suspect) and not _meaning(column, kind, ())


def _meaning(column: Ignored, kind: Kind, unwanted: Collection[str]) -> str | None:
    if caution := _known(column, kind):
        usual = plain_names(caution.get("usually", ""))
        tells = any(_says_something(value, usual) for value in column.values)
        return " ".join(caution["says"].split()) if tells else None
    for name, look in SUSPECTS.items():
        applies = kind.name in known("suspects")[name].get("kinds", [kind.name])
        if applies and name not in unwanted and (words := look(column, kind)):
            return words
    return None


def _known(column: Ignored, kind: Kind) -> dict[str, str] | None:
    fitting = (
        caution
        for caution in known("cautions")
        if kind.name in caution["kinds"] and plain(column.name) in plain_names(caution["titles"])
    )
    return next(fitting, None)


def _says_something(value: str, usual: Collection[str]) -> bool:
    """A zero, a no and "each" change nothing."""
    word = plain(re.sub(r"[.,]0{1,2}$|\.0+$", "", value))
    is_no = YES_OR_NO.get(word) is False
    return bool(word.strip("0")) and not is_no and word not in PIECES and word not in usual
