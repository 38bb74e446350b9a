"""The charts of suppliers, policies and the calculator."""

from collections.abc import Mapping
from operator import itemgetter

from planner.db.results.suppliers import SupplierRecord
from planner.presenting.rows import Rows
from planner.presenting.words import count, figure, percent
from planner.web.charts.axes import number_axis
from planner.web.charts.chart import Chart, Series, level, series

CYCLES_SHOWN = 3
SHORTEST_CYCLE, LONGEST_CYCLE = 0.01, 36_500  # days; beyond these there is nothing to see


def lead_time_chart(record: SupplierRecord, orders_by_days: dict[int, int]) -> Chart:
    """Of a supplier from which orders have been received."""
    assert record.median is not None
    assert record.longest is not None
    quoted = [] if record.quoted_days is None else [record.quoted_days]
    x = number_axis(0, max(record.longest, *orders_by_days, *quoted, 1) + 1, whole=True)
    return Chart(
        "Orders by lead time",
        f"Of {count(record.orders, 'order')} received, half came within "
        f"{count(record.median, 'day')} and nine in ten within {record.high:,}. "
        f"The slowest line took {record.longest:,}.",
        "Days from order to receipt",
        x,
        [series("Orders", "bars", "main", orders_by_days.items())],
        x_in_words=lambda days: count(round(days), "day"),
        marks=[(days, f"quoted: {figure(days)} days") for days in quoted],
    )


def service_curve(tried: Rows) -> Chart:
    """From the rows of `whatif`."""
    rows = [row for row in tried.records() if row["service_level"]]
    [current] = [row for row in tried.records() if not row["service_level"]]
    first, last = rows[0], rows[-1]
    x = number_axis(first["service_level"], 1, percent)

    def curve(name: str, style: str, column: str) -> Series:
        return series(name, "line", style, [(row["service_level"], row[column]) for row in rows])

    if first["annual_total_cost"] is not None:
        best = min(rows, key=itemgetter("annual_total_cost"))
        return Chart(
            "What service costs, a year",
            f"Of these levels, {percent(best['service_level'])} costs least: "
            f"{best['annual_total_cost']:,.0f} a year, against {current['annual_total_cost']:,.0f} "
            "with the current settings.",
            "Service level",
            x,
            [
                curve("Both together", "main", "annual_total_cost"),
                curve("Carrying cost", "reorder", "annual_carrying_cost"),
                curve("Lost margin", "safety", "annual_lost_margin"),
            ],
            x_in_words=percent,
        )
    return Chart(
        "What service costs",
        f"From {percent(first['service_level'])} to {percent(last['service_level'])} service, "
        f"average stock goes from {first['stock_value']:,.0f} to {last['stock_value']:,.0f}.",
        "Service level",
        x,
        [
            curve("Average stock value", "main", "stock_value"),
            curve("Carrying cost of average stock, a year", "reorder", "annual_carrying_cost"),
            level("Stock value with current settings", "safety", round(current["stock_value"]), x),
        ],
        x_in_words=percent,
    )


def sawtooth(figures: Mapping[str, float], daily_demand: float) -> Chart | None:
    """Stock over a few orders at exactly average demand, from a calculation's results."""
    point = figures.get("reorder_point", 0)
    batch = figures.get("economic_order_quantity") or figures.get("order_up_to", point) - point
    if not (daily_demand and SHORTEST_CYCLE <= batch / daily_demand <= LONGEST_CYCLE):
        return None
    low, days = point - figures.get("lead_time_demand", 0), batch / daily_demand
    x = number_axis(0, CYCLES_SHOWN * days)

    def teeth(floor: float, start: float) -> list[tuple[float, float]]:
        """Stock that starts at `start`, and is raised by one batch whenever it is at `floor`."""
        day, corners = (start - floor) / daily_demand, [(0.0, start)]
        while day < x.high:
            corners += [(day, floor), (day, floor + batch)]
            day += days
        return [*corners, (x.high, floor + (day - x.high) * daily_demand)]

    lines = [series("On hand", "line", "main", teeth(low, low + batch))]
    if "reorder_point" in figures:
        # Orders are placed one protection time before they arrive, so several may be open.
        position = point + ((low - point) % batch or batch)
        lines += [
            series("On hand and on order", "line", "faint dashed", teeth(point, position)),
            level("Reorder point", "reorder", point, x),
            level("Safety stock", "safety", figures["safety_stock"], x),
        ]
    return Chart(
        "Inventory levels",
        f"At exactly average demand, an order of {figure(batch)} arrives every {figure(days)} "
        f"days, and stock moves between {figure(low)} and {figure(low + batch)}.",
        "Days",
        x,
        lines,
        x_in_words=lambda day: f"day {figure(day)}",
    )
