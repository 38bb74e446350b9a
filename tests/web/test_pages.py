"""Suppliers, Policies and the Calculator."""

import pytest

from planner.planning.settings.definitions import ABOUT, KEYS, ItemSettings
from planner.use_cases.planning.calculate import NEEDS
from planner.web.charts.of_catalogue import sawtooth
from tests.alerts.shop import day
from tests.catalogues import AS_OF, load_sales, printed
from tests.web.client import text_of


def test_a_suppliers_real_lead_times_are_set_against_its_quote(web, shop):
    shop.describe("A", "Acme", lead_time_days=10)
    shop.describe("B", "Idle", lead_time_days=3)
    orders = [(days, "A", day(-50), day(-40), day(days - 50), 1) for days in (8, 10, 12, 22)]
    shop.planner.load("orders", "po,sku,order_date,due_date,receipt_date,quantity", orders)
    page = web.read("/suppliers")
    assert "Acme 10.0 13.0 +3.0 50% 100% 50% 6.2 22 4 1" in page
    assert "Idle 3.0" in page
    assert "Acme" not in web.read("/suppliers", search="IDL")
    assert "half came within 10 days" in web.read("/supplier", supplier="acme")
    assert "has been received yet" in web.read("/supplier", supplier="Idle")


def test_every_setting_has_a_field():
    assert set(ABOUT) == set(KEYS) == set(ItemSettings.__annotations__)


def test_only_the_policy_for_all_items_has_a_field_for_the_country(web):
    assert "Country" in web.read("/policies/edit")
    assert "Country" not in web.read("/policies/edit", location="north")


def test_a_policy_is_added_edited_and_removed_at_its_own_scope(web, planner):
    planner("policy", "set", "--sku", "A", "--location", "north", "review_days=77")
    assert 'value="77"' not in web.admin.get("/policies/edit?scope=sku&code=A").text
    assert 'value="77"' in web.admin.get("/policies/edit?sku=a&location=north").text

    saved = web.admin.post("/policies/edit?category=Tols", data={"service_level": "98%"})
    assert 'No data has the category "Tols" yet' in text_of(saved)
    assert "Category Tols Service level: 0.98" in text_of(saved)
    refused = web.admin.post("/policies/edit?category=Tols", data={"rounding": "0"})
    assert 'rounding cannot be "0"' in text_of(refused)
    web.admin.post("/policies/edit?category=tols", data={"service_level": ""})
    assert "Tols" not in web.read("/policies")


def test_the_curve_and_the_backtest_show_the_command_lines_figures(web, planner):
    sales = [(sku, day(-back), back * 7 % 11) for sku in "AB" for back in range(1, 120)]
    planner.load("demand", "sku,date,quantity", sales)
    planner.load("skus", "sku,unit_cost,lead_time_days", [("A", 30, 5), ("B", 20, 3)])
    web.viewer.post("/policies/curve")
    page = text_of(web.finished(web.viewer.post("/policies/backtest")))

    *_, value, cost = planner("whatif", "--service-level", "0.99").out.split()
    assert f"{value} {cost} 99.5%" in page
    outcomes, methods = planner("backtest").out.split("\n\n")
    replayed = outcomes.splitlines()[2:] + methods.splitlines()[2:]
    assert len(replayed) == 6 + 15 + 6
    assert all(" ".join(row.split()) in page for row in replayed)


def test_a_backtest_says_when_history_is_too_short(web):
    assert "too short" in text_of(web.finished(web.viewer.post("/policies/backtest")))
    refused = web.viewer.post("/api/v1/backtest")
    assert (refused.status_code, "too short" in refused.json()["detail"]) == (422, True)


def test_the_api_gives_the_command_lines_backtest(web, planner):
    load_sales(planner, A=[3, 0, 9] * 40)
    answer = web.viewer.post("/api/v1/backtest", json={"weeks": 6, "as_of": str(AS_OF)}).json()
    assert answer["items"] == printed(planner, "backtest", "--weeks", 6)
    assert answer["recommendation"] == {
        "advice": "The replay is too small to recommend a setting.",
        "reasons": [
            "It covers 6 weeks, and 12 are needed. Replay more weeks, or import older sales."
        ],
        "policy": {},
        "command": None,
    }


def test_the_calculator_shows_its_workings_and_the_service_level_table(web):
    typed = {"avg_demand": 10, "std_demand": 5, "lead_time": 4, "unit_cost": 2}
    page = web.read("/calculator", method="normal", **typed)
    assert "Raw safety stock 16.45 z * sd * sqrt(P) = 1.6449 * 5 * sqrt(4)" in page
    assert "99% 2.326 24 64 48.00 12.00" in page
    assert "an order of 300 arrives every 30 days, and stock moves between 17 and 317" in page


def test_every_formula_opens_with_a_worked_example(web):
    for method in NEEDS:
        assert "Step by step" in web.read("/calculator", method=method)


def test_the_calculator_names_a_bad_figure_and_survives_extreme_ones(web):
    def answer(demand, **more):
        query = {"method": "days_of_demand", "avg_demand": demand, "lead_time": 3} | more
        return web.viewer.get("/calculator", params=query)

    assert '"Mean demand a day" cannot be "lots"' in text_of(answer("lots"))
    for demand in (0, 5e-324, 1e-9, 1e12):
        for more in ({}, {"max_level": 1e12}, {"order_cover_days": 1e-9}, {"rounding": 1e12}):
            assert answer(demand, **more).status_code == 200


def test_orders_in_the_chart_are_placed_one_lead_time_before_they_arrive():
    figures = {"reorder_point": 70, "order_up_to": 90, "lead_time_demand": 50, "safety_stock": 20}
    shelf, position, *_ = sawtooth(figures, daily_demand=10).series
    arrivals = [point.x for point in shelf.points if point.y == 20]
    orders = [point.x for point in position.points if point.y == 70]
    assert arrivals[:3] == [2, 4, 6]
    assert orders[0] + 5 == pytest.approx(6)
