"""The sections of an explanation that say what demand is expected, and why."""

from collections.abc import Mapping
from typing import Any

from planner.planning.arrays import as_date, day_number
from planner.planning.event_rows import MOST_LISTED
from planner.planning.explain.one_item import by_formula
from planner.planning.explain.workings import is_shaped
from planner.planning.levels.calibrated import USUAL_RANGE
from planner.presenting.words import figure, percent

Figures = Mapping[str, Any]
Lines = dict[str, str]

PROMISES = {
    "cycle": "is enough in {level} of waits for an order",
    "fill_rate": "serves {level} of this item's units from stock",
    "least_cost": "is enough in {level} of waits for an order",
    "pooled_fill_rate": "is this item's part in serving {level} of its pool's units at least cost",
}
CAUSES = (
    ("after one-offs", "one_offs_factor", "this catalogue's items with one-offs"),
    ("new item", "newness_factor", "this catalogue's new items"),
)


def coming_demand_lines(row: Figures) -> Lines:
    """What each cause adds over the days to cover, on top of those above it."""
    if not is_shaped(row):
        return {}
    usual, days = row["usual_daily_demand"], row["protection_days"]
    lines = {"usual": f"{figure(usual)} a day, {figure(usual * days)} over {figure(days)} days"}
    for label, key in (("weekdays", "by_weekdays"), ("season", "by_season")):
        if row[key]:
            lines[label] = _change(row[key], usual * days)
    if row["falls_on"]:
        lines["last year's fall"] = (
            f"its peak ends on {row['falls_on']}, as it did then, and leaves "
            f"{figure(round(row['falls_to'], 2))} a day"
        )
    if row["by_season"] and (holidays := _holidays(row)):
        lines["holidays"] = f"the season is lined up with {holidays}, and not by the date"
    for number, event in enumerate(row["events"] or (), 1):
        first, last = as_date(event["first_day"]), as_date(event["last_day"])
        factor = f"{'a learned' if event['learned'] else 'a'} factor of {figure(event['factor'])}"
        if (share := event.get("share", 1)) < 1:
            factor += f" on {share:.0%} of its demand"
        later = (first - row["as_of"]).days >= days
        effect = "it falls in the batch" if later else _change(event["adds"], usual * days)
        lines[f"event {number}"] = f"{event['name']}, {first} to {last}, {factor}: {effect}"
    if len(row["events"] or ()) == MOST_LISTED:
        lines["more events"] = "any others are not listed here, but count in the total"
    if row["last_day"]:
        lines["last day of sale"] = f"{row['last_day']}, after which nothing is expected"
    if row["by_own_forecast"]:
        lines["your forecast"] = _change(row["by_own_forecast"], usual * days)
    total = f"{figure(row['lead_time_demand'])}, or {figure(row['expected_daily_demand'])} a day"
    return lines | {"in all": total}


def _holidays(row: Figures) -> str:
    """Those that an order of today must allow for."""
    by_period = row["model"].get("holidays", {})
    # An item that inherits its sales may be planned in a kind of period that is not its own.
    inherited = next(iter(by_period.values()), ()) if row["sources"] else ()
    followed = by_period.get(row["demand_period"], inherited)
    reach = day_number(row["as_of"]) + row["protection_days"] + row["order_cover_days"]
    near = sorted((each["day"], each["name"]) for each in followed if each["first_day"] < reach)
    return " and ".join(f"{name} on {as_date(day)}" for day, name in near)


def _change(units: float, usual: float) -> str:
    share = f" ({units / usual:+.1%})" if usual else ""
    return f"{'adds' if units >= 0 else 'takes away'} {figure(round(abs(units), 2))}{share}"


def forecast_lines(row: Figures, given: Figures) -> Lines:
    if row["method"] != "calibrated":
        return _plain_rate(row)
    if row["lead_time_demand_low"] is None:
        reason = "never varied in the window" if row["avg_daily_demand"] else "is nil in the window"
        return {"basis": f"demand {reason}, so it is planned from its plain mean"}
    days, period = figure(row["protection_days"]), row["demand_period"]
    model = row["model"].get(period, row["model"])
    low, high = figure(row["lead_time_demand_low"]), figure(row["lead_time_demand_high"])
    needed = figure(round(row["lead_time_demand"] + row["raw_safety_stock"], 6))
    promise = PROMISES[row["service_measure"]].format(level=percent(row["service_level"]))
    if (
        row["downstream_position"] is not None
        and row["surplus_days"] is None
        and row["service_level"] != given["service_level"]
    ):
        promise = (
            f"is enough for what its shops ask in {percent(row['service_level'])} of waits for an "
            "order; the rest of its safety stock is in its shops, where less of it is needed"
        )
    if lacking := row["source_shortfall"]:
        promise += f", though its source lacks {figure(lacking)} of its part on average"
    if too_late := row["too_late"]:
        promise = (
            f"serves what is left when an order arrives. That is {figure(too_late)} less than the "
            "days to cover call for, as demand falls before then"
        )
    textbook = by_formula("normal_lead_time", row, given)["reorder_point"]
    learned = f"what followed {model['samples']:,} past {period}s of this catalogue's items"
    usual = " for usual demand" * is_shaped(row)
    return _causes(row) | {
        "expected (d)": _expected(row),
        "range": f"over {days} days, {low} to {high} in at least {percent(USUAL_RANGE)} of cases",
        "needed level": f"{needed} {promise}",
        "textbook": f"the normal formula would reorder at {figure(textbook)}{usual}",
        "basis": learned if "parameters" in model else "its own variance, in a small catalogue",
    }


def _expected(row: Figures) -> str:
    summed = ", which is its own plus that of its sources" * bool(row["sources"])
    return f"{figure(row['expected_daily_demand'])} a day{summed}"


def _causes(row: Figures) -> Lines:
    """From the item's own sales to the rate at which it is planned."""
    lines, own = {}, row["own_daily_demand"]
    if cut_off := row["one_off_units"]:
        lines["one-offs"] = f"{figure(round(cut_off, 2))} units of its largest sales are set aside"
    if own:
        lines["own sales"] = f"{figure(own)} a day; recent {row['demand_period']}s weigh more"
        rest = (row["usual_daily_demand"] or row["expected_daily_demand"]) / own
        for label, key, words in CAUSES:
            if factor := row[key]:
                lines[label] = f"times {factor:.2f}, by what {words} went on to sell"
                rest /= factor
        if round(rest, 2) != 1:
            lines["like items"] = f"times {rest:.2f}, for its trend, size, price and gaps in sales"
    return lines


def _plain_rate(row: Figures) -> Lines:
    """Of an item under auto that is too young for the model."""
    rate = row["usual_daily_demand"] or row["expected_daily_demand"]
    if row["borrowed_share"]:
        return {}
    if row["sources"]:
        differs = abs(rate - row["avg_daily_demand"]) > 1e-6
        return {"expected (d)": _expected(row)} if differs else {}
    if not 0 < rate < row["avg_daily_demand"] - 1e-6 or row["by_own_forecast"]:
        return {}
    expected = f"{figure(rate)} a day, below its mean, as it is new and that rests on few sales"
    return _causes(row) | {"expected (d)": expected}
