"""The lines that following the plan would order. There may be millions, so they come in batches."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import chain, groupby, islice
from typing import NamedTuple, TextIO

from planner.config import Config
from planner.db.catalogue.codes import known_codes
from planner.db.database import Connection, Database
from planner.db.results import outlook
from planner.db.results.current_plan import notes_on
from planner.db.results.outlook import PlannedLine
from planner.presenting.rows import Rows
from planner.use_cases.outlook.projected_run import projected_run

COLUMNS = "sku location supplier order_date due_date quantity cost on_buy_list".split()
FIRST_BATCH, LARGEST_BATCH = 64, 2048  # items


class Place(NamedTuple):
    """Where a page begins.

    An item's lines are counted from its last, because its first goes once that is ordered.
    """

    run_id: int = 0
    item_id: int = 0
    lines_left: int = 0  # 0 for all


@dataclass(frozen=True)
class PlannedOrders:
    as_of: date
    rows: Rows
    next: Place | None
    warnings: list[str]


def planned_orders(
    database: Database, config: Config, most: int, start: Place | None = None, **only: str | None
) -> PlannedOrders:
    """Item by item, and each item's by date. `only` may name a sku, a supplier and a location."""
    start = start or Place()
    with database.snapshot() as connection:
        run = projected_run(connection, start.run_id)
        batches = purchases(connection, run.id, known_codes(connection, **only), start.item_id)
        found = list(islice(_with_places(chain.from_iterable(batches), run.id, start), most + 1))
    return PlannedOrders(
        run.as_of,
        _as_rows([line for _, line in found[:most]]),
        found[most][0] if len(found) > most else None,
        notes_on(run, config.today()),
    )


def write_planned_orders(database: Database, file: TextIO, **only: str | None) -> date:
    """All of them as CSV. Returns the plan's date."""
    with database.snapshot() as connection:
        run = projected_run(connection)
        batches = purchases(connection, run.id, known_codes(connection, **only))
        file.write(_as_csv([]))
        for lines in batches:
            file.write(_as_csv(lines).partition("\n")[2])
    return run.as_of


def purchases(
    connection: Connection, run_id: int, codes: dict[str, str], first_id: int = 0
) -> Iterator[list[PlannedLine]]:
    """Each batch has all the lines of its items."""
    ids, size = outlook.item_ids(connection, run_id, codes, first_id), FIRST_BATCH
    while ids:
        yield [
            line
            for line in outlook.planned_lines(connection, ids[:size])
            if not line.is_transfer and codes.get("supplier") in (None, line.supplier)
        ]
        ids, size = ids[size:], min(2 * size, LARGEST_BATCH)


def _with_places(
    lines: Iterator[PlannedLine], run_id: int, start: Place
) -> Iterator[tuple[Place, PlannedLine]]:
    for item_id, of_item in groupby(lines, lambda line: line.item_id):
        own = list(of_item)[-start.lines_left if item_id == start.item_id else 0 :]
        for done, line in enumerate(own):
            yield Place(run_id, item_id, len(own) - done), line


def _as_rows(lines: list[PlannedLine]) -> Rows:
    return Rows(
        COLUMNS,
        [(*line[1:7], line.cost and round(line.cost, 6), line.on_buy_list) for line in lines],
    )


def _as_csv(lines: list[PlannedLine]) -> str:
    _as_rows(lines).write_csv(text := io.StringIO())
    return text.getvalue()
