"""Stockouts, the sales that they cost, and the service that was given."""

from datetime import date

from tests.scoring.store import FIRST_SALE, days, feb

FEBRUARY = days(feb(1), feb(28))


def test_an_empty_shelf_loses_what_was_forecast_and_is_no_forecast_error(store):
    store.stock("A", "B")
    store.run_out("A", feb(10), feb(12))
    store.run(1, 29)
    store.has(stockout_days=3, watched_days=56, lost_units=30, lost_sales=150, fill_rate=530 / 560)
    store.has(sold_units=530, cost_of_sales=1060, forecast_error=0, state="provisional")


def test_a_reported_stockout_loses_only_what_its_day_did_not_sell(store):
    store.describe("A", "B")
    store.sell("A")
    store.sell("B")
    store.sell("A", 4, feb(10), feb(10))
    store.planner.load("stockouts", "sku,date", [("A", feb(10))])
    store.run(1, 29)
    store.has(stockout_days=1, lost_units=6, fill_rate=554 / 560, stock_value=None, turns=None)


def test_service_is_unknown_where_no_stockout_would_have_shown(store):
    store.describe("never counted", "counted long ago", "counted today")
    for sku in ("never counted", "counted long ago", "counted today"):
        store.sell(sku)
    store.count("counted long ago", 5000, feb(-40), feb(-40))
    store.count("counted today", 500, feb(29), feb(29))
    store.run(1, 29)
    store.has(fill_rate=None, stockout_days=None, lost_sales=None, items_not_watched=3)
    assert "Service leaves out 3 items" in store.planner("scorecard").err


def test_an_item_that_no_longer_sells_has_no_stockouts(store):
    store.stock("A", "ended")
    store.planner.sql("UPDATE skus SET active_until = %s WHERE sku = 'ended'", [feb(10)])
    store.run_out("ended", feb(11), feb(28))
    store.sell("old", 1, date(2025, 1, 1), date(2025, 1, 5))
    store.count("old", 0)
    store.run(1, 29)
    store.has(items=3, stockout_days=0, watched_days=38, lost_sales=0, fill_rate=1)


def test_a_cycle_level_is_compared_with_deliveries_that_came_before_a_stockout(store):
    store.stock("A", "by days")
    store.planner("policy", "set", "--sku", "by days", "method=days_of_demand")
    store.run_out("A", feb(10), feb(12))
    arrivals = [("A", 3), ("A", 13), ("A", 20), ("A", 27), ("by days", 5)]
    store.order(*((sku, feb(day - 5), feb(day), 70) for sku, day in arrivals))
    store.run(1, 29)
    store.has(deliveries=4, cycle_service_given=0.75, cycle_service_asked=0.9, fill_rate_asked=None)


def test_a_fill_rate_is_compared_with_the_units_served_of_its_own_items(store):
    store.stock("A", "B")
    filled = "method=calibrated", "service_measure=fill_rate", "service_level=0.98"
    store.planner("policy", "set", "--sku", "A", *filled)
    store.planner.load("forecasts", "sku,date,quantity", [("A", day, 10) for day in FEBRUARY])
    store.run_out("A", feb(10), feb(16))
    store.run(1, 29)
    store.has(fill_rate_asked=0.98, fill_rate_given=0.75, fill_rate=0.875)
    store.has(cycle_service_asked=0.9, cycle_service_given=None)


def test_a_sale_counts_once_through_hubs_kits_and_replaced_skus(store):
    store.describe("part", "new")
    store.describe("kit", unit_cost="")
    store.planner.load("skus", "sku,unit_cost,replaced_by", [("old", 2, "new")])
    store.planner.load("kits", "kit,component,quantity", [("kit", "part", 3)])
    store.planner.load("locations", "location,supplied_from,transit_days", [("shop", "hub", 1)])
    for sku in ("kit", "old"):
        store.sell(sku, at="shop")
        store.count(sku, 0, at="shop")  # which is no stockout, with the others in stock
    store.sell("part", at="shop")
    store.planner.sql("DELETE FROM demand_observations WHERE day = %s", [feb(9)])
    for sku in ("part", "new"):
        store.count(sku, at="shop")
    store.count("part", 0, at="hub")
    store.run(1, 29)
    expected = {"sold_units": 3 * 270, "cost_of_sales": 270 * (6 + 2 + 2), "stockout_days": 0}
    store.has(**expected, stock_value=2000, items_without_cost=0, forecast_bias=1 / 27)
    store.has("Acme", "supplier", sold_units=2 * 270, stock_value=2000)


def test_joined_locations_are_out_of_stock_only_when_all_are_empty(store):
    store.describe("A")
    store.sell("A", but=days(feb(10), feb(14)))
    for place, first in (("floor", 10), ("back room", 13)):
        store.count("A", at=place)
        store.count("A", 0, feb(first), feb(14), at=place)
    store.run(1, 29)
    store.has(items=1, stockout_days=2, watched_days=28, stock_value=2000)


def test_weekly_totals_are_spread_over_their_days_and_wait_for_their_week(store):
    mondays = days(FIRST_SALE, feb(23))[::7]
    store.describe("A")
    rows = [("A", monday, 50 if monday == feb(9) else 70) for monday in mondays]
    store.planner.load("demand", "sku,date,quantity", rows, "--period", "week")
    store.planner.load("stockouts", "sku,date", [("A", feb(14)), ("A", feb(15))])
    store.run(1, 29)  # the week from the 23rd has not ended
    store.has(state="so far", sales_until=feb(22), sold_units=200)
    store.run(30)
    store.has(state="provisional", sold_units=260, lost_units=20, forecast_error=0)


def test_monthly_totals_are_unknown_until_their_month_has_ended(store):
    store.describe("A")
    store.count("A")
    store.count("A", 0, feb(10), feb(11))
    months = {date(2025, 12, 1): 310, date(2026, 1, 1): 310, feb(1): 260}
    rows = [("A", *month) for month in months.items()]
    store.planner.load("demand", "sku,date,quantity", rows, "--period", "month")
    store.run(15)
    store.has(state="so far", sold_units=None, fill_rate=None, turns=None, stock_value=1000)
    store.run(29)
    store.has(sold_units=260, stockout_days=2, lost_units=20, forecast_error=None)


def test_totals_that_lag_behind_the_daily_sales_are_not_taken_for_zero(store):
    store.stock("daily")
    totals = [("monthly", date(2026, 1, 1), 310)]
    store.planner.load("demand", "sku,date,quantity", totals, "--period", "month")
    store.run(1, 29)
    store.has(forecast_items=1, forecast_error=0, items_without_sales=1)


def test_items_without_a_cost_or_a_price_are_counted_as_such(store):
    store.stock("A")
    store.stock("B", supplier="Bolt", unit_cost="", unit_price="")
    store.run_out("B", feb(10), feb(12))
    store.run(1, 29)
    store.has(items_without_cost=1, items_without_price=1, stock_value=1000, cost_of_sales=560)
    store.has(lost_sales=None, lost_units_without_price=30)
    store.has("Bolt", "supplier", stock_value=None, excess_value=None, turns=None)
    store.describe("B")
    store.run(30)
    store.has(items_without_price=0, lost_sales=150, items_without_cost=1, stock_value=1000)
