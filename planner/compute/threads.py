"""Chunks worked on by threads, and kept in a temporary file so that memory stays flat."""

import os
import pickle
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import IO, Any, TypeVar

from planner.errors import Refusal
from planner.planning.chunks import Chunks

MOST_THREADS = 4  # beyond that they mostly wait for each other; a cluster goes further

Chunk = TypeVar("Chunk")
Result = TypeVar("Result")
Place = tuple[int, int]


class Shelf:
    """The file has no name, so it is private, and goes with the process however that ends."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._turn = file, threading.Lock()

    def put(self, value: Any) -> Place:
        data = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        try:
            with self._turn:
                place = self._file.tell(), self._file.write(data)
                self._file.flush()
        except OSError as error:
            raise Refusal(
                f"Cannot keep the run's work in {tempfile.gettempdir()}: {error.strerror}.\n"
                "Free some space there, or set TMPDIR to another folder."
            ) from None
        return place

    def get(self, place: Place) -> Any:
        offset, size = place
        return pickle.loads(os.pread(self._file.fileno(), size, offset))


@dataclass(frozen=True)
class ThreadChunks(Chunks[Chunk]):
    threads: ThreadPoolExecutor
    shelf: Shelf
    places: list[Place]
    on_step: Callable[[], None]

    def map(self, step: Callable[[Chunk], Result]) -> Chunks[Result]:
        places = self.gather(lambda chunk: self.shelf.put(step(chunk)))
        return ThreadChunks(self.threads, self.shelf, places, self.on_step)

    def gather(self, step: Callable[[Chunk], Result]) -> list[Result]:
        results = []
        for result in self.threads.map(lambda place: step(self.shelf.get(place)), self.places):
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
