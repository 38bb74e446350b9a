"""Why an item has the figures that it has, from what its run stored."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import cast

from planner.alerts.checks import Check, read_checks
from planner.config import Config
from planner.db.buying import quotes
from planner.db.connections.sessions import show_times_in
from planner.db.database import Connection, Database
from planner.db.results.current_plan import NO_PLAN
from planner.db.results.one_item import inactive_stock_of, plans_of, relatives_of
from planner.db.running.runs import current_plan_date
from planner.errors import NotFound
from planner.planning.actions.registry import verdict
from planner.planning.explain.demand_lines import (
    expected_demand_lines,
    past_demand_lines,
)
from planner.planning.explain.forecast_lines import forecast_lines, least_cost_lines
from planner.planning.explain.inactive_lines import inactive_stock_lines, inactive_verdict
from planner.planning.explain.known_demand_lines import known_demand_lines
from planner.planning.explain.lead_time_lines import lead_time_lines, supplier_lines
from planner.planning.explain.level_lines import batch_lines, level_lines
from planner.planning.explain.linked_lines import passed_on_lines, sending_lines, source_lines
from planner.planning.explain.one_item import with_settings
from planner.planning.explain.quantity_lines import quantity_lines
from planner.planning.explain.stock_lines import cover_lines, stock_lines
from planner.planning.explain.stored import Figures, InactiveStock, ItemPlan, Terms
from planner.planning.explain.workings import Line, fact
from planner.planning.settings.definitions import values_in, with_origins
from planner.presenting.rows import as_text
from planner.presenting.words import figure
from planner.use_cases.planning.explain_ahead import year_ahead_lines
from planner.use_cases.planning.explain_changes import change_lines
from planner.use_cases.planning.explain_orders import order_lines

Sections = dict[str, Iterable[Line]]


@dataclass(frozen=True)
class Explanation:
    title: str
    verdict: str
    warnings: list[str]
    sections: dict[str, list[Line]]
    check: Check | None = None


def explain(
    database: Database, config: Config, sku: str, location: str | None = None
) -> list[Explanation]:
    """One for each location of the SKU."""
    with database.snapshot() as connection:
        show_times_in(connection, config.timezone.key)
        rows = plans_of(connection, sku, location)
        inactive = inactive_stock_of(connection, sku, location)
        if not rows and not current_plan_date(connection):
            raise NotFound(NO_PLAN)
        explanations = [_with_changes(connection, row) for row in rows]
    explanations += [
        Explanation(_title(row), inactive_verdict(row), [], {"Stock": [*inactive_stock_lines(row)]})
        for row in inactive
        if row["location"] not in {each["location"] for each in rows}  # where it is to be sent
    ]
    if not explanations:
        place = f' at "{location}"' if location else ""
        raise NotFound(
            f'The current plan has no SKU "{sku}"{place}.\n'
            "Check the code and that the SKU is active. A new one is planned by `planner run`."
        )
    return explanations


def _with_changes(connection: Connection, row: ItemPlan) -> Explanation:
    explanation = explain_row(connection, row)
    if lines := list(change_lines(connection, row)):
        explanation.sections["Changes"] = lines
    return explanation


def explain_row(connection: Connection, row: ItemPlan) -> Explanation:
    # Levels are worked out at the price of the smallest order.
    at_entry_cost = {**row, "unit_cost": row["entry_cost"] or row["unit_cost"]}
    figures = cast(Figures, with_settings(at_entry_cost, values_in(row["settings"])))
    if row["role"]:
        sections = _of_a_kit_or_an_old_code(connection, figures)
    else:
        sections = _of_a_stocked_item(connection, figures, price_paid=row["unit_cost"])
    return Explanation(
        _title(row),
        verdict(figures),
        row["warnings"].split("; ") if row["warnings"] else [],
        {title: lines for title, section in sections.items() if (lines := list(section))},
        read_checks(connection, row["run_id"], [row["item_id"]]).get(row["item_id"]),
    )


def _of_a_stocked_item(connection: Connection, row: Figures, price_paid: float | None) -> Sections:
    """In the order of the arithmetic, so that each line needs only those before it."""
    relatives, quantity = relatives_of(connection, row), row["order_quantity"] or 0
    quantities = quantity, row["unbroken_quantity"] or quantity
    wanted = [quotes.Wanted(row["item_id"], row["supplier_id"], units) for units in quantities]
    ordered, needed = quotes.for_lines(connection, row["run_id"], wanted)
    offered = Terms(needed.unit_cost, needed.pack_size, needed.min_order_quantity)
    return {
        "Past demand": past_demand_lines(row),
        "Supplier and cost": [*supplier_lines(row), *_foreign_price(ordered)],
        "Days to cover": lead_time_lines(row),
        "Where its demand comes from": source_lines(row, relatives),
        "Expected demand": expected_demand_lines(row),
        "Demand for certain days": known_demand_lines(row),
        "Size of an order": batch_lines(row),
        "Least cost": least_cost_lines(row),
        "Forecast": forecast_lines(row),
        f"Levels, by {row['method']}": level_lines(row),
        "Stock": stock_lines(row, relatives),
        "What to order": [
            *quantity_lines(row, offered, price_paid),
            *sending_lines(relatives.shops),
        ],
        "How long stock lasts": cover_lines(row),
        "Open orders": order_lines(connection, row),
        "The year ahead": year_ahead_lines(connection, row),
        "Settings": _setting_lines(row),
    }


def _of_a_kit_or_an_old_code(connection: Connection, row: Figures) -> Sections:
    """It has no levels, and passes its demand on."""
    relatives = relatives_of(connection, row)
    days = fact("protection_days", row["protection_days"], " days")
    span = Line(days.label, days.text, meaning="It is never ordered, so these only set a span.")
    return {
        "Past demand": past_demand_lines(row),
        "Days to cover": [span],
        "Where its demand comes from": source_lines(row, relatives),
        "Expected demand": expected_demand_lines(row),
        "Where its demand goes": passed_on_lines(row),
        "Demand for certain days": known_demand_lines(row),
        "Stock": stock_lines(row, relatives),
        "What to order": quantity_lines(row, Terms(None, None, None), None),
        "How long stock lasts": cover_lines(row),
        "Open orders": order_lines(connection, row),
    }


def _title(row: ItemPlan | InactiveStock) -> str:
    name = f" ({row['name']})" if row["name"] else ""
    return f"{row['sku']}{name} at {row['location']}, planned for {row['as_of']}"


def _foreign_price(quoted: quotes.Quote) -> Iterator[Line]:
    if not (quoted.currency and quoted.price):
        return
    cost = quoted.unit_cost
    rate = f"at a rate of {cost / quoted.price:.6g}" if cost else "which has no rate"
    yield Line("price", f"{figure(quoted.price)} {quoted.currency}, {rate}")


def _setting_lines(row: ItemPlan) -> Iterator[Line]:
    for key, (value, scope) in with_origins(row["settings"]).items():
        yield Line(key, f"{as_text(value)} ({scope})")
