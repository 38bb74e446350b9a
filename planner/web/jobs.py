"""Long work that goes on in the background while pages show its progress."""

import logging
import secrets
from collections.abc import Hashable
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass, field
from datetime import UTC, datetime
from threading import Lock
from typing import Any

from planner.db.database import Database
from planner.errors import Refusal
from planner.web.child import Work, in_a_child

log = logging.getLogger(__name__)

AT_ONCE = 2  # of work that stores something, and as many again of trials
MOST_UNFINISHED = 20
MOST_KEPT = 200
UNEXPECTED = "The work failed unexpectedly.\nThe log of `planner serve` has the cause."


class Busy(Refusal):
    """Too much work is waiting already."""


@dataclass
class Job:
    title: str
    subject: Hashable
    """What the job is about, by which a page finds it again."""
    stores: bool
    id: str = field(default_factory=lambda: secrets.token_hex(8))
    asked_at: datetime = field(default_factory=lambda: datetime.now(UTC))
    ended_at: datetime | None = None
    share_done: float | None = None
    outcome: Future[Any] = field(default_factory=Future)

    @property
    def finished(self) -> bool:
        return self.outcome.done()

    @property
    def error(self) -> str | None:
        if not (self.finished and (error := self.outcome.exception())):
            return None
        return str(error) if isinstance(error, Refusal) else UNEXPECTED

    @property
    def result(self) -> Any:
        """None unless it has succeeded."""
        return self.outcome.result() if self.finished and not self.error else None


class Jobs:
    """Jobs are kept in memory. What they store is in the database, and outlives them."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._turn = Lock()
        self._jobs: dict[str, Job] = {}
        self._stopping = False
        # Apart, so that a long backtest never keeps a run waiting.
        self._storing, self._trying = ThreadPoolExecutor(AT_ONCE), ThreadPoolExecutor(AT_ONCE)

    def store(self, title: str, subject: Hashable, work: Work) -> Job:
        """Start work that changes the database. Once begun, it finishes even if told to stop."""
        with self._turn:
            return self._start(Job(title, subject, stores=True), work)

    def try_out(self, title: str, subject: Hashable, work: Work) -> Job:
        """Start work that changes nothing, unless the same is under way."""
        with self._turn:
            if (same := self.latest(subject)) and not same.finished:
                return same
            return self._start(Job(title, subject, stores=False), work)

    def get(self, job_id: str) -> Job | None:
        return self._jobs.get(job_id)

    def latest(self, subject: Hashable) -> Job | None:
        newest_first = reversed(list(self._jobs.values()))
        return next((job for job in newest_first if job.subject == subject), None)

    def stop(self) -> None:
        self._stopping = True
        self._trying.shutdown()
        self._storing.shutdown()

    def _start(self, job: Job, work: Work) -> Job:
        finished = [each.id for each in self._jobs.values() if each.finished]
        if len(self._jobs) - len(finished) >= MOST_UNFINISHED:
            raise Busy(f"{MOST_UNFINISHED} pieces of work are waiting already.\nTry again later.")
        for job_id in finished[:-MOST_KEPT]:
            del self._jobs[job_id]
        threads = self._storing if job.stores else self._trying
        job.outcome = threads.submit(copy_context().run, self._do, job, work)
        self._jobs[job.id] = job
        return job

    def _do(self, job: Job, work: Work) -> Any:
        def progress(done: int, total: int) -> None:
            job.share_done = min(done / max(total, 1), 1)

        try:
            return in_a_child(
                work, self._database.url, progress, lambda: self._stopping and not job.stores
            )
        except Exception as error:
            if not isinstance(error, Refusal):
                log.error("%s failed: %s", job.title, error)
            raise
        finally:
            job.ended_at = datetime.now(UTC)
