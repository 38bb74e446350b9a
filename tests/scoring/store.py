"""A store whose SKUs sell 10 a day, cost 2 and fetch 5. February, of 28 days, is what is scored."""

from datetime import date, timedelta

import pytest

FIRST_SALE = date(2025, 11, 3)  # a Monday


def feb(day):
    """Also past its ends: `feb(0)` is 31 January, and `feb(29)` is 1 March."""
    return date(2026, 1, 31) + timedelta(day)


def days(first, last):
    return [first + timedelta(n) for n in range((last - first).days + 1)]


class Store:
    def __init__(self, planner):
        self.planner = planner
        planner("policy", "set", "method=normal", "service_level=0.9", "lead_time_days=5")

    def describe(self, *skus, **details):
        details = {"supplier": "Acme", "unit_cost": 2, "unit_price": 5} | details
        rows = [(sku, *details.values()) for sku in skus]
        self.planner.load("skus", ",".join(["sku", *details]), rows)

    def sell(self, sku, units=10, first=FIRST_SALE, last=None, at="main", but=()):
        """Sales that are dated after a run are hidden from it."""
        self.planner.sql(
            """INSERT INTO demand_observations (item_id, day, quantity)
            SELECT item_id(%s, %s), unnest(%s::date[]), %s
            ON CONFLICT (item_id, day, source) DO UPDATE SET quantity = excluded.quantity""",
            [sku, at, [day for day in days(first, last or feb(28)) if day not in but], units],
        )

    def count(self, sku, on_hand=500, first=None, last=None, at="main"):
        self.planner.sql(
            """INSERT INTO stock_figures (item_id, day, on_hand)
            SELECT item_id(%s, %s), unnest(%s::date[]), %s
            ON CONFLICT (item_id, day) DO UPDATE SET on_hand = excluded.on_hand""",
            [sku, at, days(first or feb(0), last or feb(60)), on_hand],
        )

    def stock(self, *skus, **details):
        """Steady sellers that have 500 on every day."""
        self.describe(*skus, **details)
        for sku in skus:
            self.sell(sku)
            self.count(sku)

    def run_out(self, sku, first, last, at="main"):
        self.planner.sql(
            "DELETE FROM demand_observations WHERE item_id = item_id(%s, %s) AND day = ANY (%s)",
            [sku, at, days(first, last)],
        )
        self.count(sku, 0, first, last, at)

    def order(self, *lines):
        """Each is a SKU, its order date, its receipt date or None, and a quantity."""
        rows = [(f"PO-{line[1]}", *line) for line in lines]
        self.planner.load("orders", "po,sku,order_date,receipt_date,quantity", rows)

    def run(self, *february_days):
        for day in february_days:
            self.planner("run", "--as-of", feb(day))

    def has(self, name=None, by="all", **expected):
        """Check these figures of February."""
        [row] = self.planner.sql(
            """SELECT * FROM scorecard
            WHERE (month, grouped_by) = (%s, %s) AND name IS NOT DISTINCT FROM %s""",
            [feb(1), by, name],
        )
        for column, value in expected.items():
            wanted = pytest.approx(value, abs=1e-6) if isinstance(value, float | int) else value
            assert row[column] == wanted, f"{column} is {row[column]}, not {value}"
