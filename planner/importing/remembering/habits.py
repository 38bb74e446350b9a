"""How the files with one header are written. Never what to do with them, such as to replace."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from planner.importing.layout.names import as_written
from planner.importing.options import ImportOptions
from planner.importing.values.numbers import MARKS
from planner.presenting.words import one_line

Forms = dict[str, str]
"""The options that say what a file's values mean, by their names."""
FORMS = {
    "date_format": "dates",
    "decimal": "decimal marks",
    "period": "periods",
    "negative": "signs",
}
ACROSS = {
    "items_across": "a column for each item",
    "locations_across": "a column for each location",
}


@dataclass(frozen=True)
class Habits:
    columns: Mapping[str, str] = field(default_factory=dict)
    statuses: Mapping[str, str] = field(default_factory=dict)
    across: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    forms: Forms = field(default_factory=dict)
    varying: list[str] = field(default_factory=list)
    """The forms in which files have differed. They are no longer assumed."""
    has_commas: bool = False
    """Whether the forms are those of comma-separated files. Other files write them otherwise."""

    @classmethod
    def said_in(cls, options: ImportOptions) -> "Habits":
        columns = {name: _storable(title).strip() for name, title in options.columns.items()}
        if options.location and columns.get("location") == "":
            del columns["location"]  # together they move this one file's rows
        return cls(
            columns,
            {_storable(word): _storable(meaning) for word, meaning in options.statuses.items()},
            next((name for name in ACROSS if getattr(options, name)), None),
            options.sheet and _storable(options.sheet),
            options.encoding and _storable(options.encoding),
            {name: _storable(form) for name in FORMS if (form := getattr(options, name))},
        )

    def besides(self, said: "Habits") -> "Habits":
        """What is left of these where the user has said otherwise."""
        taken = {as_written(title) for title in said.columns.values() if title}
        has_one_figure = said.columns.get("quantity") or said.columns.get("on_hand")
        return replace(
            self,
            columns={
                name: title
                for name, title in self.columns.items()
                if name not in said.columns and as_written(title) not in taken
            },
            statuses=_without(self.statuses, said.statuses),
            across=None if said.across or has_one_figure else self.across,
            sheet=None if said.sheet else self.sheet,
            encoding=None if said.encoding else self.encoding,
            forms=_without(self.forms, said.forms),
        )

    def updated(self, said: "Habits") -> "Habits":
        kept = self.besides(said)
        return replace(
            kept,
            columns={**kept.columns, **said.columns},
            statuses={**kept.statuses, **said.statuses},
            across=said.across or kept.across,
            sheet=said.sheet or kept.sheet,
            encoding=said.encoding or kept.encoding,
            forms=kept.forms | said.forms,
        )

    def under(self, options: ImportOptions) -> ImportOptions:
        """The options, with these habits for what they leave open."""
        kept = self.besides(Habits.said_in(options))
        added: dict[str, Any] = kept.forms | ({kept.across: True} if kept.across else {})
        return replace(
            options,
            columns={**kept.columns, **options.columns},
            statuses={**kept.statuses, **options.statuses},
            **added,
        )

    def __str__(self) -> str:
        """Blank if there are none."""
        return "; ".join(self._in_words())

    def _in_words(self) -> Iterator[str]:
        if self.sheet:
            yield f'the sheet "{self.sheet}"'
        if self.encoding:
            yield f"{self.encoding} text"
        for name, title in sorted(self.columns.items()):
            yield f'{name} is "{title}"' if title else f"{name} is left out"
        if self.across:
            yield ACROSS[self.across]
        for word, meaning in sorted(self.statuses.items()):
            yield f'"{word}" means {meaning}'
        if date_format := self.forms.get("date_format"):
            yield f"dates as {date_format}"
        if mark := self.forms.get("decimal"):
            yield MARKS[mark]
        if period := self.forms.get("period"):
            yield f"a row covers a {period}"
        if negative := self.forms.get("negative"):
            yield f"negative quantities are {negative}"
        for name in self.varying:
            yield f"{FORMS[name]} differ between files, so are not assumed"


def _without(pairs: Mapping[str, str], others: Mapping[str, str]) -> dict[str, str]:
    return {name: value for name, value in pairs.items() if name not in others}


def _storable(text: str) -> str:
    return one_line(text.encode(errors="replace").decode())
