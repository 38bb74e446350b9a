"""Choose where a run's chunks are worked on."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from functools import partial
from importlib.util import find_spec
from typing import Any

from planner.compute.helpers import Helper
from planner.compute.processes import in_processes
from planner.compute.threads import in_threads
from planner.errors import Refusal
from planner.planning.chunks import Chunks

Workers = Callable[[Sequence[Any], Callable[[], None]], AbstractContextManager[Chunks[Any]]]
"""Takes the chunks, and what to call each time that one has been through a step."""


def workers_at(cluster: str | None, helpers: Sequence[Helper] = ()) -> Workers:
    """At a Dask scheduler's address, or else in this process and any helpers."""
    if not cluster:
        return partial(in_processes, helpers=helpers) if helpers else in_threads
    if not find_spec("distributed"):
        raise Refusal(
            "A run on a cluster needs Dask, which is not installed.\n"
            "In a clone of the project, run: pip install '.[cluster]'"
        )
    from planner.compute.cluster import on_cluster

    return partial(on_cluster, address=cluster)
