"""Messages are written for the command line. A page names its own fields in place of the flags.

A flag counts only where a message asks for it or speaks of it, and never within quotation marks.
So a user's own text stays as it is, whatever hyphens it has.
"""

import re
from functools import partial
from typing import NamedTuple

from planner.importing.kinds import KINDS
from planner.importing.options import flag_of
from planner.presenting.late_warning import POINTER
from planner.web.fields import CHOSEN, KIND_LABEL, LABELS, TICKED

REWORDED = {
    r"Import it with `planner import (?P<kind>\w+)`": f"Set “{KIND_LABEL}” to {{kind}}",
    r"looks like (?P<kind>\w+), not (?P<other>\w+):": "looks like {kind}, not {other}:",
    r"Or is it (?P<kind>\w+)\?": "Or is it {kind}?",
    r"pass --insist to read it as \w+": f"tick “{LABELS['insist']}”",
    r"`planner template \w+` writes a header": "The Data page has an empty file",
    r"`planner import policies` reads": f"a file of the kind “{KINDS['policies'].title}” holds",
    r"`planner preferences currency=CODE`": "“Currency” on the Policies page",
    r"`planner undo \d+` takes it back": "“Undo” takes it back",
    r"Pass one of the flags": "Tick only one of them",
    r"as the flags ask": "as the options ask",
    r"Pass --sheet with one of": f"Set “{LABELS['sheet']}” to one of",
    r"Write it as in --\w+": "Write it as in",
    r'Write --column "NAME=Your header", where NAME is one of': "The columns are",
    r"check the file with --dry-run on its first lines": "preview a file of its first lines",
    r"pass a larger --weeks": "choose more “Weeks”",
    r"`planner order list --all` shows them": "The Orders page shows them",
    r"Say which, with --supplier": "Choose one on the Orders page",
    r"pass --accept": "press “Sync and accept it” on the source's page",
    r"Leave out --query": "Clear the queries",
    r'Add one: --query "demand=([^"]*)"': "Enter at least one",
    r"Leave out --demo, to use": "Start the planner with",
    r'the flags "demand=--source ([^"]*)"': "that channel in the flags of its sales",
    r"Say which, with --to": "Press the button for one of them",
    r"with `planner source change`": "under “Change or remove it”",
    r"with `planner source add`": "on the Data page",
    r"`planner source list` (?:says why|shows them)": "the Data page has more",
    re.escape(POINTER): "The Outlook page lists what is short.",
    r"Run `planner sync`": "An admin can sync it on the Data page",
    r"planner channel add .* --for-orders": "the manual's page on orders has the command.",
}
"""The sentences that need more than a field's name."""

_OPTIONS = {flag_of(name): name for name in LABELS}
_VALUE = r'"[^"\n]*"|\w+=|day|week|month|issues|returns|cp\d+|[A-Z]\w*'
_FLAG = rf"({'|'.join(_OPTIONS)})(?![\w-])(?: ({_VALUE})(?!\w))?"
_FLAGS = rf"(?:{_FLAG})(?: (?:or )?{_FLAG})*(?=\.?(?:\s|$)|[,:;])"
_MENTION = re.compile(
    r'(?<!\S)"[^"\n]*"'
    rf"|(?P<before>^|[.:] )(?P<subject>{_FLAG})(?=:|\Z| (?:is|cannot|does|takes|names) )"
    rf"|(?P<lead>\b(?:[Pp]ass|[Ll]eave out|with|needs) |, (?:as in|such as|or) |: )"
    rf"(?P<asked>{_FLAGS})",
    re.MULTILINE,
)


def for_pages(message: object) -> str:
    """
    >>> for_pages('sku "--replace" is bad. Correct the line, or pass --skip-bad-rows.')
    'sku "--replace" is bad. Correct the line, or tick “Skip bad rows”.'
    """
    text = str(message)
    for sentence, words in REWORDED.items():
        text = re.sub(sentence, partial(_reworded, words), text)
    return _MENTION.sub(_mention, text)


class _Setting(NamedTuple):
    """An option, and the values that a message offers for it."""

    name: str
    values: list[str]

    @property
    def label(self) -> str:
        return f"“{LABELS[self.name]}”"

    @property
    def shown(self) -> str:
        choices = CHOSEN.get(self.name, {})
        return " or ".join(choices.get(each.strip('"'), "").lower() or each for each in self.values)

    @property
    def entry(self) -> str:
        """What to type into the field of a column."""
        entries = []
        for value in self.values:
            column, _, title = value.strip('"').partition("=")
            typed = {"": "-", "...": "your header", "Your header": "your header"}
            entries.append(f"""{typed.get(title, f'"{title}"')} for {column}""")
        return f"{' or '.join(entries)} under {self.label}"

    def as_order(self) -> str:
        if self.name in TICKED:
            return f"tick {self.label}"
        if not self.values:
            return f"{'set' if self.name in CHOSEN else 'fill in'} {self.label}"
        if self.name == "columns":
            return f"enter {self.entry}"
        if self.name == "statuses":
            return f"add {self.shown} to {self.label}"
        return f"set {self.label} to {self.shown}"

    def as_state(self) -> str:
        if self.name in TICKED:
            return f"{self.label} ticked"
        return f"{self.label} set to {self.shown}" if self.values else f"{self.label} filled in"

    def as_subject(self) -> str:
        if self.name == "columns" and self.values:
            return f"Entering {self.entry}"
        return " ".join([self.label, *self.values])


def _reworded(words: str, found: re.Match[str]) -> str:
    kinds = found.groupdict()
    if not set(kinds.values()) <= KINDS.keys():
        return found[0]
    return words.format(**{part: f"“{KINDS[kind].title}”" for part, kind in kinds.items()})


def _mention(found: re.Match[str]) -> str:
    if subject := found["subject"]:
        return found["before"] + _settings(subject)[0].as_subject()
    if not (asked := found["asked"]):
        return found[0]
    lead, settings = found["lead"], _settings(asked)
    joint = " or " if " or --" in asked else " and "
    if lead in ("with ", "needs "):
        return lead + joint.join(each.as_state() for each in settings)
    if lead.lower() == "leave out ":
        words = joint.join(f"clear {each.label}" for each in settings)
    else:
        words = joint.join(each.as_order() for each in settings)
    if not lead[0].isalpha():
        return (lead if lead == ", or " else ": ") + words
    return words[0].upper() + words[1:] if lead[0].isupper() else words


def _settings(flags: str) -> list[_Setting]:
    values: dict[str, list[str]] = {}
    for flag, value in re.findall(_FLAG, flags):
        values.setdefault(_OPTIONS[flag], []).extend([value] if value else [])
    return [_Setting(*each) for each in values.items()]
