"""One run at a time."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from planner.db.connections.locks import NAMESPACE, Lock, relying_on, try_turn
from planner.db.connections.sessions import driver
from planner.db.connections.waits import holders
from planner.db.database import Database, DatabaseError

log = logging.getLogger(__name__)

SECONDS_BETWEEN_TRIES = 0.1


@contextmanager
def sole_run(database: Database) -> Iterator[None]:
    """Hold the lock in a transaction that does nothing else, while others do the work.

    Should the lock be lost, the next commit is refused.
    It waits without a connection: in a small pool, the run that it waits for may need that one.
    """
    told: set[str] = set()
    while True:
        with database.connect() as connection:
            if try_turn(connection, Lock.RUN):
                try:
                    with relying_on(connection):
                        yield
                finally:
                    with suppress(DatabaseError):  # the lock has then ended already
                        connection.rollback()
                return
            found = holders(driver(connection), namespace=NAMESPACE, lock=Lock.RUN.value)
        for holder in found - told:
            log.warning("Waiting for the run of %s.", holder)
        told |= found
        time.sleep(SECONDS_BETWEEN_TRIES)
