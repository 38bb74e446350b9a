"""What a run would read of the customer orders, and dates around today."""

from datetime import date, timedelta

from planner.config import Config
from planner.db.statements import statement

TODAY = Config().today()


def day(later):
    return TODAY + timedelta(later)


def still_open(planner, as_of=TODAY):
    """Each line's number, the days from today to its due date, and its units."""
    rows = run_reads(planner, "plan_customer_orders", as_of)
    return sorted(
        (row["order_number"], (row["due_date"] - TODAY).days, row["quantity"]) for row in rows
    )


def units_open(planner, as_of):
    return sum(units for *_, units in still_open(planner, date.fromisoformat(as_of)))


def run_reads(planner, query, as_of):
    item_ids = [row["id"] for row in planner.sql("SELECT id FROM items")]
    block = "(SELECT %(item_ids)s::integer[] AS item_ids) AS block"
    of_block = f"SELECT found.* FROM {block}, LATERAL (\n{statement(query)}\n) AS found"
    return planner.sql(of_block, {"item_ids": item_ids, "as_of": as_of})
