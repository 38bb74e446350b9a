"""A supplier's rows for one item are its price list. A quantity falls in exactly one row."""

from dataclasses import dataclass, replace

import numpy as np

from planner.planning.arrays import Columns, Flags, Floats, Ints, Texts, tidy
from planner.planning.formulas import round_up
from planner.planning.inputs import Offers

PRICE = ("price", "currency", "rate")


@dataclass(frozen=True)
class SkuTerms(Columns):
    """What each item's SKU states, which fills in for what an offer does not."""

    supplier_id: Ints
    price: Floats
    currency: Texts
    rate: Floats
    lead_time_days: Floats
    pack_size: Floats
    min_order_quantity: Floats


def price_lists(offers: Offers, skus: SkuTerms) -> Offers:
    """In order of item, supplier and minimum, with the blanks filled and no row out of reach.

    A blank takes the row before it. In the first row it takes the SKU's figure, unless the SKU
    has another supplier.
    """
    least = np.nan_to_num(offers.min_order_quantity, nan=-1)
    offers = offers[np.lexsort((least, offers.supplier_id, offers.item))]
    offers = replace(offers, price=np.where(offers.price > 0, offers.price, np.nan))
    group, first = lists_of(offers)
    sku = skus[offers.item]
    is_for_it = first & ((sku.supplier_id == 0) | (sku.supplier_id == offers.supplier_id))

    # Breaks that start "from 1" do not say that one unit can be ordered.
    from_one = (offers.min_order_quantity <= 1) & ~np.roll(first, -1)
    offers.min_order_quantity[is_for_it & from_one & (sku.min_order_quantity > 1)] = np.nan
    filled = {"is_quoted": ~np.isnan(offers.price[_last_stated(offers.price, first)])}
    for names in (PRICE, ("lead_time_days",), ("pack_size",), ("min_order_quantity",)):
        from_sku = is_for_it & np.isnan(getattr(offers, names[0]))
        columns = [np.where(from_sku, getattr(sku, n), getattr(offers, n)) for n in names]
        stated = _last_stated(columns[0], first)
        filled |= {name: column[stated] for name, column in zip(names, columns, strict=True)}
    lead, minimum = filled["lead_time_days"], filled["min_order_quantity"]
    first_lead = lead[best_of(group, np.isnan(lead))][group]
    filled["lead_time_days"] = np.where(np.isnan(lead), first_lead, lead)
    filled["min_order_quantity"] = np.fmax(minimum, minimum[first][group])
    offers = replace(offers, **filled)

    least = np.nan_to_num(offers.min_order_quantity)
    in_packs = round_up(np.fmax(least, offers.pack_size), offers.pack_size)
    offers = offers[~(np.fmax(least, in_packs) >= next_minimum(offers))]
    return replace(offers, is_taken=np.zeros(len(offers), dtype=bool))


def lists_of(offers: Offers) -> tuple[Ints, Flags]:
    """The number of each row's price list, and whether it is the first of that."""
    first = (np.diff(offers.item, prepend=-1) != 0) | (np.diff(offers.supplier_id, prepend=-1) != 0)
    return np.cumsum(first) - 1, first


def routes_of(offers: Offers) -> tuple[Ints, Flags]:
    """The same for routes. A route is a stretch of a price list that has one lead time."""
    lead = np.nan_to_num(offers.lead_time_days, nan=-1)
    first = lists_of(offers)[1] | (np.diff(lead, prepend=-2) != 0)
    return np.cumsum(first) - 1, first


def next_minimum(offers: Offers) -> Floats:
    """The quantity at which each row gives way to the next of its list. NaN for the last."""
    is_last = np.roll(lists_of(offers)[1], -1)
    return np.where(is_last, np.nan, np.roll(offers.min_order_quantity, -1))


def rows_for(offers: Offers, quantity: Floats) -> Ints:
    """Of each list, the row that its item's quantity falls in. Too small a one takes the first."""
    passed = tidy(quantity[offers.item]) >= next_minimum(offers)
    return best_of(lists_of(offers)[0], passed)


def best_of(group: Ints, *figures: Floats | Flags) -> Ints:
    """The row of each group with the lowest figures. NaN is highest, and the earlier row wins."""
    order = np.lexsort((*reversed(figures), group))
    best: Ints = order[np.diff(group[order], prepend=-1) != 0]
    return best


def _last_stated(values: Floats, first: Flags) -> Ints:
    """For each row, the latest row of its list up to there that has a value, else the first."""
    return np.maximum.accumulate(np.where(first | ~np.isnan(values), np.arange(len(values)), 0))
