"""The form with which a buyer works several of a supplier's lines at once."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from planner.errors import Refusal
from planner.presenting.words import count
from planner.purchasing.order import Source
from planner.use_cases.buying import work_alerts
from planner.use_cases.operating.access import User
from planner.use_cases.ordering.record_order import Wanted, record_purchase
from planner.web.pages.typed import by_item, typed_date, typed_number
from planner.web.site import Site

REFUSALS_TOLD = 5


@dataclass(frozen=True)
class Worked:
    done: str
    """What was done, in words."""
    error: str | None
    typed: dict[str, str]
    """What to fill the form with again, after an error."""
    leads_to: str | None = None


def work_ticked(site: Site, user: User, typed: dict[str, str]) -> Worked:
    """An order is recorded whole or not at all. Otherwise each line stands alone."""
    ticked = list(by_item(typed, "tick"))
    try:
        if typed.get("do") == "order":
            return _order(site, user, typed, ticked)
        if not ticked:
            raise Refusal("No line is ticked. Nothing was changed.\nTick the ones you mean.")
        act, words = _action(site, user, typed)
    except Refusal as refusal:
        return Worked("", str(refusal), typed)
    left, refusals = dict(typed), []
    for item_id in ticked:
        try:
            for alert_id in work_alerts.alerts_of_item(site.database, item_id):
                act(alert_id)
            left.pop(f"tick_{item_id}", None)
        except Refusal as refusal:
            refusals.append(str(refusal).replace(" Nothing was changed.", ""))
    done = len(ticked) - len(refusals)
    error = None
    if refusals:
        reasons = list(dict.fromkeys(refusals))[:REFUSALS_TOLD]
        error = "\n".join([f"{count(len(refusals), 'line')} could not be changed.", *reasons])
    return Worked(f"{count(done, 'line')} {words}." if done else "", error, left)


def _order(site: Site, user: User, typed: dict[str, str], ticked: list[int]) -> Worked:
    # "All" also ticks the lines to expedite, which have nothing to order.
    wanted = [
        Wanted(item, typed_number(quantity), typed_number(suggested) if suggested else None)
        for item in ticked
        if (quantity := typed.get(f"quantity_{item}")) is not None
        for suggested in [typed.get(f"suggested_{item}")]
    ]
    if not wanted:
        raise Refusal("No line to buy is ticked. Nothing was changed.\nTick the ones you mean.")
    if not (po := typed.get("po")):
        raise Refusal("The order has no number. Nothing was changed.\nType its number.")
    source = Source.of(typed)
    order, _ = record_purchase(site.database, site.config, source, po, wanted, who=user.name)
    lines = count(sum(bool(line.quantity) for line in wanted), "line")
    return Worked(f"{lines} recorded on {order}.", None, {}, f"/orders/{order.id}")


def _action(site: Site, user: User, typed: dict[str, str]) -> tuple[Callable[[int], object], str]:
    if typed.get("do") == "acknowledge":
        return partial(work_alerts.acknowledge, site.database, who=user.name), "acknowledged"
    until = typed_date(typed.get("until", ""))
    snooze = partial(work_alerts.snooze, site.database, until=until, who=user.name)
    return snooze, f"snoozed until {until}"
