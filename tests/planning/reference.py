"""A second, slow planner for one item, in exact fractions. It shares no code with the product."""

import math
import statistics
from dataclasses import dataclass, field
from fractions import Fraction


@dataclass
class Item:
    """Days are counted from the run's date, so the past is negative."""

    settings: dict
    demand: dict = field(default_factory=dict)
    figures: dict = field(default_factory=dict)  # day: (on hand, reserved)
    left_out: set = field(default_factory=set)
    orders: list = field(default_factory=list)  # (po, placed, due, received, quantity)
    quoted: int | None = None
    pack: int | None = None
    minimum: int | None = None


def up(value, step):
    return math.ceil(Fraction(value) / step - Fraction(1, 10**9)) * step


def receipts(item):
    return [line for line in item.orders if line[3] is not None and line[3] <= 0]


def used_days(item, feed_start, end):
    sold = {day for day, units in item.demand.items() if day < 0 and units > 0}
    moved = sold | {line[3] for line in receipts(item)}
    figures = {day: units for day, (units, _) in item.figures.items() if day <= 0}
    seen = [day for day in item.demand if day < 0] + [line[3] for line in receipts(item)]
    seen += [day for day, units in figures.items() if units > 0]
    start = max(min(seen, default=1), feed_start)
    usable, empty = [], False
    for day in range(min([start, *figures]), end + 1):
        empty = figures[day] <= 0 if day in figures else empty and day not in moved
        if day >= start and day not in item.left_out and not (empty and day not in moved):
            usable.append(day)
    window, history = item.settings["window_days"], item.settings["history_days"]
    earlier = [day for day in usable if day > end - history][-window:]
    return [day for day in usable if day > end - window] or earlier


def lead_times(item):
    lines = [line for line in receipts(item) if line[3] >= -item.settings["history_days"]]
    own = [Fraction(line[3] - line[1]) for line in lines]
    if len({line[0] for line in lines}) >= 3 or (own and item.quoted is None):
        return own, "receipts"
    return ([14], "default") if item.quoted is None else ([item.quoted], "quoted")


def moments(values):
    if not values:
        return 0, 0, 0
    deviation = math.sqrt(statistics.variance(values)) if len(values) > 1 else 0
    return Fraction(sum(values), len(values)), deviation, max(values)


def plan(item, feed_start, end):
    given = item.settings
    days = used_days(item, feed_start, end)
    d, sd, peak = moments([max(item.demand.get(day, 0), 0) for day in days])
    observed, source = lead_times(item)
    lead, lead_sd, longest = moments(observed)
    protection = lead + given["review_days"]
    z = statistics.NormalDist().inv_cdf(given["service_level"])
    raw = {
        "days_of_demand": d * 7,
        "min_max": given["min_level"] - d * protection,
        "max_average": peak * (longest + given["review_days"]) - d * protection,
        "normal": z * sd * math.sqrt(protection),
        "normal_lead_time": z * math.sqrt(protection * sd**2 + d**2 * lead_sd**2),
        "fixed": given["safety_stock"],
    }[given["method"]]
    step = given["rounding"]
    point = up(max(d * protection + raw, 0), step)
    row = {
        "demand_days": len(days),
        "avg_daily_demand": d,
        "std_daily_demand": sd,
        "max_daily_demand": peak,
        "avg_lead_time_days": lead,
        "std_lead_time_days": lead_sd,
        "lead_time_source": source,
        "safety_stock": up(max(raw, 0), step),
        "reorder_point": point,
        "order_up_to": point + up(d * 30, step),
    }
    return row | decide(item, row)


def decide(item, row):
    d, point, top = row["avg_daily_demand"], row["reorder_point"], row["order_up_to"]
    coming = [
        (placed + math.ceil(row["avg_lead_time_days"]) if due is None else due, units)
        for _, placed, due, received, units in item.orders
        if placed <= 0 and (received is None or received > 0)
    ]
    coming = [(due, units) for due, units in coming if due >= -90]
    on_order = sum(units for _, units in coming)
    counted_on = max((day for day in item.figures if day <= 0), default=None)
    if counted_on is None:
        return {"on_order": on_order, "on_hand": None, "action": "unknown", "order_quantity": None}
    counted, reserved = item.figures[counted_on]
    supplied = counted + sum(line[4] for line in receipts(item) if line[3] > counted_on)
    sold = sum(units for day, units in item.demand.items() if counted_on < day < 0)
    on_hand = max(supplied - sold, min(supplied, 0))
    position = on_hand - reserved + on_order

    def too_late(due):
        stock = on_hand - reserved + sum(units for other, units in coming if other < due)
        return due < 0 or (d > 0 and due > max(stock, 0) // d)

    action, quantity = "on_order" if on_hand < point else "ok", 0
    if position <= point and position < top:
        action = "buy"
        quantity = up(
            max(top - position, item.minimum or 0), item.pack or item.settings["rounding"]
        )
    elif any(too_late(due) for due, _ in coming):
        action = "expedite"
    return {
        "on_order": on_order,
        "on_hand": on_hand,
        "inventory_position": position,
        "below_reorder_point": on_hand < point,
        "days_of_cover": max(on_hand, 0) / d if d else None,
        "action": action,
        "order_quantity": quantity,
    }
