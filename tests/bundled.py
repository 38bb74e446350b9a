"""The server that tests share: the embedded one, with nothing done to survive a crash."""

import shutil
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg

from planner.db.database import Database
from planner.db.server.embedded import EmbeddedServer
from planner.db.upkeep.migrate import migrate

IN_MEMORY = Path("/dev/shm")
LEAST_FREE_BYTES = 4_000_000_000  # for the servers of all workers. A container has only 64 MB.
SETTINGS = {
    "fsync": "off",
    "full_page_writes": "off",
    "wal_init_zero": "off",
    "max_wal_size": "256MB",
    "shared_buffers": "64MB",  # each CREATE and DROP DATABASE looks through them all
}


@contextmanager
def running():
    """Its database `template` is migrated, and empty."""
    with tempfile.TemporaryDirectory(prefix="planner-test-", dir=_quickest_place()) as home:
        server = EmbeddedServer(Path(home))
        server.start("template")
        try:
            with psycopg.connect(server.url("postgres"), autocommit=True) as admin:
                for name, value in SETTINGS.items():
                    admin.execute(f"ALTER SYSTEM SET {name} = '{value}'")
            server.stop()
            server.start("template")
            _prepare_template(server.url("template"))
            yield server
        finally:
            server.stop()


def _quickest_place():
    """None is the usual folder for temporary files."""
    has_room = IN_MEMORY.is_dir() and shutil.disk_usage(IN_MEMORY).free > LEAST_FREE_BYTES
    return IN_MEMORY if has_room else None


def _prepare_template(url):
    template = Database(url)
    with template.transaction() as connection:
        migrate(connection)
    template.close()
    # Else each copy tidies up after the migrations. Our own tables stay as a new user has them.
    with psycopg.connect(url, autocommit=True) as admin:
        catalogues = admin.execute(
            "SELECT tablename FROM pg_tables WHERE schemaname = 'pg_catalog'"
        )
        admin.execute(f"VACUUM (FREEZE, ANALYZE) {', '.join(name for [name] in catalogues)}")
    # A session leaves a cache of the catalogues behind, which is then copied too.
    psycopg.connect(url).close()
