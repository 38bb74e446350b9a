"""Where an item's data comes from, and who last changed something that its plan rests on."""

from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter

from planner.db.catalogue import sources
from planner.db.database import Connection
from planner.db.journal import changes
from planner.planning.explain.stored import ItemPlan
from planner.planning.explain.workings import Line

LABELS = ("latest", "before that", "and before")


def change_lines(connection: Connection, plan: ItemPlan) -> Iterator[Line]:
    fields = changes.of_item(connection, plan, len(LABELS))
    told = [_in_words(list(each)) for _, each in groupby(fields, attrgetter("id"))]
    yield from map(Line, LABELS, told)
    if found := sources.behind(connection, plan["item_id"]):
        read = (f"{name}, read at {moment:%Y-%m-%d %H:%M}" for name, moment in found)
        yield Line("synced from", "; ".join(read))


def _in_words(fields: list[changes.ChangedField]) -> str:
    """`fields` are those of one change."""
    change = fields[0]
    subject = " ".join(filter(None, (change.what, change.name)))
    if change.change == "changed" or change.what == "setting":
        outcome = ", ".join(
            f"{each.field} from {each.old_value or 'not set'} to {each.new_value or 'not set'}"
            for each in fields
        )
    else:
        outcome = change.change
    return f"{change.changed_at:%Y-%m-%d}, by {change.changed_by}: {subject} {outcome}"
