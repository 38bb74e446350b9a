"""Say whom a command is waiting for, whichever lock it is that they hold.

An analyst is not waited for.
"""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

import psycopg

from planner.db.connections.right_of_way import end_blockers
from planner.db.connections.sessions import Session
from planner.db.statements import statement
from planner.errors import Refusal
from planner.presenting.words import one_line

log = logging.getLogger(__name__)

QUIET_SECONDS = 1.0
SECONDS_FOR_A_CONNECTION = 10
MOST_SECONDS_BETWEEN_QUESTIONS = 10


def holders(session: Session, **of: int | str) -> set[str]:
    """In words: those that a process's `name` waits for, or that hold an advisory `lock`."""
    wanted = {"name": None, "namespace": None, "lock": None} | of
    return {
        one_line(f"{name or 'a session'} (role {role}, server process {pid})")
        for name, role, pid in session.execute(statement("lock_holders"), wanted)
    }


@dataclass(eq=False)
class Use:
    """Of one connection."""

    since: float = field(default_factory=time.monotonic)
    may_be_queueing: bool = False  # at a pooler


class Watch:
    """While any transaction lasts long, it asks the server over a connection of its own."""

    def __init__(
        self, name: str, connect: Callable[[], Session], close_idle: Callable[[], None]
    ) -> None:
        self._name, self._connect, self._close_idle = name, connect, close_idle
        self._uses: set[Use] = set()
        self._turn, self._is_on, self._is_asking = threading.Lock(), False, False
        self._told: set[str] = set()

    @contextmanager
    def over(self) -> Iterator[Use]:
        use = Use()
        with self._turn:
            self._uses.add(use)
            if not self._is_on:
                self._is_on = True
                threading.Thread(target=self._keep_watch, daemon=True).start()
        try:
            yield use
        finally:
            with self._turn:
                self._uses.remove(use)

    def _keep_watch(self) -> None:
        told_of_the_pool, next_question = False, 0.0
        while True:
            time.sleep(QUIET_SECONDS)
            with self._turn:
                ages = [(time.monotonic() - use.since, use.may_be_queueing) for use in self._uses]
                self._is_on = bool(ages)
            if not ages:
                return
            # In session mode, a pooler cannot lend what our own idle connections hold.
            if any(age > QUIET_SECONDS and queueing for age, queueing in ages):
                self._close_idle()
            starved = any(age > SECONDS_FOR_A_CONNECTION and queueing for age, queueing in ages)
            if starved and not told_of_the_pool:
                log.warning("Waiting for a connection. A pooler must allow at least 5 at once.")
            told_of_the_pool = starved
            # In a thread of its own, as a pooler may keep this question waiting too.
            oldest = max((age for age, queueing in ages if not queueing), default=0.0)
            if oldest > QUIET_SECONDS and time.monotonic() > next_question and not self._is_asking:
                self._is_asking = True
                next_question = time.monotonic() + min(oldest / 2, MOST_SECONDS_BETWEEN_QUESTIONS)
                threading.Thread(target=self._ask, daemon=True).start()

    def _ask(self) -> None:
        with suppress(psycopg.Error, Refusal), self._connect() as session:
            if not end_blockers(session, self._name):
                found = holders(session, name=self._name)
                for holder in sorted(found - self._told):
                    log.warning("Waiting for a lock that is held by %s.", holder)
                self._told = found
        self._is_asking = False
