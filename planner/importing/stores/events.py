"""Promotions, holidays and other events."""

import polars as pl
import sqlalchemy as sa

from planner.db.statements import execute
from planner.db.tables import events
from planner.importing.formats.sheet import listed
from planner.importing.stores.lists import ENDS_TOO_SOON, Staged, one_row_each
from planner.importing.stores.load import Load, with_all
from planner.importing.summary import Changes
from planner.presenting.words import count

SCOPE = ("sku", "category", "location")
SAME_EVENT = ("key", "sku_id", "category_key", "location_id")


def store_events(load: Load) -> Changes:
    rows = with_all(load.reading.rows, **dict.fromkeys(SCOPE, pl.Categorical), factor=pl.Float64)
    rows = load.reading.bad_rows.sift(rows, ENDS_TOO_SOON)
    rows = one_row_each(load, rows, "event", ("name", *SCOPE, "start_date"))
    ids = (load.catalogue.ids(rows[name]) for name in ("sku", "location"))
    columns = rows.select("name", "category", "start_date", "end_date", "factor", *ids)
    staged = Staged(load, events, columns, (*SAME_EVENT, "start_date"))

    # An event whose dates have moved must not be multiplied with its old self.
    superseded = staged.alike(*SAME_EVENT) & staged.overlap()
    _note_replaced(load, staged.gives_way(superseded))
    changes = staged.store(superseded)
    if idle := list(execute(load.connection, "import_idle_events").scalars()):
        load.notes.append(
            f"Nothing has sold so far in the scope of {count(len(idle), 'event')}: "
            f"{listed(idle)}. Check the sku, category and location."
        )
    return changes


def _note_replaced(load: Load, is_replaced: sa.ColumnElement[bool]) -> None:
    query = sa.select(*events.c["name", "start_date"]).where(is_replaced).order_by("start_date")
    if old := [f"{name} of {start}" for name, start in load.connection.execute(query)]:
        load.notes.append(
            f"The file replaces {count(len(old), 'overlapping event')} of the same name: "
            f"{listed(old)}."
        )
