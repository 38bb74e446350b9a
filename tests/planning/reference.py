"""A second, slow planner for one item, in exact fractions. It shares no code with the product."""

import math
import statistics
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise


@dataclass
class Item:
    """Days are counted from the run's date, so the past is negative."""

    settings: dict
    demand: dict = field(default_factory=dict)
    figures: dict = field(default_factory=dict)  # day: (on hand, reserved, incoming)
    left_out: set = field(default_factory=set)
    orders: list = field(default_factory=list)  # (po, placed, due, received, quantity)
    quoted: int | None = None
    pack: int | None = None
    minimum: int | None = None


def up(value, step):
    return math.ceil(Fraction(value) / step - Fraction(1, 10**9)) * step


def receipts(item):
    return [line for line in item.orders if line[3] is not None and line[3] <= 0 < line[4]]


def sold_in(item, first, last):
    return sum(units for day, units in item.demand.items() if first <= day <= min(last, -1))


def net_of_credits(item):
    sold = {}
    for day, units in sorted(item.demand.items()):
        if day < 0:
            sold[day] = max(units, 0)
            enough = [(left, -on) for on, left in sold.items() if left >= -units and day - on <= 92]
            if units < 0 and enough:
                sold[-min(enough)[1]] += units
    return sold


def known_figures(item):
    return sorted((day, units) for day, (units, *_) in item.figures.items() if day <= 0)


def takes_back_orders(item, since):
    figures = known_figures(item)
    return any(
        next_units < units < 0
        and next_day > since
        and sold_in(item, day + 1, next_day) > 0
        and not any(day <= line[3] <= next_day for line in receipts(item))
        for (day, units), (next_day, next_units) in pairwise([*figures, (1, -math.inf)])
    )


def used_days(item, feed_start, end, back_orders):
    sold = {day for day, units in item.demand.items() if day < 0 and units > 0}
    received = {line[3] for line in receipts(item)}
    moved = sold | received
    served = received | {day for day, units in net_of_credits(item).items() if units}
    figures = dict(known_figures(item))
    seen = [day for day in item.demand if day < 0] + [line[3] for line in receipts(item)]
    seen += [day for day, units in figures.items() if units > 0]
    start = max(min(seen, default=1), feed_start)
    usable, empty = [], False
    for day in range(min([start, *figures]), end + 1):
        empty = figures[day] <= 0 if day in figures else empty and day not in moved
        empty = empty and not back_orders
        if day >= start and day not in item.left_out and not (empty and day not in served):
            usable.append(day)
    window, history = item.settings["window_days"], item.settings["history_days"]
    earlier = [day for day in usable if day > end - history][-window:]
    return [day for day in usable if day > end - window] or earlier


def timed(item):
    """The days that each recent order took, and the dates of each that is awaited."""
    took, awaited = [], []
    for po in {line[0] for line in item.orders}:
        lines = [line for line in item.orders if line[0] == po and line[1] <= 0 < line[4]]
        dues = [line[2] for line in lines if line[2] is not None]
        first = [line for line in lines if line[2] is None or line[2] == min(dues)]
        came = [line for line in receipts(item) if line[0] == po]
        first_came = [line for line in came if line in first]
        if 2 * sum(p[4] for p in first_came) < sum(p[4] for p in first):
            awaited.append((lines[0][1], min(dues) if len(dues) == len(lines) else None))
        elif any(part[3] >= -item.settings["history_days"] for part in came):
            days = sum((p[3] - p[1]) * p[4] for p in first_came)
            late = sum(max(p[3] - p[2], 0) * p[4] for p in came if p not in first)
            took.append(
                Fraction(days) / sum(p[4] for p in first_came)
                + Fraction(late) / sum(p[4] for p in came)
            )
    return took, awaited


def lead_times(item):
    """Its mean, deviation, maximum and source."""
    observed, awaited = timed(item)
    source = "receipts"
    if not observed or (len(observed) < 3 and item.quoted is not None):
        days, source = (14, "default") if item.quoted is None else (item.quoted, "quoted")
        observed = [days] * 3
    usual, usual_deviation, _ = moments(observed)
    waits = [
        -placed
        for placed, due in awaited
        if -placed > usual and -90 <= (placed + math.ceil(usual) if due is None else due) < 0
    ]
    but_the_longest = sorted(waits, reverse=True)[1:]
    for waited in but_the_longest[:1] + but_the_longest:
        if waited >= moments(observed)[0]:
            observed.append(waited)
    mean, deviation, longest = moments(observed)
    return mean, max(deviation, usual_deviation), longest, source


def moments(values):
    if not values:
        return 0, 0, 0
    deviation = math.sqrt(statistics.variance(values)) if len(values) > 1 else 0
    return Fraction(sum(values), len(values)), deviation, max(values)


def plan(item, feed_start, end):
    given = item.settings
    last_sale = max((day for day in item.demand if day < 0), default=0)
    back_orders = takes_back_orders(item, since=last_sale - 366)
    days = used_days(item, feed_start, end, back_orders)
    sold = net_of_credits(item)
    d, sd, peak = moments([sold.get(day, 0) for day in days])
    lead, lead_sd, longest, source = lead_times(item)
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
    return row | decide(item, row, back_orders)


def could_hold(item):
    """Whether the latest figure is large enough to include what came on its own day."""
    *earlier, (day, counted) = known_figures(item)
    before, owed = earlier[-1] if earlier and earlier[-1][1] < 0 else (day - 1, 0)
    sold = sold_in(item, before + 1, day) + (
        Fraction(sold_in(item, -28, -1)) / 28 if day == 0 else 0
    )
    return counted + max(sold, 0) - owed >= sum(
        line[4] for line in receipts(item) if line[3] == day
    )


def decide(item, row, back_orders):
    d, point, top = row["avg_daily_demand"], row["reorder_point"], row["order_up_to"]
    coming = [
        (placed + math.ceil(row["avg_lead_time_days"]) if due is None else due, units, placed)
        for _, placed, due, received, units in item.orders
        if placed <= 0 < units and (received is None or received > 0)
    ]
    coming = [line for line in coming if line[0] >= -90]
    on_order = sum(units for _, units, _ in coming)
    counted_on = max((day for day in item.figures if day <= 0), default=None)
    if counted_on is None:
        return {"on_order": on_order, "on_hand": None, "action": "unknown", "order_quantity": None}
    counted, reserved, incoming = item.figures[counted_on]
    arrived = [line for line in receipts(item) if line[3] >= counted_on + could_hold(item)]
    supplied = counted + sum(line[4] for line in arrived)
    gone = sold_in(item, counted_on + 1, -1) - sum(
        units
        for _, placed, _, left, units in item.orders
        if units < 0 and counted_on < (placed if left is None else left) <= 0
    )
    on_hand = supplied - gone if back_orders else max(supplied - gone, min(supplied, 0))
    incoming -= sum(line[4] for line in arrived if line[1] <= counted_on)
    on_order += max(incoming - sum(units for _, units, placed in coming if placed <= counted_on), 0)
    position = on_hand - reserved + on_order

    def too_late(due):
        stock = on_hand - reserved + sum(units for other, units, _ in coming if other < due)
        return due < 0 or (d > 0 and due > max(stock, 0) // d)

    action, quantity = "on_order" if on_hand < point and on_order else "ok", 0
    if position <= point and position < top:
        action = "buy"
        quantity = up(
            max(top - position, item.minimum or 0), item.pack or item.settings["rounding"]
        )
    elif any(too_late(due) for due, *_ in coming):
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
