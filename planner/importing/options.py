"""What a user can say about an import, beside the file."""

import argparse
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, NoReturn

from planner.errors import Refusal
from planner.importing.kinds import KINDS, LISTS

CHOICES = {
    "period": ("day", "week", "month"),
    "decimal": (".", ","),
    "negative": ("issues", "returns"),
}
ONLY_FOR = {
    "source": ("demand",),
    "period": ("demand", "forecasts"),
    "negative": ("demand",),
    "items_across": ("demand", "stock", "forecasts"),
    "locations_across": ("demand", "stock", "forecasts"),
    "replace": ("demand", "stock", "orders", *LISTS),
    "location": tuple(name for name, kind in KINDS.items() if "location" in kind.columns),
    "statuses": tuple(name for name, kind in KINDS.items() if "status" in kind.columns),
}
PAIRS = {"columns": ("--column", "sku=Part ref"), "statuses": ("--status", "Parked=cancelled")}
"""The options that are given as NAME=VALUE, any number of times, each with an example."""


@dataclass(frozen=True)
class ImportOptions:
    """Each is the flag of the same name. `name` is what messages call an upload."""

    source: str | None = None
    location: str | None = None
    replace: bool = False
    skip_bad_rows: bool = False
    insist: bool = False
    period: str | None = None
    negative: str | None = None
    items_across: bool = False
    locations_across: bool = False
    dry_run: bool = False
    name: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    statuses: Mapping[str, str] = field(default_factory=dict)
    date_format: str | None = None
    decimal: str | None = None

    def check(self, kind: str) -> None:
        """Refuse what makes no sense, rather than let it seem to have had an effect."""
        for name, kinds in ONLY_FOR.items():
            if getattr(self, name) not in (None, False, {}) and kind not in kinds:
                raise Refusal(
                    f"{flag_of(name)} is for {_listed(kinds)}, not {kind}.\nLeave it out."
                )
        for name, choices in CHOICES.items():
            if (given := getattr(self, name)) not in (None, *choices):
                offered = _listed(
                    [each if each.isalpha() else f'"{each}"' for each in choices], "or"
                )
                raise Refusal(f'{flag_of(name)} cannot be "{given}".\nChoose {offered}.')
        for name, example in (("source", "webshop"), ("location", "north")):
            given = getattr(self, name)
            if given is not None and not (0 < len(given.strip()) <= 255 and given.isprintable()):
                raise Refusal(
                    f'{flag_of(name)} cannot be "{given}".\nGive a short name, such as {example}.'
                )
        if self.items_across and self.locations_across:
            raise Refusal("The columns cannot be both items and locations.\nPass one of the flags.")

    def with_flags(self, text: str) -> "ImportOptions":
        """These options, and over them the flags of `planner import` that a text holds."""
        parser = _Parser(add_help=False, allow_abbrev=False, argument_default=argparse.SUPPRESS)
        for name, default in asdict(ImportOptions()).items():
            if name not in ("name", "dry_run"):
                action = "append" if name in PAIRS else "store" if default is None else "store_true"
                parser.add_argument(flag_of(name), dest=name, action=action)
        try:
            given: dict[str, Any] = vars(parser.parse_args(shlex.split(text, comments=True)))
        except ValueError as error:
            parser.error(str(error))
        for name in PAIRS.keys() & given.keys():
            given[name] = {**getattr(self, name), **pairs(name, given[name])}
        return replace(self, **given)


def flag_of(name: str) -> str:
    return PAIRS[name][0] if name in PAIRS else "--" + name.replace("_", "-")


def pairs(option: str, given: Iterable[str]) -> dict[str, str]:
    flag, example = PAIRS[option]
    found: dict[str, str] = {}
    for pair in given:
        name, equals, value = pair.partition("=")
        if not equals or found.setdefault(name.strip().lower(), value) != value:
            raise Refusal(
                f'{flag} "{pair}" does not give one name one value.\n'
                f'Write it as in {flag} "{example}", once for each name.'
            )
    return found


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise Refusal(f"{message}.\nWrite the flags as for `planner import`.")


def _listed(words: Iterable[str], joint: str = "and") -> str:
    *first, last = words
    return f"{', '.join(first)} {joint} {last}" if first else last
