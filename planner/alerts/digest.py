"""New alerts as a short text, for people."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from planner.alerts.checks import CheckedAlert, ToCheck
from planner.planning.actions.registry import ALERTS, RECORDABLE
from planner.presenting.words import count, figure, one_line, some_of, units

LINES_OF_A_KIND = 15
LONGEST_NAME = 40


def title(alerts: Sequence[CheckedAlert], to_check: ToCheck, warning: str | None) -> str:
    tally = ", ".join(
        f"{len(some):,} to {ALERTS[kind].verb}" for kind, some in _by_kind(alerts).items()
    )
    doubts = f"; {to_check.lines:,} to check first" if to_check.lines else ""
    caution = "check the data first. " if warning else ""
    return f"Planner: {caution}{count(len(alerts), 'new alert')} ({tally}{doubts})"


def texts(alerts: Sequence[CheckedAlert], to_check: ToCheck, warning: str | None) -> list[str]:
    """The whole digest, and then ever shorter ones. The alerts come in the order to name them."""
    doubtful = [alert for alert in alerts if alert["check_reason"]]
    kinds = _by_kind([alert for alert in alerts if not alert["check_reason"]])

    def naming(most: int) -> str:
        paragraphs = [warning, _doubts(doubtful, to_check, most) if doubtful else None]
        paragraphs += [_paragraph(kind, some, most) for kind, some in kinds.items()]
        return "\n\n".join(filter(None, paragraphs))

    opening = "Check before you" if doubtful else "Most urgent,"
    first = f"{opening} {ALERTS[alerts[0]['kind']].verb} {_line(alerts[0]).removeprefix('- ')}"
    return [*map(naming, range(LINES_OF_A_KIND, 0, -1)), first, "The whole list: planner alerts"]


def outlook(on_hand: float | None, stockout_date: date | None) -> str:
    """How long the stock lasts."""
    if on_hand is None:
        return "no stock figure"
    if on_hand <= 0:
        return "out of stock"
    until = f", runs out {stockout_date}" if stockout_date else ""
    return f"{figure(on_hand)} on hand{until}"


def _by_kind(alerts: Sequence[CheckedAlert]) -> dict[str, list[CheckedAlert]]:
    kinds = {kind: [alert for alert in alerts if alert["kind"] == kind] for kind in ALERTS}
    return {kind: some for kind, some in kinds.items() if some}


def _doubts(alerts: list[CheckedAlert], to_check: ToCheck, named: int) -> str:
    advice = "\n  {check_reason} {check_step}\n  {check_command}"
    lines = [_line(alert) + advice.format_map(alert) for alert in alerts[:named]]
    return _listed(f"Among the new lines to buy, {to_check}:", lines, len(alerts), "buy")


def _late_orders(alerts: list[CheckedAlert], named: int) -> str:
    """A line for each order, with the item that it puts most at risk. The harmless are counted."""
    orders: dict[int | None, list[CheckedAlert]] = defaultdict(list)
    for alert in sorted(alerts, key=lambda each: -(each["sales_at_risk"] or 0)):
        if alert["units_at_risk"] != 0:
            orders[alert["order_id"]].append(alert)
    ranked = sorted(
        orders.values(), key=lambda own: -sum(each["sales_at_risk"] or 0 for each in own)
    )
    lines = [
        _line(worst) + (f", and {count(len(others), 'more item')} on that order" if others else "")
        for worst, *others in ranked[:named]
    ]
    if more := ranked[named:]:
        lines.append(f"... and {count(len(more), 'more order')}.")
    if harmless := [alert for alert in alerts if alert["units_at_risk"] == 0]:
        numbers = some_of(
            list(dict.fromkeys(alert["po"] for alert in harmless if alert["po"])), named
        )
        lines.append(f"Late, but stock lasts: {count(len(harmless), 'item')}, on {numbers}.")
    return _listed("To expedite, the most sales at risk first:", lines, len(lines), "expedite")


def _paragraph(kind: str, alerts: list[CheckedAlert], named: int) -> str:
    if kind == "expedite":
        return _late_orders(alerts, named)
    heading = f"To {ALERTS[kind].verb}, most urgent first:"
    return _listed(heading, [*map(_line, alerts[:named])], len(alerts), kind)


def _listed(heading: str, lines: list[str], total: int, kind: str) -> str:
    more = [f"... and {total - len(lines):,} more."] if total > len(lines) else []
    return "\n".join([heading, *lines, *more, f"The whole list: {ALERTS[kind].command}"])


def _line(alert: CheckedAlert) -> str:
    words = [f"{units(alert['order_quantity'])} x"] if alert["kind"] in RECORDABLE else []
    words.append(alert["sku"])
    if name := alert["name"]:
        words.append(f"({name[:LONGEST_NAME]}{'...' if len(name) > LONGEST_NAME else ''})")
    if alert["location"] != "main":
        words.append(f"at {alert['location']}")
    if source := alert["supplier"] or alert["from_location"]:
        words.append(f"from {source}")
    facts = outlook(alert["on_hand"], alert["stockout_date"])
    if alert["po"] and alert["late_quantity"] is not None:
        facts += f"; {units(alert['late_quantity'])} on {alert['po']} due {alert['due_date']}"
    return one_line(f"- {' '.join(words)}: {facts} (alert {alert['id']})")
