"""The scorecard's figures as readers see them. The view `scorecard` says what each means."""

from typing import Literal, NamedTuple

from planner.presenting.words import money

Kind = Literal["count", "units", "money", "share", "bias", "turns"]


class Figure(NamedTuple):
    heading: str
    kind: Kind


LABELS = ("month", "grouped_by", "name", "state", "sales_until")
FIGURES = {
    "items": Figure("Items", "count"),
    "cycle_service_asked": Figure("Cycle service asked", "share"),
    "cycle_service_given": Figure("Cycle service given", "share"),
    "deliveries": Figure("Deliveries", "count"),
    "fill_rate_asked": Figure("Fill rate asked", "share"),
    "fill_rate_given": Figure("Fill rate given", "share"),
    "fill_rate": Figure("Demand served", "share"),
    "stockout_days": Figure("Stockout days", "count"),
    "watched_days": Figure("Days watched", "count"),
    "lost_units": Figure("Lost units", "units"),
    "lost_sales": Figure("Lost sales", "money"),
    "lost_units_without_price": Figure("Lost units with no price", "units"),
    "sold_units": Figure("Units sold", "units"),
    "cost_of_sales": Figure("Cost of sales", "money"),
    "stock_value": Figure("Stock value", "money"),
    "excess_value": Figure("Excess", "money"),
    "turns": Figure("Turns", "turns"),
    "forecast_items": Figure("Items forecast", "count"),
    "forecast_error": Figure("Forecast error", "share"),
    "forecast_bias": Figure("Forecast bias", "bias"),
    "own_forecast_items": Figure("Items with your forecast", "count"),
    "own_forecast_error": Figure("Your error", "share"),
    "own_forecast_bias": Figure("Your bias", "bias"),
    "planner_error_on_own": Figure("Planner's error on your items", "share"),
    "planner_bias_on_own": Figure("Planner's bias on your items", "bias"),
    "advised_lines": Figure("Lines advised", "count"),
    "ordered_lines": Figure("Lines ordered", "count"),
    "advised_value": Figure("Value advised", "money"),
    "ordered_value": Figure("Value ordered", "money"),
    "advice_ordered": Figure("Advice ordered", "share"),
    "items_without_cost": Figure("Items with no cost", "count"),
    "items_without_price": Figure("Items with no price", "count"),
    "items_without_sales": Figure("Items with no sales data", "count"),
    "items_not_watched": Figure("Items not watched", "count"),
}
COLUMNS = (*LABELS, *FIGURES)


def in_words(column: str, value: float | None, currency: str, unknown: str = "") -> str:
    """A share reads 100% only if nothing is lacking.

    >>> in_words("fill_rate", 0.99996, ""), in_words("forecast_bias", 0.05, "")
    ('99.9%', '+5.0%')
    """
    if value is None:
        return unknown
    match FIGURES[column].kind:
        case "money":
            return money(value, currency, 0)
        case "share":
            return f"{min(value, 0.999) if value < 1 - 1e-9 else value:,.1%}"
        case "bias":
            return f"{value:+z,.1%}"
        case "turns":
            return f"{value:,.1f}"
    return f"{value:,.{int(0 < value < 10 and value != round(value))}f}"
