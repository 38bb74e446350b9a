"""What one server's requests share."""

import logging
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from functools import partial
from threading import Event, Lock, Thread
from typing import Annotated

from fastapi import Depends, Request

from planner.config import Config
from planner.db.database import Database
from planner.errors import DatabaseUnavailable
from planner.use_cases.buying.suppliers import RecordCache
from planner.use_cases.buying.today import today
from planner.use_cases.planning.browse_plan import PlanIndex, PlanIndexCache
from planner.use_cases.planning.recalculate import recalculate
from planner.web.jobs import Job, Jobs
from planner.web.uploads import Uploads

log = logging.getLogger(__name__)

RUN = "run"  # the subject of a run's job
LOOK_EVERY_SECONDS = 5


class SignInLink:
    """A secret that works once, and only while this process lives."""

    def __init__(self) -> None:
        self._turn = Lock()
        self._code: str | None = None

    def issue(self) -> str:
        self._code = secrets.token_urlsafe(24)
        return self._code

    def redeem(self, code: str) -> bool:
        with self._turn:
            if not (self._code and secrets.compare_digest(self._code.encode(), code.encode())):
                return False
            self._code = None
            return True


class Site:
    def __init__(self, database: Database, config: Config) -> None:
        self.database, self.config = database, config
        self.indexes, self.link = PlanIndexCache(), SignInLink()
        self.jobs, self.uploads = Jobs(database), Uploads()
        self.supplier_records = RecordCache()

    def start_run(self, as_of: date | None = None) -> Job:
        return self.jobs.store(
            "Planning", RUN, partial(recalculate, config=self.config, as_of=as_of)
        )


@contextmanager
def open_site(database: Database, config: Config) -> Iterator[Site]:
    """Leaving the block waits for the imports and runs in hand."""
    site, closing = Site(database, config), Event()
    reader = Thread(target=_read_new_plans, args=(site, closing), name="indexes")
    reader.start()
    try:
        yield site
    finally:
        closing.set()
        site.jobs.stop()
        site.uploads.close()
        reader.join()


def _read_new_plans(site: Site, closing: Event) -> None:
    """So that the first visitor after the nightly run does not wait for a large plan to load."""
    known: PlanIndex | None = None
    while not closing.wait(LOOK_EVERY_SECONDS):
        try:
            with site.database.snapshot() as connection:
                index = site.indexes.current(connection)
            is_a_new_run = index is not None and (known is None or known.run_id != index.run_id)
            if index is not known:
                known = index
                today(site.database, site.config, site.indexes)
            site.supplier_records.catch_up(site.database, unasked=is_a_new_run)
        except DatabaseUnavailable:
            continue  # which the scheduler logs
        except Exception as error:
            log.warning("The plan could not be read ahead: %s", error)


async def site_of(request: Request) -> Site:
    site: Site = request.app.state.site
    return site


TheSite = Annotated[Site, Depends(site_of)]
