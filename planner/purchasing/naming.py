"""How a buyer names the lines of a list or of an order."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Generic, TypeVar

from planner.presenting.words import one_line

Line = TypeVar("Line")

Item = int | str
"""Its id, its SKU, or SKU@location."""


class Names(Generic[Line]):
    def __init__(self, lines: Iterable[tuple[int, str, str, Line]]) -> None:
        """Each line comes after its item's id, SKU and location."""
        self._lines: dict[Item, list[Line]] = defaultdict(list)
        for item_id, sku, location, line in lines:
            for name in (item_id, sku.casefold(), f"{sku}@{location}".casefold()):
                self._lines[name].append(line)

    def __getitem__(self, item: Item) -> list[Line]:
        return self._lines.get(item if isinstance(item, int) else item.strip().casefold(), [])


def in_words(item: Item) -> str:
    return f'"{one_line(item)}"' if isinstance(item, str) else "One of the lines"
