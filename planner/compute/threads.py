"""Chunks worked on by threads of this process."""

import os
import tempfile
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from planner.compute import chunk_store
from planner.compute.chunk_store import ChunkStore, Fetch
from planner.planning.chunks import Chunks

MOST_THREADS = 4  # beyond that they mostly wait for each other; processes go further

Chunk = TypeVar("Chunk")
Result = TypeVar("Result")


@dataclass(frozen=True)
class ThreadChunks(Chunks[Chunk]):
    each: Callable[..., Iterator[Any]]  # as `map`, or that of a pool of threads
    store: ChunkStore
    kept: list[Fetch[Chunk]]
    on_step: Callable[[], None]

    def map(self, step: Callable[[Chunk], Result], *, last: bool = False) -> Chunks[Result]:
        kept = self._apply(lambda chunk: self.store.put(step(chunk)), last)
        return ThreadChunks(self.each, self.store, kept, self.on_step)

    def gather(self, step: Callable[[Chunk], Result]) -> list[Result]:
        return self._apply(step, last=False)

    def beside(self, other: Chunks[Result]) -> Chunks[tuple[Chunk, Result]]:
        assert isinstance(other, ThreadChunks)
        kept = [partial(_fetch_both, *pair) for pair in zip(self.kept, other.kept, strict=True)]
        return ThreadChunks(self.each, self.store, list(kept), self.on_step)

    def _apply(self, step: Callable[[Chunk], Result], last: bool) -> list[Result]:
        results = []
        for result in self.each(lambda fetch: step(fetch(last)), self.kept):
            results.append(result)
            self.on_step()
        return results


def _fetch_both(one: Fetch[Chunk], other: Fetch[Result], last: bool) -> tuple[Chunk, Result]:
    return one(last), other(last)


@contextmanager
def meanwhile(work: Callable[[], Result]) -> Iterator[Future[Result]]:
    """Do the work in another thread. The block does not end before that has."""
    with ThreadPoolExecutor(1) as thread:
        yield thread.submit(work)


@contextmanager
def in_threads(chunks: Sequence[Chunk], on_step: Callable[[], None]) -> Iterator[Chunks[Chunk]]:
    with tempfile.TemporaryFile() as file:
        # One more than the cores, since a thread often waits for Python's lock or for the server.
        threads = ThreadPoolExecutor(min((os.cpu_count() or 1) + 1, MOST_THREADS))
        store = ChunkStore(file, chunk_store.BYTES_IN_MEMORY)
        try:
            yield ThreadChunks[Chunk](threads.map, store, list(map(store.put, chunks)), on_step)
        finally:
            threads.shutdown(cancel_futures=True)
