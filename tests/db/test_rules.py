"""What the database itself enforces, and how it looks things up."""

import re

import numpy as np
import psycopg
import pytest

from planner.db.running.inputs import read_inputs, read_parameters
from planner.planning.inputs import NO_CHANGE
from tests.catalogues import AS_OF, load_shop, run
from tests.driver import ROOT

ITEM = "planner.item_id('A')"


@pytest.mark.parametrize(
    "statement",
    [
        "INSERT INTO skus (sku) VALUES ('')",
        "INSERT INTO skus (sku) VALUES ('a'), ('A')",
        "INSERT INTO skus (sku, unit_cost) VALUES ('A', -1)",
        "INSERT INTO skus (sku, pack_size) VALUES ('A', 0)",
        f"INSERT INTO demand_observations (item_id, day, quantity) VALUES ({ITEM}, now(), 'NaN')",
        f"INSERT INTO demand_observations (item_id, day, quantity) VALUES ({ITEM}, 'infinity', 1)",
        "INSERT INTO demand_observations (item_id, day, quantity) VALUES (99, now(), 1)",
        f"INSERT INTO demand_observations VALUES ({ITEM}, now(), 'web', 1); DELETE FROM skus",
        f"INSERT INTO stock_figures (item_id, day, on_hand) VALUES ({ITEM}, now(), 'Infinity')",
        "INSERT INTO lead_time_receipts (po, item_id, order_date, receipt_date, quantity)"
        f" VALUES ('1', {ITEM}, '2026-02-02', '2026-02-01', 1)",
        "INSERT INTO policy_settings (service_level) VALUES (1)",
        "INSERT INTO policy_settings (method) VALUES ('guess')",
        "INSERT INTO policy_settings (min_level, max_level) VALUES (2, 1)",
        "INSERT INTO policy_settings (category, abc) VALUES ('Tools', 'A')",
        "INSERT INTO policy_settings (safety_days) VALUES (1), (2)",
        f"INSERT INTO alerts (item_id, kind) VALUES ({ITEM}, 'buy'), ({ITEM}, 'buy')",
    ],
)
def test_nonsense_is_kept_out_even_by_plain_sql(planner, statement):
    with pytest.raises(psycopg.IntegrityError):
        planner.sql(statement)


def test_the_documented_statements_load_data_that_is_planned(planner):
    blocks = re.findall(
        r"```sql\n(INSERT.*?)```", (ROOT / "docs" / "sql.md").read_text(), re.DOTALL
    )
    for block in blocks * 2:
        planner.sql(block)
    planner("run")
    [row] = planner.plan().values()
    assert (row["supplier"], row["avg_daily_demand"], row["service_level"]) == ("Acme", 12, 0.98)
    assert (row["on_hand"], row["on_order"]) == (80, 200)


@pytest.mark.parametrize("view", ["plan", "plan_history", "daily_demand"])
def test_looking_up_one_item_reads_no_table_of_items_whole(planner, view):
    load_shop(planner, items=1500, days=10)
    run(planner)
    planner.sql("ANALYZE")
    steps = planner.sql(f"EXPLAIN (ANALYZE, TIMING off) SELECT * FROM {view} WHERE sku = 'S700'")
    text = "\n".join(step["QUERY PLAN"] for step in steps)
    handled = re.findall(r"(?:actual rows=|Rows Removed by \w*\s?Filter: )(\d+)", text)
    assert "Index" in text
    assert max(map(int, handled)) <= 10, text


def test_reading_a_chunk_does_not_pass_over_the_whole_catalogue(planner, database):
    planner.sql("""
        INSERT INTO skus (sku) SELECT 'S' || n FROM generate_series(1, 30000) AS n;
        INSERT INTO kits (kit_id, component_id, quantity)
        SELECT id, id + 1, 2 FROM skus WHERE id % 10 = 1;
        ANALYZE
    """)
    with database.snapshot() as connection:
        parameters = read_parameters(connection, AS_OF, NO_CHANGE)
        rows_read = """SELECT seq_tup_read + idx_tup_fetch FROM pg_stat_xact_user_tables
            WHERE relname IN ('skus', 'items') ORDER BY relname"""
        before = np.array(connection.exec_driver_sql(rows_read).all())
        assert len(read_inputs(connection, np.arange(1, 3001), parameters).items) == 3000
        assert (np.array(connection.exec_driver_sql(rows_read).all()) - before).max() < 30000
