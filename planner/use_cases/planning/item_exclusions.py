"""Leave one of an item's days out of its statistics, and take that back."""

from datetime import date

from planner.db.buying import checks
from planner.db.buying.checks import Sale
from planner.db.connections.locks import Lock, take_turn
from planner.db.database import Connection, Database
from planner.db.results import one_item
from planner.errors import NotFound, Refusal
from planner.planning.explain.stored import ItemPlan

LONGEST_REASON = 500


def exclude_day(database: Database, sku: str, location: str, day: date, reason: str) -> list[Sale]:
    """Return what was excluded: see `_days_behind`."""
    if len(reason) > LONGEST_REASON or not reason.isprintable():
        raise Refusal(
            f"The reason must be one line of up to {LONGEST_REASON} characters.\nShorten it."
        )
    with database.transaction() as connection:
        take_turn(connection, Lock.LOAD)
        plan = _plan_of(connection, sku, location)
        if day > plan["as_of"]:
            raise Refusal(
                f"{day} has no sales yet. Nothing was changed.\n"
                "To leave out a sale that is still to come, add an event."
            )
        found = _days_behind(connection, plan, day)
        for days in found:
            checks.exclude(connection, days.seller_id, days.first_day, days.last_day, reason)
        return found


def include_day(database: Database, sku: str, location: str, day: date) -> list[Sale]:
    with database.transaction() as connection:
        take_turn(connection, Lock.LOAD)
        restored = [
            days
            for days in _days_behind(connection, _plan_of(connection, sku, location), day)
            if checks.remove_exclusions(connection, days.seller_id, days.first_day, days.last_day)
        ]
        if not restored:
            raise NotFound(f"{day} is not excluded. Nothing was changed.\nCheck the date.")
        return restored


def _plan_of(connection: Connection, sku: str, location: str) -> ItemPlan:
    if not (found := one_item.plans_of(connection, sku, location)):
        raise NotFound(f'The current plan has no SKU "{sku}" at "{location}".\nCheck the code.')
    return found[0]


def _days_behind(connection: Connection, plan: ItemPlan, day: date) -> list[Sale]:
    """The day of whoever sold on it: the item, or its shops, kits or old SKUs.

    A weekly or monthly total stands for all its days. With no sale, it is the item's own day.
    """
    sales = checks.sales_on(connection, plan["run_id"], {plan["item_id"]: day})
    item_id, codes = plan["item_id"], (plan["sku"], plan["location"])
    return sales or [Sale(item_id, item_id, *codes, day, day, is_excluded=False)]
