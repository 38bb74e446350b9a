"""One item's stock: the weeks around the plan's date, and the year ahead."""

from planner.planning.explain.stored import ItemPlan
from planner.planning.explain.timeline import ByDay, Levels, StockTimeline, Year
from planner.presenting.words import count, figure
from planner.web.charts.axes import date_axis
from planner.web.charts.chart import Chart, Point, Series, level, series

LABELLED_ARRIVALS = 4  # in a year. The labels of more would overlap.


def near_chart(stock: StockTimeline, plan: ItemPlan) -> Chart:
    last_day = stock.projected[-1][0]
    x = date_axis(min(stock.past[0][0], stock.as_of - 7), last_day)
    words = ["The past is worked out from counts, sales and receipts."]
    if year := stock.year:
        levels = [pair for pair in year.levels if pair[0] <= last_day]
        differs = stock.overdue or min(year.planned_arrivals, default=last_day + 1) <= last_day
        ahead = [
            series("Without new orders", "line", "faint", stock.projected if differs else []),
            series("Projected", "line", "main dashed", levels),
        ]
        arrivals = _arrivals(year, levels, labelled=True)
        words += _assumptions(stock, year)
        if stock.overdue:
            words.append("The line without new orders leaves them out.")
    else:
        ahead = [series("Projected", "line", "main dashed", stock.projected)]
        arrivals = [
            Series("Open order", "triangles", "arrival", _points(stock.arrivals, stock.projected))
        ]
        words.append(
            "The projection is of unreserved stock, if demand is as expected and nothing more is "
            "ordered."
        )
        if stock.overdue:
            words.append(f"It leaves out {figure(stock.overdue)} units that are overdue.")
    return Chart(
        "Stock, past and projected",
        " ".join(words),
        "Date",
        x,
        [
            series("On hand", "line", "main", stock.past),
            series("Counted", "dots", "main", stock.counts),
            *ahead,
            level("Reorder point", "reorder", plan["reorder_point"], x),
            level("Safety stock", "safety", plan["safety_stock"], x),
            *arrivals,
        ],
        marks=[(stock.as_of, "plan date")],
    )


def year_chart(stock: StockTimeline) -> Chart | None:
    if not (year := stock.year):
        return None
    deliveries = count(len(year.planned_arrivals), "planned delivery", "planned deliveries")
    return Chart(
        "Stock in the year ahead",
        " ".join([f"With {deliveries}.", *_assumptions(stock, year)]),
        "Date",
        date_axis(year.levels[0][0], year.levels[-1][0]),
        [
            series("Projected", "line", "main", year.levels),
            *_arrivals(year, year.levels, len(year.open_arrivals) <= LABELLED_ARRIVALS),
        ],
    )


def _assumptions(stock: StockTimeline, year: Year) -> list[str]:
    sentences = {
        "Stock leaves for other locations on the days of their planned transfers.": stock.sends,
        "Below zero, it is owed to customers.": any(units < 0 for _, units in year.levels),
        "What is left of a lot goes after its last day.": stock.has_lots,
        "Its stock or orders have changed since the run, and only the next run fits the later "
        "planned orders to that.": not year.is_as_run,
        f"It takes the {figure(stock.overdue)} units that are overdue to come at once.": (
            bool(stock.overdue)
        ),
    }
    return [
        "The projection is of unreserved stock, if demand is as expected and you follow the plan.",
        *(sentence for sentence, applies in sentences.items() if applies),
    ]


def _arrivals(year: Year, levels: Levels, labelled: bool) -> list[Series]:
    coming = _points(year.open_arrivals, levels)
    return [
        Series("Open order", "triangles" if labelled else "dots", "arrival", coming),
        Series("Planned order", "dots", "arrival hollow", _points(year.planned_arrivals, levels)),
    ]


def _points(arrivals: ByDay, levels: Levels) -> list[Point]:
    after = dict(levels)
    return [
        Point(day, after[day], says=f"+{figure(quantity)}")
        for day, quantity in arrivals.items()
        if day in after
    ]
