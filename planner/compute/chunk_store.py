"""Keep chunks in memory up to a limit, and the rest in a file, so that memory stays bounded."""

import os
import pickle
import tempfile
import threading
from collections.abc import Callable
from dataclasses import is_dataclass
from functools import partial
from io import BufferedRandom
from typing import IO, Any, TypeVar, cast

import numpy as np
import polars as pl

from planner.errors import Refusal

BYTES_IN_MEMORY = 600_000_000

Value = TypeVar("Value")
Fetch = Callable[[bool], Value]
"""Told whether this is the last time, after which the value's room is free for another."""


class ChunkStore:
    """The file should have no name: it is then private, and ends with the process."""

    def __init__(self, file: IO[bytes], room: int) -> None:
        self._file = cast(BufferedRandom, file)  # on Windows, a wrapper of one
        self._turn, self._room = threading.Lock(), room

    def put(self, value: Value) -> Fetch[Value]:
        size = _size(value)
        with self._turn:
            if size <= self._room:
                self._room -= size
                return partial(self._from_memory, [value], size)
        # Arrays go beside the pickle and not into it, which saves copying them both ways.
        arrays: list[pickle.PickleBuffer] = []
        outline = pickle.dumps(value, 5, buffer_callback=arrays.append)
        parts = [memoryview(outline), *(array.raw() for array in arrays)]
        try:
            with self._turn:
                offset = self._file.seek(0, os.SEEK_END)
                lengths = [self._file.write(part) for part in parts]
                self._file.flush()
        except OSError as error:
            raise Refusal(
                f"Cannot keep the run's work in {tempfile.gettempdir()}: {error.strerror}.\n"
                "Free some space there, or set TMPDIR to another folder."
            ) from None
        return partial(self._from_file, offset, lengths)

    def _from_memory(self, held: list[Value], size: int, last: bool) -> Value:
        if not last:
            return held[0]
        with self._turn:
            self._room += size
        return held.pop()

    def _from_file(self, offset: int, lengths: list[int], last: bool) -> Any:
        outline, *arrays = parts = [np.empty(length, np.uint8).data for length in lengths]
        with self._turn:
            self._file.seek(offset)
            for part in parts:
                self._file.readinto(part)
        return pickle.loads(outline, buffers=arrays)


def _size(value: Any) -> int:
    """Roughly, in bytes."""
    if isinstance(value, np.ndarray):
        return value.nbytes * (8 if value.dtype == object else 1)
    if isinstance(value, pl.DataFrame | pl.Series):
        return int(value.estimated_size())
    if is_dataclass(value):
        value = tuple({id(part): part for part in vars(value).values()}.values())
    return sum(map(_size, value)) if isinstance(value, tuple) else 0
