"""Processes that each take a share of a run. This module is quick to load, so they start early."""

import multiprocessing
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from planner.compute.helping import serve
from planner.errors import Refusal

MOST_BY_DEFAULT = 4  # each needs a connection, and 400 MB or more
ITEMS_FOR_A_PROCESS = 20_000  # with fewer, it would not make up for its start


def processes_for(items: int) -> int:
    """How many are worth having, with this one."""
    cores = os.cpu_count() or 1
    if sys.platform == "linux":
        cores = len(os.sched_getaffinity(0))  # those that this process may use
    return max(min(cores, items // ITEMS_FOR_A_PROCESS, MOST_BY_DEFAULT), 1)


class Helper:
    """It ends when its pipe closes, and so however this process ends."""

    def __init__(self) -> None:
        # A fork need not load again what this process has loaded. But Polars does not survive
        # one, and nor do the libraries of macOS.
        may_fork = sys.platform == "linux" and "polars" not in sys.modules
        context: Any = multiprocessing.get_context("fork" if may_fork else "spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=serve, args=(theirs, self._pipe))
        with theirs:
            self._process.start()

    def ask(self, request: bytes, on_step: Callable[[], None]) -> Any:
        """`request` is a pickled function of the helper's `Share`."""
        try:
            self._pipe.send_bytes(request)
            while (answer := self._pipe.recv())[0] == "step":
                on_step()
        except (OSError, EOFError):
            raise Refusal(
                "One of the run's processes ended early, perhaps for want of memory.\n"
                "Nothing was changed. Free some memory, or run it with fewer workers."
            ) from None
        outcome, value = answer
        if outcome == "failed":
            raise value
        return value

    def dismiss(self) -> None:
        """It has nothing to save, and the database undoes a write that is cut short."""
        self._process.kill()

    def close(self) -> None:
        self.dismiss()
        self._process.join()
        self._pipe.close()


@contextmanager
def helpers_started(number: int) -> Iterator[list[Helper]]:
    """They serve for one catalogue."""
    with ExitStack() as stack:
        helpers = []
        for _ in range(number):
            helpers.append(helper := Helper())
            stack.callback(helper.close)
        yield helpers
