"""Choose where a run's chunks are worked on."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from functools import partial
from importlib.util import find_spec
from typing import Any

from planner.compute.threads import in_threads
from planner.errors import Refusal
from planner.planning.chunks import Chunks

Workers = Callable[[Sequence[Any], Callable[[], None]], AbstractContextManager[Chunks[Any]]]
"""Takes the chunks, and what to call each time that one has been through a step."""


def workers_at(where: str | int | None) -> Workers:
    """At a Dask scheduler's address, in so many local processes, or else in this process."""
    if not where:
        return in_threads
    if not find_spec("distributed"):
        raise Refusal(
            "A run on a cluster or on several workers needs Dask, which is not installed.\n"
            "In a clone of the project, run: pip install '.[cluster]'"
        )
    from planner.compute.cluster import on_cluster

    return partial(on_cluster, where=where)
