"""The charts of the year ahead in money. One with nothing to draw is left out."""

from collections.abc import Sequence

from planner.presenting.words import money
from planner.use_cases.outlook.figures import MONEY, Month
from planner.use_cases.outlook.months import Outlook
from planner.web.charts.axes import month_axis, month_in_words, month_number
from planner.web.charts.chart import Chart, Point, Series


def outlook_charts(found: Outlook) -> list[Chart]:
    months = found.whole.months

    def points(name: str, among: Sequence[Month] = months) -> list[Point]:
        return [
            Point(month_number(month.month), amount, says=money(amount, found.currency))
            for month in among
            if (amount := getattr(month, name)) is not None
        ]

    def bars(name: str) -> list[Series]:
        whole, part = ([each for each in months if each.is_part == so] for so in (False, True))
        return [
            Series(MONEY[name], "bars", "main", points(name, whole)),
            Series("Part of a month", "bars", "range", points(name, part)),
        ]

    def readings(name: str, style: str) -> Series:
        return Series(MONEY[name], "readings", style, points(name))

    x = month_axis(month_number(months[0].month), month_number(months[-1].month))
    charts = [
        Chart(title, summary, "Month", x, series, month_in_words)
        for title, summary, series in (
            (
                "Purchases and payments",
                "Purchases count in the month of the order. Payments count when they fall due, "
                "and include the orders that are already placed. "
                "Overdue ones are taken to come at once.",
                [*bars("purchases"), readings("payments", "reorder")],
            ),
            (
                "Expected sales",
                "What is expected to sell and will be in stock, at selling prices and at cost.",
                [*bars("sales"), readings("cost_of_sales", "reorder")],
            ),
            (
                "Stock value",
                "At cost, at the end of each month. It leaves out reserved stock, goods on their "
                "way, and inactive SKUs.",
                [readings("stock_value", "main")],
            ),
        )
    ]
    return [chart for chart in charts if any(dot.y for each in chart.series for dot in each.points)]
