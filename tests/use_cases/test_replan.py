"""Planning only what has changed gives the figures that a full run gives with the same model."""

import random
import re

import numpy as np
import pytest

from planner.db.connections.locks import Lock, take_turn
from planner.db.copying import plain_json
from planner.db.running import families
from planner.errors import Conflict
from planner.use_cases.planning import recalculate
from planner.use_cases.planning import replan as replanning
from planner.use_cases.planning.replan import replan
from tests.catalogues import AS_OF, ago, load_sales, load_shop, run
from tests.driver import ROOT
from tests.ordering.test_features_together import ALERTS, load
from tests.planning.businesses import draw

VIEWS = "plan forecast planned_orders planned_transfers order_advice late_customer_orders".split()
OTHERS = (
    ALERTS,
    "SELECT sku, location, problem, detail FROM data_problems",
    "SELECT item_id, on_hand, excess_value FROM inactive_stock",
    "SELECT items, below_reorder_point, to_buy, to_expedite FROM runs ORDER BY id DESC LIMIT 1",
)
TOUCH = "UPDATE skus SET unit_cost = unit_cost WHERE sku = ANY (%s)"


def results(planner):
    queries = (*(f"TABLE {view}" for view in VIEWS), *OTHERS)
    return {query: sorted(planner.sql(query), key=repr) for query in queries}


def said_by_replan(planner):
    return planner("replan", "--as-of", AS_OF).err


def check_that_a_full_run_agrees(planner):
    said = said_by_replan(planner)
    assert " again for " in said, said
    replanned = results(planner)
    run(planner)
    assert replanned == results(planner)
    return said


def count(planner, sku, on_hand):
    planner.load("stock", "sku,date,on_hand", [(sku, ago(1), on_hand)])


@pytest.fixture
def shop(planner):
    load_shop(planner, items=40)
    run(planner)
    return planner


def test_a_count_changes_the_plan_and_the_alert_of_that_item_alone(shop):
    before = shop.plan()
    sku = next(sku for sku, row in before.items() if row["action"] == "buy")
    count(shop, sku, 5000)
    assert "older than the last import" in shop("plan").err
    assert (
        said_by_replan(shop) == f"Planned 1 item again for {AS_OF}. 0 alerts opened, 1 resolved.\n"
    )
    after = shop.plan()
    assert [each for each in after if after[each] != before[each]] == [sku]
    assert "older than" not in shop("plan").err
    assert shop.sql("SELECT replans FROM runs") == [{"replans": 1}]
    assert said_by_replan(shop) == f"The plan for {AS_OF} is up to date.\n"

    shop("undo")
    assert "1 alert opened" in check_that_a_full_run_agrees(shop)
    assert shop.plan() == before


@pytest.mark.parametrize("seed", range(2))
def test_changes_to_linked_items_are_planned_as_by_a_full_run(planner, seed):
    rng = random.Random(seed)
    load(planner, draw(seed).with_dates(seed), rng)
    load_sales(planner, APART=[3] * 60)
    run(planner)
    before = results(planner)
    planner.sql("UPDATE stock_figures SET on_hand = on_hand + 25 WHERE item_id % 4 = 1")
    planner("policy", "set", "--sku", rng.choice("ABCDEFG"), "order_cover_days=11")
    planner.load("forecasts", "sku,location,date,quantity", [("G", "north", ago(-2), 90)])
    check_that_a_full_run_agrees(planner)
    assert results(planner) != before


def test_an_item_that_loses_its_kit_is_planned_again_too(planner):
    load_sales(planner, KIT=[2] * 40, PART=[1] * 40, APART=[3] * 40)
    planner.load("kits", "kit,component,quantity", [("KIT", "PART", 4)])
    assert run(planner, "method=days_of_demand")["PART"]["expected_daily_demand"] == 9
    planner.sql("DELETE FROM kits")
    assert "Planned 2 items" in said_by_replan(planner)
    assert planner.plan()["PART"]["expected_daily_demand"] == 1


def test_a_suppliers_top_ups_are_chosen_again_among_all_its_items(shop, monkeypatch):
    buying = {
        sku: r for sku, r in shop.plan().items() if (r["supplier"], r["action"]) == ("V0", "buy")
    }
    value = sum(row["order_quantity"] * row["unit_cost"] for row in buying.values())
    shop.load("suppliers", "supplier,min_order_value", [("V0", value)])
    assert "Planned 14 items" in check_that_a_full_run_agrees(shop)
    assert all(row["action"] != "top_up" for row in shop.plan().values())
    count(shop, next(iter(buying)), 5000)
    monkeypatch.setattr(families, "CELLS_IN_A_CHUNK", 366 * 4)
    check_that_a_full_run_agrees(shop)
    assert any(row["action"] == "top_up" for row in shop.plan().values())


def test_all_that_a_run_learns_is_kept_for_one_item_at_a_time(planner):
    """Seasons, weekdays, a learned event, moving holidays, suppliers' lead times and a pool."""
    rng, day = np.random.default_rng(0), np.arange(-800, 0)
    shape = np.where(day % 7 == 0, 0.3, 1) * np.where(day % 60 < 4, 2.5, 1)
    sales = {f"S{n}": rng.poisson(4 * shape * np.exp(np.sin(day / 58.1) / 2)) for n in range(16)}
    planner.load(
        "skus", "sku,supplier,category", [(sku, "V", n % 2) for n, sku in enumerate(sales)]
    )
    load_sales(planner, **sales)
    flyers = [("Flyer", ago(-first), ago(-first - 3)) for first in range(-780, 61, 60)]
    planner.load("events", "name,start_date,end_date", flyers)
    orders = [(f"P{n}", f"S{n}", ago(60), ago(50 - n) if n < 4 else None, 5) for n in range(6)]
    planner.load("orders", "po,sku,order_date,receipt_date,quantity", orders)
    plan = run(planner, "service_measure=pooled_fill_rate", "country=US")
    assert plan["S9"]["lead_time_source"] == "supplier"
    before = results(planner)
    for sku in ("S1", "S9"):
        planner.sql(TOUCH, [[sku]])
        assert "Planned 1 item again" in said_by_replan(planner)
    assert results(planner) == before


def test_changed_sales_give_the_figures_of_planning_every_item_by_the_same_model(shop):
    before = shop.plan()
    shop.sql("UPDATE demand_observations SET quantity = 3 * quantity WHERE item_id = item_id('S3')")
    assert "Planned 1 item again" in said_by_replan(shop)
    alone = results(shop)
    assert shop.plan()["S3"]["reorder_point"] > 2 * before["S3"]["reorder_point"]
    shop.sql(TOUCH, [list(before)])
    assert "Planned 40 items again" in said_by_replan(shop)
    assert results(shop) == alone


def test_what_the_stored_model_cannot_plan_gets_a_full_run(shop, monkeypatch):
    def because():
        first, second, *_ = said_by_replan(shop).splitlines()
        assert second.startswith("Planned") or "late" in second
        assert said_by_replan(shop) == f"The plan for {AS_OF} is up to date.\n"
        return first.removeprefix("A full run is needed, since ")

    shop("policy", "set", "service_level=0.9")
    assert because() == "a change may affect every item."
    load_sales(shop, "--source", "web", S1=[4])
    assert because() == "there are sales of a new day, location or source."
    shop("policy", "set", "--sku", "S1", "history_days=100")
    assert because() == "the setting history_days has another value."
    shop("policy", "set", "--sku", "S1", "method=calibrated", "service_measure=pooled_fill_rate")
    assert because() == "there is a new pooled fill rate."
    shop.load("events", "name,sku,start_date,end_date", [("Fair", "S1", ago(9), ago(7))])
    assert because() == "the events whose effect is to be learned have changed."
    shop.sql("UPDATE run_knowledge SET code = 'of another release'")
    assert because() == "there has been none since the last upgrade, restore or crash."
    shop("db", "backup", shop.folder / "backup.zip")
    shop("db", "restore", shop.folder / "backup.zip", "--overwrite")
    assert "A full run is needed" in said_by_replan(shop)
    monkeypatch.setattr(replanning, "FEW_SKUS", 2)
    shop.sql(TOUCH, [["S1", "S2", "S3", "S4", "S5"]])
    assert because() == "5 SKUs have changed."
    assert f"since the plan is for {AS_OF}" in shop("replan", "--as-of", ago(-1)).err


def test_a_change_is_still_known_after_a_run_that_failed(shop, monkeypatch):
    count(shop, "S1", 5000)
    with monkeypatch.context() as patch:
        patch.setattr(recalculate, "fit_catalogue", lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            run(shop)
    assert "Planned 1 item again" in said_by_replan(shop)
    assert shop.plan()["S1"]["on_hand"] == 5000
    assert "older than" not in shop("plan").err


def test_a_page_does_not_wait_for_a_run(shop, database):
    count(shop, "S1", 5000)
    with database.transaction() as other:
        take_turn(other, Lock.RUN)
        with pytest.raises(Conflict, match="under way"):
            replan(database, AS_OF, wait=False)
    assert replan(database, AS_OF, wait=False).items == 1


def test_stored_knowledge_can_name_no_class_but_those_of_the_arithmetic():
    stored = '{"is": "dataclass", "module": "subprocess", "name": "Popen", "values": ["true"]}'
    with pytest.raises(ValueError, match="no dataclass of the arithmetic"):
        plain_json.loads(stored)


def test_a_write_to_any_table_that_a_run_reads_is_noted(planner):
    """The others are a run's own, or are read only for names and numbers that change no figure."""
    others = {"demand_packs", "packed_items", "changed_demand", "item_plans"}
    others |= {"purchase_orders", "suppliers"}
    statements = (ROOT / "planner/db/sql/running").glob("plan_*.sql")
    named = {
        name for path in statements for name in re.findall(r"planner\.(\w+)", path.read_text())
    }
    tables = planner.sql("""
        SELECT relname, oid IN (SELECT tgrelid FROM pg_trigger WHERE tgname ~ '^replan_') AS noted
        FROM pg_class WHERE relnamespace = 'planner'::regnamespace AND relkind = 'r'
    """)
    read = {row["relname"]: row["noted"] for row in tables if row["relname"] in named - others}
    assert len(read) > 12
    assert [name for name, noted in read.items() if not noted] == []


def test_a_price_that_changes_the_companys_currency_affects_every_item(planner):
    load_sales(planner, A=[1] * 30, B=[1] * 30)
    planner.load("skus", "sku,unit_cost,currency", [("A", 2, "EUR"), ("B", 3, "EUR")])
    assert run(planner)["A"]["unit_cost"] == 2
    planner.sql("UPDATE skus SET currency = 'USD' WHERE sku = 'B'")
    assert "a change may affect every item" in said_by_replan(planner)
    assert planner.plan()["A"]["unit_cost"] is None
