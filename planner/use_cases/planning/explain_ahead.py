"""What `explain` says of customer orders, expiry, launches and the year ahead."""

from datetime import timedelta

from planner.db.database import Connection
from planner.db.results import one_item, outlook
from planner.planning.explain.workings import is_held_down
from planner.presenting.words import count, figure, some_of
from planner.use_cases.planning.explain_forecast import Figures, Lines


def launch_lines(row: Figures) -> Lines:
    if not (share := row["borrowed_share"]):
        return {}
    model = row["planned_like"] or "another SKU"
    times = f", times {figure(row['like_factor'])}" if row["like_factor"] else ""
    part = "all" if share == 1 else f"{share:.0%}"
    return {"planned like": f"{model}{times}, for {part} of its forecast until it has a history"}


def customer_order_lines(row: Figures) -> Lines:
    lines = {}
    dated = zip(row["dated_days"] or (), row["dated_quantities"] or (), strict=True)
    if on_top := [(day, units) for day, units in dated if units > 0]:
        named = [f"{figure(units)} on {row['as_of'] + timedelta(day)}" for day, units in on_top]
        lines["beyond the forecast"] = some_of(named)
    if promised := row["promised"]:
        lines["promised"] = f"{figure(promised)} must be on order by now, and are in its levels"
    elif on_top and not row["role"]:
        lines["promised"] = "nothing yet: they enter its levels at the last chance to order"
    return lines


def forecast_peak_lines(row: Figures) -> Lines:
    earlier = row["brought_forward"] or 0
    if earlier > 0:
        words = "for a day of your forecast that a later order would miss"
    else:
        words = "of your forecast are already in the levels of the locations that it supplies"
    return {"brought forward": f"{figure(abs(earlier))} {words}"} if earlier else {}


def expiry_lines(row: Figures) -> Lines:
    lines = {}
    if expiring := row["expiring_quantity"]:
        lines["expiring"] = f"{figure(expiring)} will not sell in time, from {row['expires_on']} on"
    if later := row["expiring_later"]:
        lines["expiring"] += f". {figure(later)} of them still count, as that day is far off"
    if is_held_down(row):
        life = row["shelf_life_days"]
        limit = f"within its shelf life of {figure(life)} days" if life else "before sales end"
        lines["most that sells"] = f"{figure(row['most_that_sells'])} more, {limit}"
    return lines


def year_ahead_lines(connection: Connection, row: Figures) -> Lines:
    if not one_item.projection(connection, row["run_id"], row["item_id"]) or row["on_hand"] is None:
        return {}
    lines = sorted(
        outlook.planned_lines(connection, [row["item_id"]]), key=lambda each: each.order_date
    )
    noun = "transfer" if row["from_location"] else "order"
    if not lines:
        return {"planned": f"no {noun} in the next 12 months"}
    units, first = figure(sum(line.quantity for line in lines)), lines[0]
    return {
        "planned": f"{count(len(lines), noun)} in the next 12 months, of {units} in all",
        "the first": f"{figure(first.quantity)} on {first.order_date}, due {first.due_date}",
    }
