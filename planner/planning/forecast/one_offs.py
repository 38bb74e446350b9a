"""Tell a one-off from demand: a sale that dwarfs all but a very few of the item's others."""

from dataclasses import dataclass

import numpy as np

from planner.planning.arrays import Columns, Floats, Ints, ratio
from planner.planning.forecast.grains import Grain

RANKED = 3  # the largest sales of an item that are looked at
TIMES_THE_REPEATED = 2  # a sale of up to so many times one that has recurred is usual


@dataclass(frozen=True)
class LargestSales(Columns):
    """In the user's units, with a column for each of the two largest, the largest first."""

    quantity: Floats
    periods_ago: Ints  # 0 for the last period
    cut_off: Floats  # the part of each that is a one-off


def without_one_offs(
    quantity: Floats, factor: Floats | None, grain: Grain
) -> tuple[Floats, LargestSales]:
    """The grid of items by periods, with each one-off cut down to the most that is usual.

    A size is usual once `grain.recurrences` periods have reached it, or all that had a sale. So an
    order that is shipped in two parts is still a one-off, but one that keeps coming is not, and
    nor is a rise. A period whose factor is above 1 may sell that much more.

    >>> from planner.planning.forecast.grains import GRAINS
    >>> sales = np.array([[9.0, 500, 10, 500, 8], [9, 500, 500, 500, 8]])
    >>> without_one_offs(sales, None, GRAINS[1])[0]
    array([[  9.,  20.,  10.,  20.,   8.],
           [  9., 500., 500., 500.,   8.]])
    """
    rows = np.arange(len(quantity))[:, None]
    level = quantity.copy() if factor is None else quantity / np.maximum(factor, 1)
    columns, heights = np.zeros((len(rows), RANKED), np.int64), np.zeros((len(rows), RANKED))
    for rank in range(RANKED):  # quicker than to sort
        columns[:, rank] = level.argmax(axis=1)
        heights[:, [rank]] = level[rows, columns[:, [rank]]]
        level[rows, columns[:, [rank]]] = 0

    sales = (heights > 0).sum(axis=1, keepdims=True)
    most_usual = TIMES_THE_REPEATED * heights[rows, np.minimum(sales, grain.recurrences) - 1]
    usual = level  # whose room is free again
    if factor is None:  # only the ranked periods differ
        usual[rows, columns] = quantity[rows, columns]
    else:
        np.copyto(usual, quantity)

    columns, heights = columns[:, :-1], heights[:, :-1]
    sold = quantity[rows, columns] * (heights > 0)
    cut_off = sold * np.maximum(1 - ratio(most_usual, heights, 1), 0)
    np.subtract.at(usual, (rows, columns), cut_off)
    return usual, LargestSales(sold, quantity.shape[1] - 1 - columns, cut_off)
