"""What is to be done, as the buy list and Today need it. Each function is one statement's rows."""

from collections.abc import Sequence

import sqlalchemy as sa

from planner.db.buying import quotes
from planner.db.buying.to_do import (
    GroupPrices,
    ItemToDo,
    ListedLine,
    ListGaps,
    SupplierGroup,
)
from planner.db.copying.bulk import allow_nested_loops
from planner.db.copying.packed import integer_array
from planner.db.results.current_plan import Run
from planner.db.rows import rows_as, the_row_as
from planner.db.statements import execute
from planner.planning.actions.registry import ON_BUY_LIST
from planner.planning.arrays import Ints


def lines(
    connection: sa.Connection,
    run: Run,
    supplier: str | None = None,
    location: str | None = None,
    *,
    or_faster: bool = False,
) -> list[ListedLine]:
    """The supplier "" stands for none. `or_faster` adds the lines that it would deliver in time."""
    where = {"supplier": supplier, "or_faster": or_faster, "from_location": None}
    return _lines(connection, run, kinds=ON_BUY_LIST, location=location, **where)


def transfers(
    connection: sa.Connection, run: Run, from_location: str | None, location: str | None
) -> list[ListedLine]:
    where = {"supplier": None, "or_faster": False, "from_location": from_location}
    return _lines(connection, run, kinds=["transfer"], location=location, **where)


def _lines(connection: sa.Connection, run: Run, **where: object) -> list[ListedLine]:
    allow_nested_loops(connection, False)
    found = execute(connection, "buy_list", run_id=run.id, as_of=run.as_of, **where)
    allow_nested_loops(connection, True)
    rows = quotes.repriced(connection, run.id, rows_as(ListedLine, found))
    offered = [row for row in rows if row["offer_chosen"]]
    quoted = quotes.for_lines(connection, run.id, [*map(quotes.wanted_by, offered)])
    for row, terms in zip(offered, quoted, strict=True):
        row["supplier_sku"] = terms.supplier_sku
    return rows


def gaps(
    connection: sa.Connection, run_id: int, supplier: str | None = None, location: str | None = None
) -> ListGaps:
    where = {"run_id": run_id, "supplier": supplier, "location": location, "buying": ON_BUY_LIST}
    return the_row_as(ListGaps, execute(connection, "buy_list_gaps", **where))


def supplier_groups(connection: sa.Connection, location: str | None) -> list[SupplierGroup]:
    found = execute(connection, "today_suppliers", location=location, buying=ON_BUY_LIST)
    return rows_as(SupplierGroup, found)


def group_prices(
    connection: sa.Connection, run_id: int, location: str | None, supplier_ids: list[int]
) -> list[GroupPrices]:
    where = {"run_id": run_id, "location": location, "supplier_ids": supplier_ids}
    groups = rows_as(GroupPrices, execute(connection, "today_prices", buying=ON_BUY_LIST, **where))
    for group in (group for group in groups if any(group.have_changed)):
        places = [place for place, has_changed in enumerate(group.have_changed) if has_changed]
        lines = [
            quotes.Wanted(group.item_ids[place], group.supplier_id, group.quantities[place])
            for place in places
        ]
        for place, quoted in zip(places, quotes.for_lines(connection, run_id, lines), strict=True):
            group.unit_costs[place] = quoted.unit_cost
    return groups


def group_items(
    connection: sa.Connection,
    groups: list[SupplierGroup],
    location: str | None,
    doubtful: Ints,
    skip: int,
    most: int,
) -> Sequence[int]:
    """The groups are all snoozed, or all not. The `doubtful` items come first in each."""
    where = {
        "supplier_ids": [group.supplier_id for group in groups],
        "snoozed": any(group.snoozed for group in groups),
        "location": location,
        "doubtful": integer_array(doubtful),
    }
    return execute(connection, "today_items", skip=skip, most=most, **where).scalars().all()


def of_items(connection: sa.Connection, run_id: int, item_ids: Sequence[int]) -> list[ItemToDo]:
    found = execute(connection, "item_to_do", run_id=run_id, item_ids=list(item_ids))
    return quotes.repriced(connection, run_id, rows_as(ItemToDo, found))
