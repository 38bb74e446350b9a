"""The PostgreSQL server in PLANNER_HOME: private to its owner, and started on first use."""

import logging
import shutil
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import psycopg
from psycopg import pq, sql

from planner import system
from planner.db.server.sharing.share import shares_of
from planner.errors import DatabaseUnavailable, DiskFull
from planner.system.postgres import MAJOR_VERSION, PATIENCE_SECONDS, installation

log = logging.getLogger(__name__)

TUNING = ("shared_buffers=512MB", "work_mem=32MB", "max_wal_size=2GB", "random_page_cost=1.1")
LEAST_FREE_BYTES = 64_000_000  # a few files of the server's log of changes


class EmbeddedServer(system.Server):
    def __init__(self, home: Path) -> None:
        super().__init__(home / "postgres")

    def start(self, database: str) -> None:
        """Return once the server is running and has that database."""
        installation()  # which refuses if there is none, before any folder is made
        with self.turn():
            if not self.data.exists():
                self._initialise()
            self._check_version()
            if not self._is_alive():
                self._stop_relays()  # any that outlived the server are about to end
            self._await_ready()
            with psycopg.connect(self.url("postgres"), autocommit=True) as admin:
                find = "SELECT FROM pg_database WHERE datname = %s"
                if not admin.execute(find, [database]).rowcount:
                    admin.execute(sql.SQL("CREATE DATABASE {}").format(sql.Identifier(database)))
            self._start_relays()

    def stop(self) -> bool:
        """Return whether there was a server to stop."""
        if not self.data.exists():
            return False
        with self.turn():
            self._stop_relays()
            if not self._is_alive():
                return False
            self._ask_to_stop()
            for _ in self._patiently("stop"):
                if not self._is_alive():
                    break
            return True

    def lacks_space(self) -> bool:
        return self.folder.exists() and shutil.disk_usage(self.folder).free < LEAST_FREE_BYTES

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Commands that were started together take turns, so they share one server."""
        with ExitStack() as stack:
            try:
                self._make_folder()
                stack.enter_context(system.turn_at(self.folder))
            except OSError as error:
                raise DatabaseUnavailable(
                    f"Cannot use {self.folder}: {error.strerror}.\n"
                    "Set PLANNER_HOME to a folder that you can write to."
                ) from None
            yield

    def _start_relays(self) -> None:
        """The planner works without them."""
        for share in shares_of(self):
            if share.is_running():
                continue
            try:
                share.start()
                trouble = share.trouble()
            except OSError as error:
                trouble = str(error)
            if trouble:
                log.warning("Analysts cannot connect: %s.", trouble)

    def _stop_relays(self) -> None:
        for share in shares_of(self):
            share.stop()

    def _initialise(self) -> None:
        draft = self.folder / "data.new"
        shutil.rmtree(draft, ignore_errors=True)
        done = self._initdb(
            draft,
            "--username=planner",
            "--encoding=UTF8",
            "--locale-provider=builtin",
            "--builtin-locale=C.UTF-8",
            *(f"--set={setting}" for setting in TUNING),
        )
        if done.returncode:
            raise self._failure(
                f"PostgreSQL could not be set up in {self.folder}:\n{done.stdout[-600:]}\n"
                "Set PLANNER_HOME to a folder on a local disk with free space."
            )
        draft.rename(self.data)

    def _check_version(self) -> None:
        marker = self.data / "PG_VERSION"
        found = marker.read_text().strip() if marker.exists() else "an unknown version"
        if found != MAJOR_VERSION:
            raise DatabaseUnavailable(
                f"{self.data} holds data of PostgreSQL {found}, and this release embeds version "
                f"{MAJOR_VERSION}. Nothing was changed.\n"
                "Use the release that made it, or set PLANNER_HOME to another folder."
            )

    def _await_ready(self) -> None:
        for _ in self._patiently("start"):
            if (done := self._launch()) and done.returncode:
                last_words = "\n".join(self.log.read_text(errors="replace").splitlines()[-6:])
                raise self._failure(f"PostgreSQL did not start:\n{last_words}\nSee {self.log}.")
            if pq.PGconn.ping(self.url("postgres").encode()) == pq.Ping.OK:
                return

    def _patiently(self, verb: str) -> Iterator[None]:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while time.monotonic() < deadline:
            yield
            time.sleep(0.02)
        raise self._failure(f"PostgreSQL did not {verb} in time. See {self.log}.")

    def _failure(self, words: str) -> DatabaseUnavailable:
        """On a full disk, the log cannot say that it is."""
        return DiskFull(self.folder) if self.lacks_space() else DatabaseUnavailable(words)
