"""Where an item's data comes from, and who last changed something that its plan rests on."""

from itertools import groupby
from operator import itemgetter
from typing import Any

from planner.db.catalogue import sources
from planner.db.database import Connection
from planner.db.journal import changes
from planner.use_cases.planning.explain_forecast import Figures, Lines

LABELS = ("latest", "before that", "and before")


def change_lines(connection: Connection, plan: Figures) -> Lines:
    fields = changes.of_item(connection, dict(plan), len(LABELS)).records()
    told = [_in_words(list(each)) for _, each in groupby(fields, itemgetter("id"))]
    lines = dict(zip(LABELS, told, strict=False))
    if found := sources.behind(connection, plan["item_id"]):
        read = (f"{name}, read at {moment:%Y-%m-%d %H:%M}" for name, moment in found)
        lines["synced from"] = "; ".join(read)
    return lines


def _in_words(fields: list[dict[str, Any]]) -> str:
    """`fields` are the rows of one change in the view `changes`."""
    change = fields[0]
    subject = " ".join(filter(None, (change["what"], change["name"])))
    if change["change"] == "changed" or change["what"] == "setting":
        outcome = ", ".join(
            f"{each['field']} from {each['old_value'] or 'not set'} "
            f"to {each['new_value'] or 'not set'}"
            for each in fields
        )
    else:
        outcome = change["change"]
    return f"{change['changed_at']:%Y-%m-%d}, by {change['changed_by']}: {subject} {outcome}"
