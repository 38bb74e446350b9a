"""Chunks kept and worked on by Dask workers. If one dies, the others redo its chunks."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import distributed

from planner.errors import Refusal
from planner.planning.chunks import Chunks
from planner.system.source_code import digest

PATIENCE_SECONDS = 60  # without any worker

Chunk = TypeVar("Chunk")
Result = TypeVar("Result")

dask: Any = distributed  # most of its functions have no annotations


@dataclass(frozen=True)
class ClusterChunks(Chunks[Chunk]):
    client: Any
    parts: Sequence[Any]  # futures, or at first the chunks themselves
    on_step: Callable[[], None]

    def map(self, step: Callable[[Chunk], Result], *, last: bool = False) -> Chunks[Result]:
        return ClusterChunks(self.client, self._apply(step), self.on_step)

    def gather(self, step: Callable[[Chunk], Result]) -> list[Result]:
        futures = self._apply(step)
        self._wait(futures)  # again, for any that was lost with its worker after it had finished
        return list(self.client.gather(futures))

    def beside(self, other: Chunks[Result]) -> Chunks[tuple[Chunk, Result]]:
        assert isinstance(other, ClusterChunks)
        pairs = list(zip(self.parts, other.parts, strict=True))  # Dask fills in their futures
        return ClusterChunks(self.client, pairs, self.on_step)

    def _apply(self, step: Callable[[Chunk], Result]) -> list[Any]:
        futures: list[Any] = self.client.map(step, self.parts, pure=False)
        self._wait(futures, self.on_step)
        return futures

    def _wait(self, futures: list[Any], on_done: Callable[[], None] = lambda: None) -> None:
        waiting, last_worker_seen = set(futures), time.monotonic()
        while waiting:
            with suppress(TimeoutError):
                dask.wait(waiting, timeout=0.5)
            for future in [future for future in waiting if future.done()]:
                if future.status != "finished":
                    future.result()
                waiting.remove(future)
                on_done()
            if not waiting or self.client.nthreads():
                last_worker_seen = time.monotonic()
            elif time.monotonic() - last_worker_seen > PATIENCE_SECONDS:
                raise TimeoutError("it has no worker left")


@contextmanager
def on_cluster(
    chunks: Sequence[Chunk], on_step: Callable[[], None], *, address: str
) -> Iterator[Chunks[Chunk]]:
    name = f"The cluster at {address}"
    remedy = "Check the scheduler and its workers, or run without the cluster."
    with ExitStack() as stack:
        try:
            client = stack.enter_context(dask.Client(address, timeout=10))
            client.wait_for_workers(1, timeout=PATIENCE_SECONDS)
            releases = client.run(release, on_error="return").values()
        except (OSError, ValueError) as error:
            raise Refusal(f"{name} cannot be used: {error}\n{remedy}") from None
        ours = release()
        if any(theirs != ours for theirs in releases):
            raise Refusal(
                f"{name} has a worker without this release of planner. Nothing was changed.\n"
                "Install the same release, with the extra `cluster`, on every machine."
            )
        try:
            yield ClusterChunks(client, chunks, on_step)
        except (OSError, dask.KilledWorker, dask.CancelledError) as error:
            raise Refusal(f"{name} could not finish: {error}\n{remedy}") from None


def release() -> str:
    """A digest of all the code."""
    package = Path(__file__).parent.parent
    files = [*package.glob("**/*.py"), *package.glob("db/sql/*/*.sql")]
    in_a_wheel_only = package / "migrations"
    return digest(package, (path for path in files if not path.is_relative_to(in_a_wheel_only)))
