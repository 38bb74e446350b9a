"""The events of one SKU, which a buyer may add and remove."""

import re
from collections.abc import Mapping
from datetime import date

import polars as pl

from planner.config import Config
from planner.db.catalogue import lists
from planner.db.catalogue.codes import known_codes
from planner.db.database import Connection, Database
from planner.errors import Conflict, Refusal
from planner.presenting.words import figure
from planner.use_cases.loading.import_data import ImportOptions, enter_rows
from planner.use_cases.loading.stored_lists import key_of, remove_stored

TYPED = ("name", "location", "start_date", "end_date", "factor")


class WouldReplace(Conflict):
    """The event overlaps a stored one of its name, and nobody has yet said to replace that."""


def add_event(database: Database, config: Config, sku: str, typed: Mapping[str, str]) -> None:
    """It replaces an overlapping event of its name only if `typed` has "replace"."""
    row = {name: typed.get(name) or None for name in TYPED}
    with database.snapshot() as connection:
        row |= known_codes(connection, sku=sku, location=row["location"])
        if "replace" not in typed:
            _ask_before_replacing(connection, row)
    rows = pl.DataFrame([row], dict.fromkeys(row, pl.String))
    try:
        enter_rows(database, config, "events", rows, ImportOptions(name="form", decimal="."))
    except Refusal as refusal:
        cause = re.sub(r"^form line 1: | Nothing was imported.*", "", str(refusal), flags=re.DOTALL)
        raise type(refusal)(f"The event was not added: {cause}") from None


def remove_event(database: Database, sku: str, typed: Mapping[str, str]) -> None:
    row = {name: typed.get(name, "") for name in key_of("events")}
    with database.snapshot() as connection:
        row |= known_codes(connection, sku=sku)
    remove_stored(database, "events", row)


def _ask_before_replacing(connection: Connection, new: Mapping[str, str | None]) -> None:
    try:
        start, end = (date.fromisoformat(new[name] or "") for name in ("start_date", "end_date"))
    except ValueError:
        return  # the import says what is wrong
    if not (new["name"] or "").isprintable():
        return
    same = {"category": None} | {name: new[name] for name in ("name", "sku", "location")}
    overlapping = [
        f"from {old['start_date']} to {old['end_date']}"
        + ("" if old["factor"] is None else f", with the factor {figure(old['factor'])}")
        for old in lists.read(connection, "events", same).records()
        if old["start_date"] <= end and old["end_date"] >= start
    ]
    if overlapping:
        raise WouldReplace(
            f'This would replace "{new["name"]}" {" and ".join(overlapping)}.\n'
            "Replace it, or give the new event another name to have both."
        )
