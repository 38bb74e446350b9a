"""What other items add to an item's demand and to its position: a line for each, and their sum."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace

import numpy as np

from planner.planning.explain.stored import (
    Figures,
    LinkedStock,
    Relatives,
    Shop,
    SkuLink,
    Source,
)
from planner.planning.explain.workings import (
    MOST_NAMED,
    Line,
    Step,
    fact,
    shown,
    step,
    with_total,
)
from planner.planning.flows import Flows
from planner.planning.network import graphs
from planner.presenting.words import figure, some_of

SHARE_NOISE = 1e-6  # a share is stored with six decimals


def source_lines(row: Figures, relatives: Relatives) -> Iterator[Line]:
    """The parts of `d`, by where each is sold."""
    if not (sources := row["sources"]):
        return
    daily, in_each = row["expected_daily_demand"], _units_in_each(row["sku_id"], relatives.links)
    parts = [_source_part(each, daily, in_each.get(each["sku_id"], 1)) for each in sources]
    own_share = 1 - sum(each["share"] for each in sources)
    if daily and own_share > SHARE_NOISE * len(sources):
        own = shown("its_sales", daily * own_share)
        parts.insert(0, (Line("sold here", f"{own} a day ({own_share:.0%})"), daily * own_share))
    *lines, in_all = with_total("expected_daily_demand", parts, daily, " a day")
    yield from lines
    meaning = (
        "d is what is expected in a day, on average over the next P days. Each line above has "
        "that item's own sales in those days, times how many of this item are in each. "
        "Its own page may show another d: that is over its own days, and with all that it serves."
    )
    yield replace(in_all, label="together (d)", meaning=meaning)


def _source_part(source: Source, daily: float, in_each: float) -> tuple[Line, float]:
    units, words = source["share"] * daily, f" a day ({source['share']:.0%})"
    if in_each == 1:
        line = fact("its_sales", units, words)
    else:
        known = {"factor": units, "its_sales": units / in_each, "in_each": in_each}
        line = step("factor", "{its_sales} * {in_each}", known).line(words)
    codes = source["sku"], source["location"]
    return replace(line, label=" at ".join(codes), item=codes), units


def passed_on_lines(row: Figures) -> Iterator[Line]:
    """What a kit or a replaced SKU adds to the demand of others."""
    daily = row["expected_daily_demand"]
    for sku, in_each in (row["counts_as"] or {}).items():
        formula = "{expected_daily_demand} * {in_each}"
        part = step("factor", formula, row, factor=daily * in_each, in_each=in_each)
        line = part.line(" a day")
        meaning = f"Each counts as {figure(in_each)} of {sku}."
        yield replace(line, label=f"for {sku}", meaning=meaning, item=(sku, row["location"]))


def linked_stock_lines(row: Figures, relatives: Relatives) -> Iterator[Line]:
    """They end with the linked position, if there is any such stock."""
    if row["role"] == "replaced":  # the codes before it count for the last successor alone
        return
    sku_id, linked = row["sku_id"], row["linked_position"] or 0
    replacements = [link for link in relatives.links if not link.is_kit]
    old_codes = _stock_parts(row, relatives, "replaced", _units_in_each(sku_id, replacements))
    # A kit's stock counts for its loose parts, and not for the kits in between.
    in_kits = {} if row["role"] else _units_in_each(sku_id, relatives.links)
    kits = _stock_parts(row, relatives, "kit", in_kits)
    if not (old_codes or kits or linked):
        return

    terms = {}
    if old_codes:
        terms["under_old_codes"] = round(sum(units for _, units in old_codes), 9)
        yield from with_total("under_old_codes", old_codes, terms["under_old_codes"])
    rest = round(linked - terms.get("under_old_codes", 0), 6)
    if kits:
        yield from with_total("in_kits", kits, round(sum(units for _, units in kits), 9))
        terms["kits_that_count"] = rest
        yield fact("kits_that_count", rest)
    elif rest:
        terms["other_linked_stock"] = rest
        words = ", of inactive SKUs that expire or are owed, or by links that have since changed"
        yield fact("other_linked_stock", rest, words)
    formula = " + ".join(f"{{{name}}}" for name in terms)
    yield step("linked_position", formula, {**row, **terms}, linked_position=linked).line()


def _stock_parts(
    row: Figures, relatives: Relatives, role: str, in_each: dict[int, float]
) -> list[tuple[Line, float]]:
    stocks = [each for each in relatives.stocks if each.role == role and each.sku_id in in_each]
    steps = [(each.sku, _stock_step(each, in_each[each.sku_id])) for each in stocks]
    return [
        (replace(part.line(), label=sku, item=(sku, row["location"])), part.value)
        for sku, part in steps
        if part.value
    ]


def _stock_step(stock: LinkedStock, in_each: float) -> Step:
    """A shelf below zero is an error in the count, unless the SKU takes back orders."""
    formula, units = "{its_on_hand}", stock.on_hand
    if units < 0 and not stock.takes_back_orders:
        formula, units = "max({its_on_hand}, 0)", 0
    known = {f"its_{name}": value for name, value in asdict(stock).items()}
    for name, sign in (("expiring", -1), ("reserved", -1), ("on_order", 1), ("linked_position", 1)):
        if value := known[f"its_{name}"]:
            formula += f" {'+' if sign > 0 else '-'} {{its_{name}}}"
            units += sign * value
    if in_each != 1:
        formula = f"({formula}) * {{in_each}}" if " " in formula else f"{formula} * {{in_each}}"
    return step("units", formula, known, units=round(units * in_each, 9), in_each=in_each)


def downstream_lines(row: Figures, shops: Sequence[Shop]) -> Iterator[Line]:
    """They end with the downstream position, if it supplies any location."""
    if row["downstream_position"] is None:
        return
    parts = [_shop_part(row, shop) for shop in shops]
    if passing := row["passing_lack"]:
        words = " of what they lack is for a peak that ends before an order could arrive"
        parts.append((fact("too_late_to_send", passing, words), passing))
    rest = round(row["downstream_position"] - sum(units for _, units in parts), 6)
    if rest or not parts:
        parts.append((fact("other_locations", rest, ", which have no row in this plan"), rest))
    yield from with_total("downstream_position", parts, row["downstream_position"])


def _shop_part(row: Figures, shop: Shop) -> tuple[Line, float]:
    codes, position, most = (
        (row["sku"], shop.location),
        shop.inventory_position,
        shop.most_for_source,
    )
    if position is None:
        return Line(f"at {shop.location}", "0, as it has no stock figure", item=codes), 0
    formula = "{its_inventory_position} - {its_reorder_point}"
    units = position - shop.reorder_point - shop.passing_lack
    if shop.passing_lack:
        formula += " - {its_too_late_to_send}"
    if most is not None and most < units:
        formula, units = f"min({formula}, {{its_demand_in_P_days}})", most
    known = {
        "its_inventory_position": position,
        "its_reorder_point": shop.reorder_point,
        "its_too_late_to_send": shop.passing_lack,
        "its_demand_in_P_days": most,
        "units": units,
    }
    line = step("units", formula, known).line()
    return replace(line, label=f"at {shop.location}", item=codes), units


def sending_lines(shops: Sequence[Shop]) -> Iterator[Line]:
    sent = [
        f"{figure(shop.order_quantity)} to {shop.location}"
        for shop in shops
        if shop.action == "transfer" and shop.order_quantity
    ]
    if sent:
        meaning = "This only moves stock, so it does not change what is bought."
        yield Line("to send today", f"transfers of {some_of(sent, MOST_NAMED)}", meaning=meaning)
    if waiting := [shop.location for shop in shops if shop.action == "waiting"]:
        yield Line("waiting for it", some_of(waiting, MOST_NAMED))


def _units_in_each(sku_id: int, links: Sequence[SkuLink]) -> dict[int, float]:
    """How many of the SKU one of each other SKU counts as, over all ways that lead to it."""
    if not links:
        return {}
    ends = [(link.sku_id, link.target_id) for link in links]
    sku_ids, places = np.unique(ends, return_inverse=True)
    start, end = places.reshape(-1, 2).T
    steps = Flows(start, end, np.array([link.quantity for link in links]))
    paths = graphs.all_paths(steps[graphs.circles(start, end) < 0], len(sku_ids))
    paths = paths[sku_ids[paths.target] == sku_id]
    return dict(zip(sku_ids[paths.item].tolist(), paths.weight.tolist(), strict=True))
