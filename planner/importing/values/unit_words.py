"""What the words for a unit of goods mean: "each", "box of 24", "per 100"."""

import re
from typing import NamedTuple

from planner.importing.layout.names import plain, plain_names
from planner.presenting.words import plural

PIECES = plain_names(
    "each, ea, piece, pieces, pc, pcs, pce, unit, units, unit(s), un, item, items, single, "
    "singles, no, nos, st, stk, stück"
)
CONTAINERS = plain_names(
    "box, boxes, bx, case, cases, cs, carton, cartons, ctn, ct, car, kar, karton, pack, packs, pk, "
    "pck, pak, pac, pkg, package, packet, pkt, pallet, pallets, pal, plt, crate, crates, tray, "
    "trays, bundle, bdl, outer, inner"
)
COUNTS = {"dozen": 12, "dozens": 12, "doz": 12, "dz": 12, "hundred": 100, "thousand": 1000}
_NUMBER = re.compile(r"[0-9]+(?:[.,' ][0-9]+)*")
_FILLERS = re.compile(r"(?<![a-z])(?:per|of|x)(?![a-z])", re.IGNORECASE)


class Unit(NamedTuple):
    number: float | None
    """NaN if it cannot be read."""
    word: str
    """In its plain form. Blank for none."""

    @property
    def is_piece(self) -> bool:
        return self.word in PIECES or not self.word

    def is_called(self, name: str | None) -> bool:
        other = read_unit(name, None).word if name else ""
        return bool(other) and bool({self.word, plural(self.word)} & {other, plural(other)})


def read_unit(text: str, decimal: str | None) -> Unit:
    """`decimal` is the file's decimal mark, if that is known.

    >>> [tuple(read_unit(text, ".")) for text in ("Box of 24", "per 1,000", "Dozen", "12-pack")]
    [(24.0, 'box'), (1000.0, ''), (12.0, ''), (12.0, 'pack')]
    """
    # The 2 of m2 is a part of the word.
    text = re.sub(
        r"(?i)\b(m|cm|mm|ft|in|yd)([23])\b", lambda unit: unit[1] + "sc"[int(unit[2]) - 2], text
    )
    numbers = [_as_number(each, decimal) for each in _NUMBER.findall(text)]
    words = [plain(word) for word in _NUMBER.sub(" ", _FILLERS.sub(" ", text)).split()]
    numbers += [float(COUNTS[word]) for word in words if word in COUNTS]
    words = [word for word in words if word and word not in COUNTS]
    word = next((word for word in words if word in CONTAINERS), "".join(words))
    return Unit(numbers[0] if len(numbers) == 1 else float("nan") if numbers else None, word)


def _as_number(text: str, decimal: str | None) -> float:
    if re.fullmatch(r"[0-9]{1,3}(?:([.,' ])[0-9]{3})+", text) and not (decimal and decimal in text):
        is_doubtful = decimal is None and text.count(".") == 1
        return float("nan") if is_doubtful else float(re.sub("[^0-9]", "", text))
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return float("nan")
