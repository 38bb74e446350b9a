"""The catalogue in pieces. The arithmetic does not know where they are kept or worked on."""

from collections.abc import Callable
from typing import Protocol, TypeVar

Chunk_co = TypeVar("Chunk_co", covariant=True)
Result = TypeVar("Result")


class Chunks(Protocol[Chunk_co]):
    """There is always at least one, though it may hold no items. Steps leave their chunk as is."""

    def map(self, step: Callable[[Chunk_co], Result], *, last: bool = False) -> "Chunks[Result]":
        """Apply a step whose results stay with the chunks. After the last, these may be gone."""

    def gather(self, step: Callable[[Chunk_co], Result]) -> list[Result]:
        """Apply a step whose results are small, and bring them here, in order."""

    def beside(self, other: "Chunks[Result]") -> "Chunks[tuple[Chunk_co, Result]]":
        """Pair each chunk with what a step made of it."""
