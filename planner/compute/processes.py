"""Chunks shared out among this process and its helpers.

Threads spend much of a run waiting for Python's lock. Processes have one each.
"""

import pickle
import tempfile
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from itertools import pairwise
from operator import methodcaller
from typing import Any, TypeVar

from planner.compute import chunk_store
from planner.compute.chunk_store import ChunkStore
from planner.compute.helpers import Helper
from planner.compute.threads import ThreadChunks
from planner.planning.chunks import Chunks

Chunk = TypeVar("Chunk")
Result = TypeVar("Result")


class Share:
    """One process's chunks. The results of each step stay here, under a number."""

    def __init__(self, on_step: Callable[[], None]) -> None:
        self._on_step, self._kept = on_step, list[Chunks[Any]]()
        self._file = tempfile.TemporaryFile()  # noqa: SIM115

    def take(self, chunks: Sequence[Any], room: int) -> int:
        store = ChunkStore(self._file, room)
        return self._keep(ThreadChunks(map, store, list(map(store.put, chunks)), self._on_step))

    def map(self, number: int, step: Callable[[Any], Any], last: bool) -> int:
        return self._keep(self._kept[number].map(step, last=last))

    def gather(self, number: int, step: Callable[[Any], Any]) -> list[Any]:
        return self._kept[number].gather(step)

    def beside(self, number: int, other: int) -> int:
        return self._keep(self._kept[number].beside(self._kept[other]))

    def close(self) -> None:
        self._kept.clear()
        self._file.close()

    def _keep(self, chunks: Chunks[Any]) -> int:
        self._kept.append(chunks)
        return len(self._kept) - 1


class _Team:
    """A process goes on to its next step at once. Only results are waited for."""

    def __init__(self, helpers: Sequence[Helper], on_step: Callable[[], None]) -> None:
        self._own, self._on_step = Share(on_step), on_step
        self._callers = {helper: ThreadPoolExecutor(1) for helper in helpers}
        self._asked: list[Future[Any]] = []

    def start(self, requests: Sequence[Callable[[Share], Result]]) -> Result:
        """There is one for each process. The first is this one's, and gives the result."""
        for (helper, caller), request in zip(self._callers.items(), requests[1:], strict=True):
            self._asked.append(caller.submit(helper.ask, pickle.dumps(request), self._on_step))
        return requests[0](self._own)

    def start_all(self, method: str, *arguments: Any) -> Any:
        return self.start([methodcaller(method, *arguments)] * (len(self._callers) + 1))

    def last_answers(self) -> list[Any]:
        """Of the helpers. This raises the first error of any step since the last call."""
        answers, self._asked = [asked.result() for asked in self._asked], []
        return answers[len(answers) - len(self._callers) :]

    def close(self) -> None:
        for helper, caller in self._callers.items():
            helper.dismiss()
            caller.shutdown(cancel_futures=True)
        self._own.close()


@dataclass(frozen=True)
class ProcessChunks(Chunks[Chunk]):
    team: _Team
    number: int  # which is the same in every share, since all take the same steps

    def map(self, step: Callable[[Chunk], Result], *, last: bool = False) -> Chunks[Result]:
        return ProcessChunks(self.team, self.team.start_all("map", self.number, step, last))

    def gather(self, step: Callable[[Chunk], Result]) -> list[Result]:
        own = self.team.start_all("gather", self.number, step)
        return [result for part in (own, *self.team.last_answers()) for result in part]

    def beside(self, other: Chunks[Result]) -> Chunks[tuple[Chunk, Result]]:
        assert isinstance(other, ProcessChunks)
        return ProcessChunks(self.team, self.team.start_all("beside", self.number, other.number))


@contextmanager
def in_processes(
    chunks: Sequence[Chunk], on_step: Callable[[], None], *, helpers: Sequence[Helper]
) -> Iterator[Chunks[Chunk]]:
    """It dismisses the helpers at the end."""
    processes = len(helpers) + 1
    edges = [len(chunks) * place // processes for place in range(processes + 1)]
    room = chunk_store.BYTES_IN_MEMORY // processes
    shares = [methodcaller("take", chunks[first:stop], room) for first, stop in pairwise(edges)]
    with closing(_Team(helpers, on_step)) as team:
        yield ProcessChunks(team, team.start(shares))
