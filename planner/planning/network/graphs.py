"""Walks over links, each of which leads from a `start` to an `end`.

SciPy's graphs are slow to load and most catalogues have no links, so they are loaded when needed.
"""

from typing import Any

import numpy as np

from planner.planning.arrays import Flags, Floats, Ints
from planner.planning.flows import Flows


def reached_from(origins: Flags, start: Ints, end: Ints) -> Flags:
    """The nodes that one or more links lead to, from any of the origins."""
    reached = np.zeros(len(origins), dtype=bool)
    while len(new := end[(origins | reached)[start] & ~reached[end]]):
        reached[new] = True
    return reached


def lowest_linked(start: Ints, end: Ints) -> tuple[Ints, Ints]:
    """The nodes in order, and for each the lowest that it is linked with, whichever way.

    >>> lowest_linked(np.array([9, 7, 4]), np.array([5, 5, 8]))
    (array([4, 5, 7, 8, 9]), array([4, 5, 5, 4, 5]))
    """
    nodes, group = _groups(start, end, "weak")
    return nodes, nodes[np.unique(group, return_index=True)[1]][group]


def circles(start: Ints, end: Ints) -> Ints:
    """For each link, a number for the circle that it is part of, or -1.

    >>> circles(np.array([1, 2, 3, 4]), np.array([2, 1, 1, 4])) >= 0
    array([ True,  True, False,  True])
    """
    nodes, group = _groups(start, end, "strong")
    first, second = (group[np.searchsorted(nodes, each)] for each in (start, end))
    return np.where(first == second, first, -1)


def all_paths(links: Flows, nodes: int) -> Flows:
    """Each pair that links lead between, with the sum over its paths of their weights' product.

    There must be no circle.
    """
    step = paths = total = links.matrix(nodes)
    while paths.nnz:
        paths = step @ paths
        total = total + paths
    found = total.tocoo()
    flows = Flows(found.col.astype(np.int64), found.row.astype(np.int64), found.data)
    return flows[np.lexsort((flows.item, flows.target))]


def _groups(start: Ints, end: Ints, connection: str) -> tuple[Ints, Ints]:
    nodes, place = np.unique(np.concatenate([start, end]), return_inverse=True)
    if not len(nodes):
        return nodes, nodes
    from scipy.sparse.csgraph import connected_components

    weight: Floats = np.ones(len(start))
    matrix = Flows(place[: len(start)], place[len(start) :], weight).matrix(len(nodes))
    kind: Any = connection
    return nodes, connected_components(matrix, connection=kind)[1].astype(np.int64)
