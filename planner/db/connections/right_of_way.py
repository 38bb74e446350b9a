"""The planner does not wait for the analysts' login: it ends the session that is in its way.

Timeouts on that role would not do, as a session can lift them.
"""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import psycopg

from planner.db.access import analyst_login
from planner.db.connections.sessions import Session
from planner.db.statements import statement

log = logging.getLogger(__name__)

SECONDS_BETWEEN_LOOKS = 0.05  # well within the second after which PostgreSQL looks for a deadlock


def end_blockers(session: Session, name: str) -> bool:
    """Those that the sessions of this name are waiting for. Return whether there were any."""
    return _end(session, "analyst_blockers", name=name)


def end_advisory_locks(session: Session) -> bool:
    """Any role can take the locks by which the planner takes turns."""
    return _end(session, "analyst_advisory_locks")


@contextmanager
def clearing_the_way(connect: Callable[[], Session], name: str) -> Iterator[None]:
    """For work that shuts readers out of one table after another.

    A query may then wait for the first table while it holds the second. It must be ended before
    the server finds that deadlock, or the server may end the planner's work instead.
    """
    done = threading.Event()

    def clear_until_done() -> None:
        with suppress(psycopg.Error), connect() as session:
            while not done.wait(SECONDS_BETWEEN_LOOKS):
                end_blockers(session, name)

    threading.Thread(target=clear_until_done, daemon=True).start()
    try:
        yield
    finally:
        done.set()


def _end(session: Session, which: str, **parameters: str) -> bool:
    login = analyst_login.find(session)
    if not login.is_ours:
        return False
    ended = session.execute(statement(which), {"role": login.name, **parameters}).rowcount > 0
    if ended:
        log.warning("Ended a session of %s that was in the way.", login.name)
    return ended
