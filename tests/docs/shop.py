"""The small shop of the manual's examples.

The manual is written as of 2 March 2026. Its dates are moved so that this day is today.
"""

import re
from datetime import UTC, date, datetime, timedelta

MANUALS_TODAY = date(2026, 3, 2)
SOLD_A_DAY = {"BOLT-8": 10, "NUT-8": 2, "GLUE": 2, "PAINT": 1}
DAYS_OF_SALES = 90


def moved(text):
    shift = datetime.now(UTC).date() - MANUALS_TODAY
    return re.sub(
        r"\b20\d\d-\d\d-\d\d\b", lambda day: str(date.fromisoformat(day[0]) + shift), text
    )


def sales(sold_a_day, header="sku,date,quantity"):
    days = [MANUALS_TODAY - timedelta(back) for back in range(DAYS_OF_SALES, 0, -1)]
    rows = [f"{item},{day},{units}" for day in days for item, units in sold_a_day.items()]
    return "\n".join([header, *rows])


FILES = {
    "skus.csv": """sku,name,supplier,unit_cost,unit_price,lead_time_days,pack_size,purchase_unit
BOLT-8,Bolt,Acme,0.40,1.00,10,50,box
NUT-8,Nut,Acme,0.25,0.50,10,,
GLUE,Glue,Stickit,3.00,5.00,10,,
PAINT,Paint,Stickit,6.00,10.00,10,,
""",
    "sales.csv": sales(SOLD_A_DAY),
    "stock.csv": """sku,date,on_hand
BOLT-8,2026-03-02,80
NUT-8,2026-02-10,50
GLUE,2026-03-02,4
PAINT,2026-03-02,500
""",
    "orders.csv": """po,sku,order_date,due_date,quantity
PO-900,GLUE,2026-02-26,2026-03-12,100
""",
    "policies.csv": "sku,safety_stock\nBOLT-8,20\n",
}


def write_files(folder, files=FILES):
    for name, text in files.items():
        (folder / name).write_text(moved(text), encoding="utf-8")


def open_shop(planner):
    write_files(planner.folder)
    for kind in ("skus", "demand", "stock", "orders", "policies"):
        planner("import", kind, planner.folder / f"{kind.replace('demand', 'sales')}.csv")
    planner("run")
