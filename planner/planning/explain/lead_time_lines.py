"""Who supplies an item, and for how many days its stock must last."""

from collections.abc import Iterator

from planner.planning.explain.level_steps import days_to_cover_step
from planner.planning.explain.stored import Figures
from planner.planning.explain.workings import Line, fact, shown, step
from planner.planning.settings.definitions import values_in
from planner.presenting.words import count, figure

LEAD_TIME_SOURCES = {
    "policy": "the setting lead_time_days",
    "receipts": "its own {receipts}",
    "quoted": "the quoted lead time",
    "supplier": "its supplier's {receipts}",
    "default": "the default",
    "transit": "the transit time",
}


def supplier_lines(row: Figures) -> Iterator[Line]:
    if row["offer_chosen"]:
        is_cheapest = row["offer_chosen"] == "cheapest"
        why = "the cheapest for its need" if is_cheapest else "its own supplier"
        yield Line("offer", f"that of {row['supplier']}, {why}, in place of the SKU's figures")
    if row["unit_cost"] is not None:
        yield fact("unit_cost", row["unit_cost"], " for a small order" if row["entry_cost"] else "")
    if row["faster_supplier"]:
        extra = row["faster_extra_cost"]
        cost = "" if extra is None else f", at an extra cost of {figure(extra)}"
        yield Line("faster", f"{row['faster_supplier']} would deliver before stock runs out{cost}")


def lead_time_lines(row: Figures) -> Iterator[Line]:
    receipts = count(row["lead_time_lines"], "received order")
    source = LEAD_TIME_SOURCES[row["lead_time_source"]].format(receipts=receipts)
    yield fact("avg_lead_time_days", row["avg_lead_time_days"], f" days, from {source}")
    if row["overdue_orders"] and row["overdue_days"] is not None:
        whose = "its supplier's" if row["lead_time_source"] == "supplier" else "its own"
        usual = figure(round(row["avg_lead_time_days"] - row["overdue_days"], 6))
        yield Line(
            "still awaited",
            f"{whose} {count(row['overdue_orders'], 'overdue order')}, counted as coming today, "
            f"which raises the mean from {usual} days",
        )
    yield fact("std_lead_time_days", row["std_lead_time_days"])
    yield fact("max_lead_time_days", row["max_lead_time_days"], " days")
    yield from _review_lines(row)
    if closed := row["closed_days"]:
        yield fact("closed_days", closed, ", for which its supplier's closure holds up an order")
    yield days_to_cover_step(row).line(" days")


def _review_lines(row: Figures) -> Iterator[Line]:
    if not (gap := row["order_gap_days"]):
        yield fact("review_days", row["review_days"])
        return
    words = f" days at most between its supplier's order days. The next is {row['order_on']}"
    yield Line("order gap", shown("", gap) + words)
    set_days = values_in(row["settings"])["review_days"]
    formula = "max({set_review_days}, {order_gap})"
    yield step("review_days", formula, row, set_review_days=set_days, order_gap=gap).line()
