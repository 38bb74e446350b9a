"""Cut a buy list to what can be paid."""

import math
from dataclasses import replace
from decimal import Decimal
from functools import partial

import numpy as np

from planner.db.buying import budget as stored
from planner.db.database import Connection
from planner.errors import Refusal
from planner.planning.arrays import Flags, Floats, Ints
from planner.planning.budget.cutting import Lines, cut, saved
from planner.presenting.words import count, money, one_line, whole_packs
from planner.purchasing.buy_list import Budget, BuyList, Cut, Line, Total, line_cost


def checked_amount(typed: str | float) -> float:
    try:
        amount = float(typed)
    except ValueError:
        amount = math.nan
    if not 0 <= amount < math.inf:
        raise Refusal(
            f'The budget cannot be "{one_line(str(typed))[:40]}".\n'
            "Give an amount of 0 or more in plain digits, such as 5000."
        )
    return amount


def within_budget(connection: Connection, run_id: int, whole: BuyList, amount: float) -> BuyList:
    """Lines with no cost stay as they are, outside the budget."""
    if Decimal(str(amount)) >= whole.total.cost:
        return _with_notes(replace(whole, budget=Budget(amount, [])))
    priced = [line for line in whole.lines if line.cost]
    item_ids = np.array([line.item_id for line in priced])
    figures = stored.figures(connection, run_id, item_ids)
    quantity, price, position = np.array(
        [(line.order_quantity, line.unit_cost, line.position) for line in priced]
    ).T
    suppliers = {
        name: place for place, name in enumerate(dict.fromkeys(line.supplier for line in priced))
    }
    supplier_ids, has_breaks = figures.pop("supplier_id"), figures.pop("has_breaks")
    prices = partial(_unit_costs, connection, run_id, item_ids, price, supplier_ids, has_breaks)
    figures |= {
        "value": np.where(np.isnan(figures["value"]), price, figures["value"]),
        "dispersion": np.nan_to_num(figures["dispersion"]),
        "supplier": np.array([suppliers[line.supplier] for line in priced]),
    }
    position = position - figures.pop("promised")  # those sales are certain
    lines = Lines(order_quantity=quantity, lowest_price=price, position=position, **figures)

    # A minimum that even the whole list misses is for the buyer to settle.
    groups, minimums = whole.by_supplier(), np.zeros(len(suppliers))
    for name, place in suppliers.items():
        if (least := whole.minimums.get(name)) and least.worth <= Total.of(groups[name]).cost:
            minimums[place] = round(100 * least.worth)
    cents = int(Decimal(str(amount)) * 100)
    # A line's cost rounds half up, and floating point must not make that seem less.
    kept = cut(
        lines, lambda grid: np.floor(100 * grid * prices(grid) + 0.5 + 1e-6), cents, minimums
    )

    risks = np.diff(saved(lines, np.column_stack([kept, quantity])))[:, 0].clip(0).round(2)
    changes = zip(
        priced, kept.tolist(), prices(kept[:, None])[:, 0].tolist(), risks.tolist(), strict=True
    )
    cuts, shorter = [], {}
    for line, units, unit_cost, risk in changes:
        if units < line.order_quantity:
            cuts.append(
                Cut(line.supplier, line.sku, line.location, line.order_quantity, units, risk)
            )
            shorter[line.item_id] = _shortened(line, units, unit_cost) if units else None
    left = filter(None, (shorter.get(line.item_id, line) for line in whole.lines))
    budget = Budget(amount, sorted(cuts, key=lambda each: -each.risk))
    return _with_notes(replace(whole, lines=list(left), budget=budget))


def _unit_costs(
    connection: Connection,
    run_id: int,
    item_ids: Ints,
    planned: Floats,
    supplier_ids: Ints,
    has_breaks: Flags,
    quantities: Floats,
) -> Floats:
    costs = np.repeat(planned[:, None], quantities.shape[1], axis=1)
    if has_breaks.any():
        costs[has_breaks] = stored.unit_costs(
            connection,
            run_id,
            item_ids[has_breaks],
            supplier_ids[has_breaks],
            quantities[has_breaks],
        )
    return np.where(
        np.isnan(costs), planned[:, None], costs
    )  # an offer may have gone since the run


def _shortened(line: Line, quantity: float, unit_cost: float) -> Line:
    return replace(
        line,
        order_quantity=quantity,
        order_packs=whole_packs(quantity, line.pack_size),
        unit_cost=unit_cost,
        cost=line_cost(quantity, unit_cost),
        reason=f"cut from {line.order_quantity:,.15g}; {line.reason}",
        check=line.check and replace(line.check, quantity=quantity),
    )


def _with_notes(found: BuyList) -> BuyList:
    assert found.budget
    cuts, notes = found.budget.cuts, list(found.notes)
    if cuts:
        dropped = sum(not each.bought for each in cuts)
        risk = money(sum(each.risk for each in cuts), found.currency, 0)
        notes.append(
            f"To keep to {money(found.budget.amount, found.currency)}, the list leaves out "
            f"{count(dropped, 'line')} and cuts {len(cuts) - dropped:,}. That risks about {risk} "
            "of lost margin, or of sales at cost where there is no price."
        )
    if unknown := found.total.without_cost:
        notes.append(f"The budget does not cover {count(unknown, 'line')} with no cost.")
    return replace(found, notes=notes)
