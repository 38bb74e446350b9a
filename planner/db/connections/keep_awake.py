"""Keep a pooler from ending a transaction that waits while the planner computes.

PgBouncer's `idle_transaction_timeout` is its own, so no SET lifts it. It would take a run's lock,
the snapshot that its chunks share, or the claim on a message that is being sent.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from planner.db.connections.sessions import Session

SECONDS_BETWEEN_NUDGES = 0.2


@contextmanager
def kept_awake(session: Session) -> Iterator[None]:
    if not session.is_pooled:
        yield
        return
    done = threading.Event()

    def nudge_until_done() -> None:
        while not done.wait(SECONDS_BETWEEN_NUDGES):
            session.nudge()

    threading.Thread(target=nudge_until_done, daemon=True).start()
    try:
        yield
    finally:
        done.set()
