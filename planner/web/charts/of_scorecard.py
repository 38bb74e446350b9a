"""The charts of the scorecard: one for each question, month by month."""

from typing import Literal, NamedTuple

from planner.presenting.words import percent
from planner.scoring.figures import FIGURES
from planner.use_cases.planning.scorecard import Scorecard
from planner.web.charts.axes import month_axis, month_in_words, month_number, short
from planner.web.charts.chart import Chart, Point, Series

MONTHS_SHOWN = 24
ASKED, YOURS = "reorder hollow", "arrival dashed"


class Topic(NamedTuple):
    title: str
    summary: str
    shape: Literal["readings", "bars"]
    styles: dict[str, str]  # of each column
    includes: float = 0


TOPICS = (
    Topic(
        "Deliveries that came before a stockout",
        "For the items with a cycle service level. With few deliveries, it jumps about.",
        "readings",
        {"cycle_service_given": "main", "cycle_service_asked": ASKED},
        includes=1,
    ),
    Topic(
        "Demand served",
        "Units sold, as a share of those sold and those lost on stockout days.",
        "readings",
        {"fill_rate": "main", "fill_rate_given": YOURS, "fill_rate_asked": ASKED},
        includes=1,
    ),
    Topic(
        "Stockout days",
        "Each day on which a selling item was out of stock counts once.",
        "bars",
        {"stockout_days": "main"},
    ),
    Topic(
        "Lost sales",
        "What those days were expected to sell, at selling prices.",
        "bars",
        {"lost_sales": "main"},
    ),
    Topic(
        "Stock and its excess",
        "At cost, as a mean over the month's runs.",
        "bars",
        {"stock_value": "range", "excess_value": "reorder"},
    ),
    Topic(
        "Turns",
        "How many times a year the stock would sell, at that month's pace.",
        "readings",
        {"turns": "main"},
    ),
    Topic(
        "Forecast error",
        "How far each item's first forecast of the month was from its sales. It is larger until "
        "the month is over.",
        "readings",
        {"forecast_error": "main", "own_forecast_error": YOURS, "planner_error_on_own": ASKED},
    ),
    Topic(
        "Forecast bias",
        "Above zero, more was expected than sold.",
        "readings",
        {"forecast_bias": "main", "own_forecast_bias": YOURS, "planner_bias_on_own": ASKED},
    ),
    Topic(
        "Advice ordered",
        "What the buy list advised, and how much of that was ordered, at cost.",
        "bars",
        {"advised_value": "range", "ordered_value": "main"},
    ),
)


def charts_of(found: Scorecard) -> list[Chart]:
    """Only those that have a figure to show."""
    charts = [_chart(found, topic) for topic in TOPICS] if found.rows else []
    return [chart for chart in charts if chart.series]


def _chart(found: Scorecard, topic: Topic) -> Chart:
    rows = {month_number(row["month"]): row for row in found.rows.records()[:MONTHS_SHOWN][::-1]}
    unfinished = [month for month, row in rows.items() if row["state"] == "so far"]
    series = [
        Series(
            FIGURES[column].heading,
            topic.shape,
            style,
            [
                Point(month, row[column], says=found.in_words(row, column))
                for month, row in rows.items()
                if row[column] is not None
            ],
        )
        for column, style in topic.styles.items()
    ]
    is_a_share = FIGURES[next(iter(topic.styles))].kind in ("share", "bias")
    return Chart(
        topic.title,
        topic.summary,
        "Month",
        month_axis(min(rows), max(rows)),
        series,
        x_in_words=lambda month: month_in_words(month) + (" so far" if month in unfinished else ""),
        marks=[(month, "so far") for month in unfinished[:1]],
        y_in_words=percent if is_a_share else short,
        y_includes=topic.includes,
    )
