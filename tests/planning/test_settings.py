"""Inheritance, the choice of lead time, and extremes, as they are read from the database."""

from tests.catalogues import ago, load_sales, lumpy_sales, run
from tests.planning import in_memory
from tests.planning.in_memory import Item, Order

SCOPES = ["", "--abc a", "--category TOOLS", "--supplier acme", "--location NORTH", "--sku a"]


def test_each_scope_beats_those_before_it_and_only_for_its_own_field(planner):
    planner.load("skus", "sku,category,supplier", [("A", "Tools", "Acme")])
    sold = [("A", "North", ago(days), 1) for days in (1, 2, 3)]
    planner.load("demand", "sku,location,date,quantity", sold)
    planner("policy", "set", "lead_time_days=100")
    scopes = [scope.split() for scope in [*SCOPES, "--sku A --location north"]]
    for days, scope in enumerate(scopes):
        planner("policy", "set", *scope, f"safety_days={days}")
    for days, scope in reversed(list(enumerate(scopes))):
        assert run(planner)["A@North"]["reorder_point"] == 100 + days
        planner("policy", "unset", *scope, "safety_days")
    assert run(planner)["A@North"]["reorder_point"] == 107


def test_lead_time_comes_from_the_first_source_that_applies(planner):
    skus = [("OWN", "V", 50), ("QUOTED", "V", 50), ("SHARED", "V", None), ("FEW", "W", None)]
    planner.load(
        "skus", "sku,supplier,lead_time_days", [*skus, ("SET", "V", 50), ("NONE", "W", None)]
    )
    took = [
        ("1", "OWN", 4),
        ("2", "OWN", 6),
        ("3", "OWN", 8),
        ("3", "QUOTED", 10),
        ("4", "FEW", 30),
    ]
    lines = [(po, sku, ago(60), ago(60 - days), 1) for po, sku, days in took]
    lines.append(("too old", "OWN", ago(400), ago(366), 1))
    planner.load("orders", "po,sku,order_date,receipt_date,quantity", lines)
    planner("policy", "set", "--sku", "SET", "lead_time_days=0")
    found = {
        sku: (r["lead_time_source"], r["avg_lead_time_days"]) for sku, r in run(planner).items()
    }
    assert found == {
        "SET": ("policy", 0),
        "OWN": ("receipts", 6),
        "QUOTED": ("quoted", 50),
        "SHARED": ("supplier", (4 + 6 + 9) / 3),
        "FEW": ("receipts", 30),
        "NONE": ("default", 14),
    }


def test_extreme_items_do_not_stop_a_run(planner):
    load_sales(
        planner, HUGE=[1e12, 1] * 20, DUST=[1e-9, 3e-9] * 20, BOTH=[1e12, 1e-6] * 20, OK=[1, 2] * 20
    )
    planner.load("stock", "sku,date,on_hand", [(sku, ago(0), 1e12) for sku in ("HUGE", "DUST")])
    for measure in ("cycle", "fill_rate", "pooled_fill_rate"):
        for extremes in (
            "lead_time_days=3650 service_level=0.999999999",
            "lead_time_days=0 service_level=1e-9",
        ):
            plan = run(planner, f"service_measure={measure}", *extremes.split())
            assert all(
                0 <= row["reorder_point"] <= row["order_up_to"] < 1e18 for row in plan.values()
            )


def test_under_auto_a_minimum_and_a_safety_stock_are_floors(planner):
    load_sales(planner, **dict.fromkeys(("MIN", "SAFETY", "LOW", "BOTH"), [10] * 28), NEW=[10] * 5)
    floors = [("MIN", 300, None), ("SAFETY", None, 50), ("LOW", 30, 0), ("BOTH", 120, 50)]
    floors += [("NEW", 400, None), ("SPARE", 5, None)]
    planner.load("policies", "sku,min_level,safety_stock", floors)
    plan = run(planner, "lead_time_days=10")
    assert {sku: (row["reorder_point"], row["safety_stock"]) for sku, row in plan.items()} == {
        "MIN": (300, 200),
        "SAFETY": (150, 50),
        "LOW": (100, 0),
        "BOTH": (150, 50),
        "NEW": (400, 300),
        "SPARE": (5, 5),
    }
    assert "= max(50, 120 - 100) = 50" in planner("explain", "BOTH").out
    assert not planner.sql("SELECT * FROM data_problems WHERE problem = 'setting_unused'")


def test_planning_in_memory_gives_what_a_run_does(planner):
    series = lumpy_sales(1, 60)["S0"]
    load_sales(planner, A=series)
    planner.load("stock", "sku,date,on_hand", [("A", ago(20), 0), ("A", ago(9), 12)])
    lines = [("1", "A", ago(30), ago(10), 9), ("2", "A", ago(3), None, 5)]
    planner.load("orders", "po,sku,order_date,receipt_date,quantity", lines)
    stored = run(planner, "review_days=3")["A"]
    item = Item(series, stock={20: 0, 9: 12}, orders=[Order(9, 30, 10), Order(5, 3)])
    row = in_memory.plan(A=item, review_days=3)["A"]
    common = row.keys() & stored.keys()
    assert len(common) > 30
    assert {key: row[key] for key in common} == {key: stored[key] for key in common}
