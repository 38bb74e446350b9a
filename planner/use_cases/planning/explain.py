"""Why an item has the figures that it has, from what its run stored."""

from dataclasses import dataclass

from planner.alerts.checks import Check, read_checks
from planner.config import Config
from planner.db.buying import quotes
from planner.db.connections.sessions import show_times_in
from planner.db.database import Connection, Database
from planner.db.results.current_plan import NO_PLAN
from planner.db.results.one_item import inactive_stock_of, plans_of
from planner.db.running.runs import current_plan_date
from planner.errors import NotFound
from planner.planning.actions.registry import verdict
from planner.planning.explain.one_item import with_settings
from planner.planning.explain.workings import Step, level_steps, stock_steps
from planner.planning.formulas import DAYS_IN_A_YEAR
from planner.planning.settings.definitions import values_in, with_origins
from planner.presenting.rows import as_text
from planner.presenting.words import count, figure, percent
from planner.use_cases.planning.explain_ahead import (
    customer_order_lines,
    expiry_lines,
    forecast_peak_lines,
    launch_lines,
    year_ahead_lines,
)
from planner.use_cases.planning.explain_changes import change_lines
from planner.use_cases.planning.explain_forecast import (
    Figures,
    Lines,
    coming_demand_lines,
    forecast_lines,
)
from planner.use_cases.planning.explain_inactive import inactive_stock_lines, inactive_verdict
from planner.use_cases.planning.explain_orders import order_lines

SOURCES_NAMED = 8
LEAD_TIME_SOURCES = {
    "policy": "the setting lead_time_days",
    "receipts": "its own {receipts}",
    "quoted": "the quoted lead time",
    "supplier": "its supplier's {receipts}",
    "default": "the default",
    "transit": "the transit time",
}


@dataclass(frozen=True)
class Explanation:
    title: str
    verdict: str
    warnings: list[str]
    sections: dict[str, Lines]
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
        Explanation(_title(row), inactive_verdict(row), [], {"Stock": inactive_stock_lines(row)})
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


def _with_changes(connection: Connection, row: Figures) -> Explanation:
    explanation = explain_row(connection, row)
    if lines := change_lines(connection, row):
        explanation.sections["Changes"] = lines
    return explanation


def explain_row(connection: Connection, row: Figures) -> Explanation:
    given, origins = values_in(row["settings"]), with_origins(row["settings"])
    # Levels are worked out at the price of the smallest order.
    figures = with_settings({**row, "unit_cost": row["entry_cost"] or row["unit_cost"]}, given)
    sections = {
        "Demand": _demand(figures) | _links(row) | launch_lines(row),
        "Lead time": _lead_time(figures),
        "Supplier": _supplier(row, figures) | _foreign_price(connection, row),
        "Coming demand": coming_demand_lines(figures) | forecast_peak_lines(row),
        "Customer orders": customer_order_lines(figures),
        "Least cost": _least_cost(figures),
        "Forecast": forecast_lines(figures, given),
        f"Levels, by {row['method']}": _lines(level_steps(figures)),
        "Stock": _stock(figures) | expiry_lines(figures) | _lines(stock_steps(figures)),
        "Open orders": order_lines(connection, row),
        "The year ahead": year_ahead_lines(connection, row),
        "Settings": {key: f"{as_text(value)} ({scope})" for key, (value, scope) in origins.items()},
    }
    if row["role"]:
        sections = {
            title: sections[title]
            for title in ("Demand", "Coming demand", "Customer orders", "Stock", "Open orders")
        }
    return Explanation(
        _title(row),
        verdict(figures),
        row["warnings"].split("; ") if row["warnings"] else [],
        {title: lines for title, lines in sections.items() if lines},
        read_checks(connection, row["run_id"], [row["item_id"]]).get(row["item_id"]),
    )


def _title(row: Figures) -> str:
    name = f" ({row['name']})" if row["name"] else ""
    return f"{row['sku']}{name} at {row['location']}, planned for {row['as_of']}"


def _demand(row: Figures) -> Lines:
    return {
        "window": f"{count(row['demand_days'], 'usable day')} up to {row['window_end']}",
        "mean": f"{figure(row['avg_daily_demand'])} a day",
        "deviation (sd)": figure(row["std_daily_demand"]),
        "maximum": figure(row["max_daily_demand"]),
        "class": row["abc_class"] + (row["xyz_class"] or ""),
    }


def _links(row: Figures) -> Lines:
    lines = {}
    if sources := row["sources"]:
        named = [f"{each['sku']} at {each['location']} ({each['share']:.0%})" for each in sources]
        more = [f"{len(named) - SOURCES_NAMED:,} more"] * (len(named) > SOURCES_NAMED)
        lines["includes that of"] = ", ".join(named[:SOURCES_NAMED] + more)
    if parts := row["counts_as"]:
        lines["each counts as"] = ", ".join(f"{figure(n)} of {sku}" for sku, n in parts.items())
    return lines


def _lead_time(row: Figures) -> Lines:
    source = LEAD_TIME_SOURCES[row["lead_time_source"]]
    lines = {"from": source.format(receipts=count(row["lead_time_lines"], "received order"))}
    if row["overdue_orders"]:
        whose = "its supplier's" if row["lead_time_source"] == "supplier" else "its own"
        usual = figure(round(row["avg_lead_time_days"] - row["overdue_days"], 6))
        lines["still awaited"] = (
            f"{whose} {count(row['overdue_orders'], 'overdue order')}, counted as coming today, "
            f"which raises the mean from {usual} days"
        )
    return lines | {
        "mean (L)": f"{figure(row['avg_lead_time_days'])} days",
        "deviation (sL)": figure(row["std_lead_time_days"]),
        "maximum": figure(row["max_lead_time_days"]),
    }


def _supplier(row: Figures, figures: Figures) -> Lines:
    lines = {}
    if row["offer_chosen"]:
        why = (
            "the cheapest for its need" if row["offer_chosen"] == "cheapest" else "its own supplier"
        )
        lines["offer"] = f"that of {row['supplier']}, {why}, in place of the SKU's figures"
    if row["order_on"]:
        lines["order days"] = (
            f"the next is {row['order_on']}; with up to {figure(row['order_gap_days'])} days "
            f"between them, the review period is {figure(figures['review_days'])}"
        )
    if row["closed_days"]:
        lines["closure"] = f"adds {figure(row['closed_days'])} days to the days to cover"
    if row["unbroken_quantity"]:
        lines["price break"] = (
            f"{figure(row['order_quantity'])} at {figure(row['unit_cost'])} cost no more than the "
            f"{figure(row['unbroken_quantity'])} that are needed"
        )
    elif row["entry_cost"]:
        lines["price break"] = f"at this quantity, {figure(row['unit_cost'])} each"
    if row["faster_supplier"]:
        extra = row["faster_extra_cost"]
        cost = "" if extra is None else f", at an extra cost of {figure(extra)}"
        lines["faster"] = f"{row['faster_supplier']} would deliver before stock runs out{cost}"
    return lines


def _foreign_price(connection: Connection, row: Figures) -> Lines:
    line = {**row, "order_quantity": row["order_quantity"] or 0}
    [quoted] = quotes.for_lines(connection, row["run_id"], [line])
    if not (quoted["currency"] and quoted["price"]):
        return {}
    rate = (
        f"at a rate of {quoted['unit_cost'] / quoted['price']:.6g}"
        if quoted["unit_cost"]
        else "which has no rate"
    )
    return {"price": f"{figure(quoted['price'])} {quoted['currency']}, {rate}"}


def _least_cost(row: Figures) -> Lines:
    if row["surplus_days"] is None:
        return {}
    lost, days = figure(row["lost_sale_cost"]), figure(row["surplus_days"])
    held = figure(row["unit_cost"] * row["holding_rate"] / DAYS_IN_A_YEAR)
    level = percent(row["service_level"])
    origin = "the margin" if row["stockout_cost"] is None else "the setting stockout_cost"
    lines = {
        "a lost sale (b)": f"{lost}, which is {origin}",
        "carrying cost (h)": f"{held} a day for one unit, and one too many is held for {days} days",
        "service level": f"b / (b + h * days) = {lost} / ({lost} + {held} * {days}) = {level}",
    }
    if less := row["lost_before_arrival"]:
        lines["lost before arrival"] = f"{figure(less)} less are needed: lost sales are not owed"
    return lines


def _stock(row: Figures) -> Lines:
    lines = {}
    if row["joined_locations"]:
        lines["one item with"] = (
            f"{row['joined_locations']}: nothing sells there, and one of the files names no "
            "location, so their stock and orders count here"
        )
    if row["on_hand"] is None:
        return lines | {"on order": figure(row["on_order"])}
    since = row["on_hand"] - row["counted"]
    moved = f", then {figure(abs(since))} {'more in' if since > 0 else 'more out'}" if since else ""
    counted = f"{figure(row['counted'])} on {row['counted_on']}{moved}"
    lines["on hand"] = f"{figure(row['on_hand'])} ({counted})"
    if row["takes_back_orders"]:
        lines["back orders"] = "it goes on selling below zero, so its quiet days are not stockouts"
    if unlisted := row["unlisted_incoming"]:
        lines["on order"] = (
            f"{figure(row['on_order'])}, of which {figure(unlisted)} is incoming by the stock "
            "figure and on no order line"
        )
    if row["linked_position"]:
        lines["linked position"] = (
            f"{figure(row['linked_position'])}, under the codes that it replaces, or in kits as "
            "far as those sell while its loose stock lasts"
        )
    if row["covered_by_kits"]:
        lines["covered by kits"] = (
            f"{figure(row['covered_by_kits'])} more of its coming demand is for kits that are in "
            "stock or on order"
        )
    if row["downstream_position"] is not None:
        lines["downstream position"] = (
            f"{figure(row['downstream_position'])}: what the locations that it supplies have "
            "above their reorder points, less what they lack"
            + " and will still need when an order arrives"
            * bool(row["too_late"])
        )
    if row["excess_quantity"] or row["excess_on_order"]:
        lines["excess"] = (
            f"{figure(row['excess_quantity'])} in stock and {figure(row['excess_on_order'])} on "
            f"order, beyond its order-up-to level and {figure(row['excess_days'])} days of demand"
        )
    if row["spare_elsewhere"]:
        lines["spare elsewhere"] = (
            f"other locations have {figure(row['spare_elsewhere'])} in excess"
        )
    if row["stockout_date"]:
        lines["runs out"] = f"on {row['stockout_date']}, if nothing arrives"
    return lines


def _lines(steps: list[Step]) -> Lines:
    return {step.name.replace("_", " "): str(step) for step in steps}
