"""A shop whose figures can be worked out in the head.

Every item sells 2 a day, takes 5 days to arrive, and is bought at 20 or less, up to 50.
"""

import time
from datetime import UTC, datetime, timedelta

TODAY = datetime.now(UTC).date()
PATIENCE_SECONDS = 120


def day(offset):
    return TODAY + timedelta(days=offset)


class Shop:
    def __init__(self, planner):
        self.planner = planner
        planner.sql("""
            INSERT INTO policy_settings (method, min_level, max_level, lead_time_days)
            VALUES ('min_max', 20, 50, 5)
        """)

    def stock(self, on_hand, *, on=TODAY, location="main"):
        """Give each SKU a stock figure, and its sales in the 20 days before."""
        given = {"skus": list(on_hand), "units": [*map(float, on_hand.values())]}
        given |= {"day": on, "location": location}
        self.planner.sql(
            """
            WITH counted AS (
                SELECT item_id(sku, %(location)s) AS item_id, units
                FROM unnest(%(skus)s::text[], %(units)s::float8[]) AS given (sku, units)
            )
            INSERT INTO stock_figures SELECT item_id, %(day)s, units FROM counted
            ON CONFLICT (item_id, day) DO UPDATE SET on_hand = excluded.on_hand
            """,
            given,
        )
        self.planner.sql(
            """
            INSERT INTO demand_observations (item_id, day, quantity)
            SELECT item_id, %(day)s - back, 2 FROM item_codes, generate_series(1, 20) AS back
            WHERE sku = ANY (%(skus)s) AND location = %(location)s
            ON CONFLICT DO NOTHING
            """,
            given,
        )

    def describe(self, sku, supplier=None, **columns):
        self.planner.sql("SELECT sku_id(%s), supplier_id(%s)", [sku, supplier])
        sets = "".join(f", {name} = %s" for name in columns)
        self.planner.sql(
            f"UPDATE skus SET supplier_id = (SELECT id FROM suppliers WHERE supplier = %s) {sets} "
            "WHERE sku = %s",
            [supplier, *columns.values(), sku],
        )

    def run(self, on_hand=None, *, on=TODAY):
        if on_hand:
            self.stock(on_hand, on=on)
        return self.planner("run", "--as-of", on)

    def doubt(self, sku, kind, on=None):
        """Make a line of the current plan doubtful, whatever the rules would say of it."""
        self.planner.sql(
            """
            UPDATE item_plans SET check_kind = %s, check_day = %s, check_reason = 'It looks odd.'
            WHERE action = 'buy' AND item_id IN (SELECT item_id FROM item_codes WHERE sku = %s)
            """,
            [kind, on, sku],
        )

    def alert(self, sku, kind="buy"):
        """The item's latest alert."""
        query = "SELECT * FROM reorder_alerts WHERE sku = %s AND kind = %s ORDER BY id DESC"
        return self.planner.sql(query, [sku, kind])[0]

    def act(self, verb, sku, *flags):
        return self.planner("alerts", verb, self.alert(sku)["id"], *flags)

    def listen(self, receiver, *flags, name="erp"):
        """Add a channel, and return its signing secret."""
        return self.planner("channel", "add", name, receiver.url, *flags).out.strip()

    def messages(self):
        return self.planner.sql("SELECT * FROM messages ORDER BY created_at, type")


def until(condition):
    """Wait for something that must come about, however slow the machine is."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return result
