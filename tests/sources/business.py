"""What a small firm has in its database."""

import random
from datetime import date

from tests.alerts.shop import day
from tests.journal.stored import everything

SKUS = ["00123", "Größe 1", *(f"A{number}" for number in range(10))]
HEADERS = {
    "skus": ("items", "item_code,name,supplier,unit_cost,lead_time_days"),
    "demand": ("sales", "item_code,warehouse,invoice_date,qty,status"),
    "stock": ("stock", "item_code,warehouse,on_hand"),
    "orders": ("purchases", "po,item_code,warehouse,order_date,receipt_date,qty"),
}


def sale(chance, back):
    status = chance.choice(["Invoiced"] * 9 + ["Cancelled"])
    place, quantity = chance.choice(["North", "South"]), chance.choice([1, 2, 5, 1.25, -1])
    return chance.choice(SKUS), place, day(-back), quantity, status


def fill(erp, days=60, seed=0):
    chance = random.Random(seed)
    erp.add("items", [(sku, f'The "{sku}", boxed', "Acme", 1.25, 7) for sku in SKUS])
    erp.add("sales", [sale(chance, back) for back in range(1, days) for _ in range(25)])
    erp.add(
        "stock", [(sku, at, chance.randrange(1, 30)) for sku in SKUS for at in ("North", "South")]
    )
    erp.add("purchases", [("P1", sku, "North", day(-20), day(-11), 10) for sku in SKUS[:3]])
    erp.add("purchases", [("P2", sku, "South", day(-2), None, 10) for sku in SKUS[:3]])


def load_as_files(erp, planner, kinds=HEADERS):
    for kind in kinds:
        table, header = HEADERS[kind]
        planner.load(kind, header, erp.sql(f"SELECT * FROM {table}"))


def sold(planner):
    rows = planner.sql("SELECT * FROM daily_demand")
    return {(row["sku"], row["location"], row["day"]): row["quantity"] for row in rows}


def sold_in(erp):
    rows = erp.sql(
        "SELECT item_code, warehouse, invoice_date, sum(qty) FROM sales "
        "WHERE status <> 'Cancelled' GROUP BY 1, 2, 3"
    )
    return {(sku, at, date.fromisoformat(str(on))): float(units) for sku, at, on, units in rows}


def on_hand(planner):
    rows = planner.sql("""
        SELECT DISTINCT ON (item_id) sku, location, on_hand
        FROM stock_figures JOIN item_codes USING (item_id) ORDER BY item_id, day DESC
    """)
    return {f"{row['sku']}@{row['location']}": row["on_hand"] for row in rows}


def open_orders(planner):
    return {
        (row["po"], row["sku"])
        for row in planner.sql("SELECT * FROM order_lines WHERE open_quantity > 0")
    }


def stored(planner):
    """All that is the user's data."""
    return everything(planner, but=("source_settings", "source_rows", "syncs", "outbox"))
