"""Answers that are likelier to be a fault than the truth. Someone must accept each."""

import shlex
from collections.abc import Mapping

import polars as pl

from planner.db.database import Connection
from planner.db.statements import execute
from planner.errors import Conflict
from planner.importing.reader import Reading
from planner.sources.source import Extract

FEWEST_LOST = 5
NEVER_EMPTY = ("skus", "demand", "stock", "orders")
COUNTED = {"skus": "SKUs", "demand": "sales", "stock": "items in stock", "orders": "order lines"}
SAME_SALES, FEWEST_SAME_DAYS = 0.6, 5


class InDoubt(Conflict):
    pass


def size_of(extract: Extract, reading: Reading) -> int:
    """Zeros are no sign of life in a stock report."""
    if extract.size is not None:
        return extract.size
    if extract.kind == "stock":
        return reading.rows.filter(pl.col("on_hand") != 0).height
    return reading.rows.height + reading.void.height


def refuse_if_shrunk(sizes: Mapping[str, int], before: Mapping[str, int]) -> None:
    """A system that is being restored, or has hidden its rows from the login, still answers."""
    shrunk = [
        f"{size:,} {COUNTED.get(kind, f'rows of {kind}')}, against {before[kind]:,} last time"
        for kind, size in sizes.items()
        if _has_shrunk(kind, size, before.get(kind, 0))
    ]
    if shrunk:
        raise InDoubt(
            f"It has {'; and '.join(shrunk)}.\n"
            "Check it, and the rights of the login. If that is right, pass --accept."
        )


def refuse_if_sold_twice(connection: Connection, source_id: int, channel: str) -> None:
    """Channels add up, so sales that came as files before would now count double."""
    for found in execute(connection, "sync_same_sales", source_id=source_id, channel=channel):
        if found.same >= max(FEWEST_SAME_DAYS, SAME_SALES * found.days):
            raise InDoubt(
                f'Its sales seem to be stored already, in the channel "{found.other}", and would '
                "count twice.\nTo have them take the place of those, give the source "
                f'the flags "demand=--source {shlex.quote(found.other)}". '
                "If they are other sales, pass --accept."
            )


def _has_shrunk(kind: str, size: int, before: int) -> bool:
    is_emptied = kind in NEVER_EMPTY and before > 0 and size == 0
    return is_emptied or (size < before / 2 and before - size >= FEWEST_LOST)
