"""What the orders that are still awaited say about lead time.

Receipts alone show a supplier that has slowed down only once its slow orders come. An awaited order
has not told how long it takes, but it takes at least as long as it has waited.
"""

import numpy as np

from planner.planning.arrays import NEVER, Flags, Floats, Ints, totals
from planner.planning.inputs import RunParameters
from planner.planning.supply.deliveries import TimedOrders
from planner.planning.supply.orders import due_dates, is_forgotten


def overdue_waits(
    orders: TimedOrders,
    owner: Ints,
    usual_days: Floats,
    max_overdue_days: Floats,
    parameters: RunParameters,
) -> tuple[Ints, Floats]:
    """The owner and the days so far of each order that is overdue, and has waited more than usual.

    An owner is an item or a supplier. `owner` has a row for each order, and the two that follow
    have one for each owner.
    """
    awaited = orders.receipt_date == NEVER
    orders, owner, as_of = orders[awaited], owner[awaited], parameters.as_of
    due = due_dates(orders.order_date, orders.due_date, usual_days[owner])
    today = np.full(len(orders), as_of)
    waited = parameters.suppliers.open_between(orders.supplier_id, orders.order_date, today)
    tells = (due < as_of) & (waited > usual_days[owner])
    tells &= ~is_forgotten(due, max_overdue_days[owner], as_of)
    return _confirmed(owner[tells], waited[tells].astype(np.float64))


def _confirmed(owner: Ints, waited: Floats) -> tuple[Ints, Floats]:
    """One late order may be a mishap, or a line that nobody closed.

    So an owner's longest wait counts only as long as its second longest, and not at all if alone.

    >>> _confirmed(np.array([0, 0, 0, 1]), np.array([90.0, 12, 11, 50]))
    (array([0, 0, 0]), array([11., 12., 12.]))
    """
    order = np.lexsort((waited, owner))
    owner, waited = owner[order], waited[order]
    first, stop = np.searchsorted(owner, [owner, owner + 1])
    several = stop - first > 1
    return owner[several], np.minimum(waited[several], waited[stop[several] - 2])


def lengthen_the_mean(owner: Ints, waited: Floats, mean: Floats, orders: Ints) -> Flags:
    """Which waits count as if their order came today: those above the mean that then results.

    Of the others it is only known that they will take about that mean, so they change nothing.
    Here three orders took 10 days. The mean comes to (30 + 70 + 60) / 5 = 32, which 20 is below.

    >>> waited = np.array([70.0, 20, 60])
    >>> lengthen_the_mean(np.zeros(3, int), waited, np.array([10.0]), np.array([3]))
    array([ True, False,  True])
    """
    counts = np.ones(len(owner), dtype=bool)
    while True:  # the mean rises with each round, until no wait is below it
        days = mean * orders + totals(owner, waited * counts, len(mean))
        number = orders + totals(owner, counts, len(mean))
        too_short = counts & (waited * number[owner] < days[owner])
        if not too_short.any():
            return counts
        counts &= ~too_short
