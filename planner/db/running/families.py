"""Which items must be planned together: a SKU at all its locations, and the SKUs linked to it."""

from dataclasses import dataclass
from math import ceil

import numpy as np
import sqlalchemy as sa

from planner.db.copying.packed import integer_array, read_columns
from planner.db.statements import execute
from planner.planning.arrays import Ints, as_date
from planner.planning.inputs import RunParameters
from planner.planning.network.graphs import lowest_linked
from planner.planning.periods import DAY, DAYS_TO_LEARN_FROM

CELLS_IN_A_CHUNK = 6_200_000  # items times days, at the most
FEWEST_CHUNKS = 4  # so that several cores have work, unless each chunk would be small
SMALL_CHUNK = 2_000  # items


@dataclass(frozen=True)
class _Families:
    linked_skus: Ints
    family: Ints  # of each: the lowest id among its SKUs

    @classmethod
    def read(cls, connection: sa.Connection) -> "_Families":
        ends = read_columns(connection, "plan_sku_links", {"sku_id": Ints, "target_id": Ints})
        return cls(*lowest_linked(ends["sku_id"], ends["target_id"]))

    def of(self, sku_id: Ints) -> Ints:
        linked, family = np.isin(sku_id, self.linked_skus), sku_id.copy()
        family[linked] = self.family[np.searchsorted(self.linked_skus, sku_id[linked])]
        return family

    def with_relatives(self, sku_id: Ints) -> Ints:
        return np.union1d(sku_id, self.linked_skus[np.isin(self.family, self.of(sku_id))])


def add_linked_items(connection: sa.Connection) -> None:
    """Make an item of each successor, component and source that is not one yet."""
    while execute(connection, "add_linked_items").rowcount:
        pass


def chunk_items(
    connection: sa.Connection, parameters: RunParameters, sku_ids: Ints | None = None
) -> list[Ints]:
    """The ids of each chunk's items: of all, or of the families of some SKUs.

    There is always a chunk, though it may be empty.
    """
    days = execute(connection, "plan_history_length", as_of=as_date(parameters.as_of)).scalar()
    width = max(parameters.span, min(days or 0, DAYS_TO_LEARN_FROM[DAY]))
    families = _Families.read(connection)
    only = None if sku_ids is None else integer_array(families.with_relatives(sku_ids))
    item_id, sku_id = _items(connection, only)
    family = families.of(sku_id)
    order = np.argsort(family, kind="stable")
    chunk = np.searchsorted(family[order], family[order]) // _chunk_size(len(item_id), width)
    return [np.sort(ids) for ids in np.split(item_id[order], np.flatnonzero(np.diff(chunk)) + 1)]


def _chunk_size(items: int, days: int) -> int:
    """Large chunks spare Python's own work, and equal ones end together."""
    most = min(CELLS_IN_A_CHUNK // days, max(ceil(items / FEWEST_CHUNKS), SMALL_CHUNK))
    chunks = max(ceil(items / max(most, 1)), 1)
    if chunks > FEWEST_CHUNKS:
        chunks += chunks % 2  # so that two processes get as many
    return max(ceil(items / chunks), 1)


def with_relatives(connection: sa.Connection, sku_ids: Ints) -> Ints:
    return _Families.read(connection).with_relatives(sku_ids)


def family_of(connection: sa.Connection, sku_id: int) -> Ints:
    """The smallest chunk that the SKU's items can be read in."""
    sku_ids = with_relatives(connection, np.array([sku_id]))
    return np.sort(_items(connection, integer_array(sku_ids))[0])


def _items(connection: sa.Connection, sku_ids: str | None) -> tuple[Ints, Ints]:
    kinds = {"item_id": Ints, "sku_id": Ints}
    found = read_columns(connection, "plan_item_ids", kinds, sku_ids=sku_ids)
    return found["item_id"], found["sku_id"]
