"""What an item has sold, and how that leads to the demand that is expected of it."""

from collections.abc import Iterator
from dataclasses import replace

from planner.planning.arrays import as_date, day_number
from planner.planning.event_rows import MOST_LISTED
from planner.planning.explain.level_steps import lead_time_demand_step
from planner.planning.explain.meanings import ABC_CLASSES, XYZ_CLASSES
from planner.planning.explain.stored import Figures, ItemPlan, StoredEvent
from planner.planning.explain.workings import Line, fact, shown, step, total
from planner.presenting.words import figure

NOISE = 1e-4  # of figures that are stored rounded


def is_shaped(row: ItemPlan) -> bool:
    """Whether expected demand differs from one coming day to another."""
    return row["usual_daily_demand"] is not None


def usual_rate(row: ItemPlan) -> float:
    usual = row["usual_daily_demand"]
    return row["expected_daily_demand"] if usual is None else usual


def past_demand_lines(row: ItemPlan) -> Iterator[Line]:
    days, mean, period = row["demand_days"], row["avg_daily_demand"], row["demand_period"]
    until = f" up to {row['window_end']}" if row["window_end"] else ""
    meaning = "A day that was out of stock or excluded is not usable."
    yield Line("usable days", f"{days:,}{until}", meaning=meaning)
    if days:
        whose = ", here and by the items that it serves" if row["sources"] else ""
        sold = fact("sold", round(mean * days, 6), f" on those days{whose}")
        yield replace(sold, meaning="The effect of any event on those days is taken out.")
        known = {"mean": mean, "sold": round(mean * days, 6), "usable_days": days}
        yield step("mean", "{sold} / {usable_days}", known).line(" a day")
    if period != "day":
        yield Line(
            "totals",
            f"its sales come by the {period}, and each {period}'s are spread evenly over its days. "
            f"The deviation is that of the {period}s, over the square root of the days in one",
        )
    yield fact("std_daily_demand", row["std_daily_demand"])
    yield fact("max_daily_demand", row["max_daily_demand"], " in a day")
    abc, xyz = row["abc_class"], row["xyz_class"] or ""
    yield Line("class", abc + xyz, meaning=f"{ABC_CLASSES[abc]} {XYZ_CLASSES.get(xyz, '')}".strip())


def expected_demand_lines(row: Figures) -> Iterator[Line]:
    """They end with `d` and the lead time demand."""
    if is_shaped(row):
        yield from _rate_lines(row, "usual", " a day, before weekdays, seasons and events")
        yield from _coming_demand_lines(row)
        return
    is_a_plain_sum = row["sources"] and not (row["own_daily_demand"] or row["borrowed_share"])
    if not is_a_plain_sum:  # which the lines of its sources have given
        yield from _rate_lines(row, "expected_daily_demand", " a day")
    yield lead_time_demand_step(row).line()


def _rate_lines(row: Figures, name: str, unit: str) -> Iterator[Line]:
    """From the item's sales to the rate at which it is planned, which is called `name`."""
    rate, mean = usual_rate(row), row["avg_daily_demand"]
    if cut_off := row["one_off_units"]:
        yield Line(
            "one-offs", f"{figure(round(cut_off, 2))} units of its largest sales are set aside"
        )
    if share := row["borrowed_share"]:
        yield _launch_line(row, share)
        yield fact(name, rate, unit)
    elif own := row["own_daily_demand"]:
        yield from _modelled_rate_lines(row, own, name, unit)
    elif row["demand_days"] and abs(rate - mean) < 1e-6:
        yield step(name, "{mean}", {name: rate, "mean": mean}).line(unit)
    elif row["sources"]:
        yield fact(name, rate, f"{unit}: its own forecast plus that of each item that it serves")
    elif 0 < rate < mean:
        yield fact(name, rate, f"{unit}: below its mean, as it is new and that rests on few sales")
    else:
        yield fact(name, rate, unit)


def _launch_line(row: ItemPlan, share: float) -> Line:
    model = row["planned_like"] or "another SKU"
    times = f", times {figure(row['like_factor'])}" if row["like_factor"] else ""
    part = "all" if share == 1 else f"{share:.0%}"
    return Line(
        "planned like", f"{model}{times}, for {part} of its forecast until it has a history"
    )


def _modelled_rate_lines(row: Figures, own: float, name: str, unit: str) -> Iterator[Line]:
    yield fact("own_sales", own, f" a day; recent {row['demand_period']}s weigh more")
    rate, learned = usual_rate(row), "by what this catalogue's {} went on to sell"
    one_offs, newness = row["one_offs_factor"] or 1, row["newness_factor"] or 1
    rest = rate / (own * one_offs * newness)
    causes = (
        ("after one-offs", one_offs, learned.format("items with one-offs")),
        ("new item", newness, learned.format("new items")),
        ("like items", rest, "for its trend, size, price and gaps in sales"),
    )
    symbols, numbers = ["own sales"], [shown("own_sales", own)]
    for label, factor, words in causes:
        if round(factor, 4) != 1:
            yield Line(label, f"times {shown('factor', factor)}, {words}")
            symbols.append(label)
            numbers.append(shown("factor", factor))
    working = " * ".join(symbols)
    if len(numbers) > 1:
        working += f" = {' * '.join(numbers)}"
    yield replace(fact(name, rate, unit), working=working)


def _coming_demand_lines(row: Figures) -> Iterator[Line]:
    """What each cause adds over the days to cover, on top of those above it."""
    days, demand = row["protection_days"], row["lead_time_demand"]
    usual = usual_rate(row) * days
    formula, known = "{usual} * {protection_days}", {**row, "usual": usual_rate(row)}
    yield step("usual_in_P_days", formula, known, usual_in_P_days=usual).line()

    terms = [usual]
    for label, units, words in _causes(row):
        share = f" ({units / usual:+.1%})" if usual else ""
        yield Line(label, f"{shown('', units)}{share}{words}")
        terms.append(units)
    if abs(rest := demand - sum(terms)) > NOISE:
        yield Line("other changes", f"{shown('', rest)}: {_reason_for_the_rest(row)}")
        terms.append(rest)
    yield total("lead_time_demand", [shown("", units) for units in terms], demand)

    if days:
        formula = "{lead_time_demand} / {protection_days}"
        yield step("expected_daily_demand", formula, row).line(" a day")
    else:
        yield fact("expected_daily_demand", row["expected_daily_demand"], " today")
    yield from _later_changes(row)


def _causes(row: Figures) -> Iterator[tuple[str, float, str]]:
    """A label, the units that it adds or takes away, and some words."""
    if units := row["by_weekdays"]:
        yield "weekdays", units, ", for the days of the week that fall in them"
    if units := row["by_season"]:
        holidays = _holidays(row)
        lined_up = f", lined up with {holidays}, and not by the date" if holidays else ""
        yield "season", units, lined_up
    for number, event in enumerate(row["events"] or (), 1):
        if not _is_later(event, row):
            yield f"event {number}", event["adds"], f": {_event_in_words(event)}"
    if units := row["by_own_forecast"]:
        yield "your forecast", units, ", where it takes the place of the planner's"


def _reason_for_the_rest(row: Figures) -> str:
    events = row["events"] or []
    if len(events) == MOST_LISTED:
        return "events that are not listed here, and events on one day, which multiply each other"
    if len(events) > 1:
        return (
            "events on one day multiply each other, and nothing sells outside a SKU's days of sale"
        )
    return "nothing sells before a SKU's first day of sale, or after its last"


def _later_changes(row: Figures) -> Iterator[Line]:
    for number, event in enumerate(row["events"] or (), 1):
        if _is_later(event, row):
            yield Line(f"event {number}", f"{_event_in_words(event)}: it begins after these P days")
    if row["falls_on"] and row["falls_to"] is not None:
        left = figure(round(row["falls_to"], 2))
        words = f"its peak ends on {row['falls_on']}, as it did then, and leaves {left} a day"
        yield Line("last year's fall", words)
    if row["last_day"]:
        yield Line("last day of sale", f"{row['last_day']}, after which nothing is expected")


def _is_later(event: StoredEvent, row: Figures) -> bool:
    return event["first_day"] - day_number(row["as_of"]) >= row["protection_days"]


def _event_in_words(event: StoredEvent) -> str:
    factor = f"{'a learned' if event['learned'] else 'a'} factor of {figure(event['factor'])}"
    if (share := event.get("share", 1)) < 1:
        factor += f" on {share:.0%} of its demand"
    first, last = as_date(event["first_day"]), as_date(event["last_day"])
    return f"{event['name']}, {first} to {last}, {factor}"


def _holidays(row: Figures) -> str:
    """Those that an order of today must allow for."""
    by_period = row["model"].get("holidays", {})
    # An item that inherits its sales may be planned in a kind of period that is not its own.
    inherited = next(iter(by_period.values()), ()) if row["sources"] else ()
    followed = by_period.get(row["demand_period"], inherited)
    reach = day_number(row["as_of"]) + row["protection_days"] + row["order_cover_days"]
    near = sorted((each["day"], each["name"]) for each in followed if each["first_day"] < reach)
    return " and ".join(f"{name} on {as_date(day)}" for day, name in near)
