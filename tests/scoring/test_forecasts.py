"""Only forecasts that were really made are scored."""

from tests.scoring.store import days, feb


def test_the_first_forecast_of_the_month_is_scored_and_misses_do_not_cancel(store):
    store.stock("A", "B")
    store.sell("A", 15, feb(1))
    store.sell("B", 8, feb(1))
    store.run(1, 15, 29)
    store.has(forecast_items=2, forecast_error=(140 + 56) / 644, forecast_bias=(56 - 140) / 644)
    store.has(own_forecast_items=0, own_forecast_error=None)


def test_your_forecast_and_the_planners_are_compared_on_the_same_items(store):
    store.stock("A", "B")
    store.sell("A", 20, feb(1))
    rows = [("A", day, 22) for day in days(feb(1), feb(28))]
    store.planner.load("forecasts", "sku,date,quantity", rows)
    store.run(1, 29)
    store.has(own_forecast_items=1, own_forecast_error=0.1, own_forecast_bias=0.1)
    store.has(planner_error_on_own=0.5, planner_bias_on_own=-0.5, forecast_error=280 / 840)


def test_a_forecast_from_mid_month_meets_only_its_own_days_that_count(store):
    store.stock("A")
    store.sell("A", 20, feb(15), feb(24))
    store.sell("A", 900, feb(20), feb(20))
    store.planner.load("exclusions", "sku,date", [("A", feb(20))])
    store.planner.sql("DELETE FROM demand_observations WHERE day > %s", [feb(24)])
    store.run(15)
    store.has(sold_units=140, forecast_error=None, state="so far")
    store.run(29)
    store.has(forecast_bias=-0.5, sales_until=feb(24), state="so far")


def test_a_plan_made_before_any_sales_were_loaded_is_no_forecast(store):
    store.count("A")
    store.run(1)
    store.has(sold_units=None, sales_until=None, stock_value=None)
    store.stock("A")
    store.run(2, 29)
    store.has(forecast_items=1, forecast_error=0, stock_value=1000)
