"""The charts of one item."""

from collections.abc import Sequence

from planner.db.results.one_item import ItemEvent, PastPlan
from planner.planning.arrays import day_number
from planner.planning.levels.calibrated import USUAL_RANGE
from planner.presenting.words import count, figure, percent
from planner.use_cases.planning.show_item import DemandHistory, Item, Weeks
from planner.web.charts.axes import date_axis
from planner.web.charts.chart import Chart, Point, Series, day_in_words, series
from planner.web.charts.of_stock import near_chart, year_chart


def item_charts(item: Item) -> dict[str, Chart | None]:
    return {
        "stock": near_chart(item.stock, item.plan) if item.stock else None,
        "year": year_chart(item.stock) if item.stock else None,
        "demand": _demand(item.demand),
        "weeks": _weeks(item.weeks, item.events),
        "levels": _levels(item.past_plans),
    }


def _demand(demand: DemandHistory) -> Chart:
    span = f"{day_in_words(demand.first_day)} to {day_in_words(demand.last_day)}"
    sold = sum(quantity for _, _, quantity in demand.totals)
    stockouts = count(len(demand.stockouts), "stockout day")
    summary = f"{figure(sold)} units from {span}, with {stockouts}."
    if demand.stockouts or demand.exclusions:
        summary += " Marked days are left out of the statistics."
    bars = [Point(first, quantity, last - first + 1) for first, last, quantity in demand.totals]
    return Chart(
        f"Demand by {demand.period}",
        summary,
        "Date",
        date_axis(demand.first_day - 0.5, demand.last_day + 0.5),
        [
            Series("Stockout", "bands", "stockout", _runs_of(demand.stockouts)),
            Series("Excluded", "bands", "excluded", _runs_of(demand.exclusions)),
            Series("Units", "bars", "main", bars),
        ],
    )


def _weeks(weeks: Weeks, events: Sequence[ItemEvent]) -> Chart:
    today = min(weeks.expected)
    first, last = min(weeks.sold, default=today - 7), max(weeks.expected) + 6
    bands = [
        Point(start, 0, stop - start + 1, event["name"])
        for event in events
        for start in [max(day_number(event["start_date"]), first)]
        for stop in [min(day_number(event["end_date"]), last)]
        if start <= stop
    ]
    ranges = [
        Point(day, high, 7, f"{figure(round(low, 1))} to {figure(round(high, 1))}", low)
        for day, (low, high) in weeks.usual_range.items()
    ]
    steps = [Point(day, units, 7) for day, units in weeks.expected.items()]
    return Chart(
        "Sales and forecast by week",
        f"{figure(round(sum(weeks.expected.values())))} units are expected in the next "
        f"{len(steps)} weeks. About {percent(USUAL_RANGE)} of weeks should fall in the range, if "
        "the level of sales holds.",
        "Date",
        date_axis(first - 0.5, last + 0.5),
        [
            Series("Event", "bands", "event", bands),
            Series("Sold", "bars", "main", [Point(*pair, 7) for pair in weeks.sold.items()]),
            Series("Range", "bars", "range", ranges),
            Series("Forecast", "line", "main", steps),
        ],
        marks=[(today - 0.5, "plan date")],
    )


def _runs_of(days: list[int]) -> list[Point]:
    lengths: dict[int, int] = {}
    first = None
    for day in days:
        if first is None or day != first + lengths[first]:
            first = day
        lengths[first] = day - first + 1
    return [Point(day, 0, length, count(length, "day")) for day, length in lengths.items()]


def _levels(plans: Sequence[PastPlan]) -> Chart:
    days = [day_number(plan.as_of) for plan in plans]
    first, last = plans[0], plans[-1]
    summary = (
        f"From {figure(first.reorder_point)} on {first.as_of} to {figure(last.reorder_point)} "
        f"on {last.as_of}, over {count(len(plans), 'plan')}."
        if len(plans) > 1
        else f"{figure(last.reorder_point)} in the only plan so far. Each day's run adds a point."
    )
    points = zip(days, (plan.reorder_point for plan in plans), strict=True)
    safety = zip(days, (plan.safety_stock for plan in plans), strict=True)
    several = len(plans) > 1
    return Chart(
        "Reorder point over time",
        summary,
        "Date",
        date_axis(min(days[0], days[-1] - 7) - 0.5, days[-1] + 0.5),
        [
            series("Reorder point", "line" if several else "dots", "reorder", points),
            series("Safety stock", "line" if several else "dots", "safety", safety),
        ],
    )
