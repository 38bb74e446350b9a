"""Chunks worked on by threads of this process."""

import os
import tempfile
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

from planner.compute.shelf import Shelf
from planner.planning.chunks import Chunks

MOST_THREADS = 4  # beyond that they mostly wait for each other; a cluster goes further

Chunk = TypeVar("Chunk")
Result = TypeVar("Result")


@dataclass(frozen=True)
class ThreadChunks(Chunks[Chunk]):
    threads: ThreadPoolExecutor
    shelf: Shelf
    kept: list[Callable[[], Chunk]]
    on_step: Callable[[], None]

    def map(self, step: Callable[[Chunk], Result]) -> Chunks[Result]:
        kept = self.gather(lambda chunk: self.shelf.put(step(chunk)))
        return ThreadChunks(self.threads, self.shelf, kept, self.on_step)

    def gather(self, step: Callable[[Chunk], Result]) -> list[Result]:
        results = []
        for result in self.threads.map(lambda fetch: step(fetch()), self.kept):
            results.append(result)
            self.on_step()
        return results


@contextmanager
def in_threads(chunks: Sequence[Chunk], on_step: Callable[[], None]) -> Iterator[Chunks[Chunk]]:
    with tempfile.TemporaryFile() as file:
        threads, shelf = ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_THREADS)), Shelf(file)
        try:
            yield ThreadChunks[Chunk](threads, shelf, list(map(shelf.put, chunks)), on_step)
        finally:
            threads.shutdown(cancel_futures=True)
