"""Every test gets a database of its own, cloned from a migrated template on a real server."""

import tempfile
import uuid
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest
from hypothesis import HealthCheck, settings

from planner.db.database import Database
from planner.db.server.embedded import EmbeddedServer
from planner.db.upkeep.migrate import migrate
from tests import external
from tests.absent import skip_unless_in_ci
from tests.driver import ROOT, Planner

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def server():
    with tempfile.TemporaryDirectory(prefix="planner-test-") as home:
        server = EmbeddedServer(Path(home))
        server.start("template")
        try:
            with psycopg.connect(server.url("postgres"), autocommit=True) as admin:
                admin.execute("ALTER SYSTEM SET fsync = off")
                admin.execute("SELECT pg_reload_conf()")
            template = Database(server.url("template"))
            with template.transaction() as connection:
                migrate(connection)
            template.close()
            yield server
        finally:
            server.stop()


@pytest.fixture(scope="session")
def new_planner(server, tmp_path_factory):
    """For tests that need a second installation, and fixtures that outlast one test."""

    @contextmanager
    def create():
        name = f"test_{uuid.uuid4().hex}"
        with psycopg.connect(server.url("postgres"), autocommit=True) as admin:
            admin.execute(f"CREATE DATABASE {name} TEMPLATE template STRATEGY file_copy")
            try:
                yield Planner(
                    tmp_path_factory.mktemp("files"), PLANNER_DATABASE_URL=server.url(name)
                )
            finally:
                admin.execute(f"DROP DATABASE {name} WITH (FORCE)")

    return create


@pytest.fixture
def planner(new_planner):
    with new_planner() as planner:
        yield planner


@pytest.fixture
def database(planner):
    database = Database(planner.url)
    yield database
    database.close()


@pytest.fixture
def embedded_planner(tmp_path):
    """An installation with an empty home, which starts a server of its own."""
    planner = Planner(tmp_path)
    yield planner
    planner("db", "stop")


@pytest.fixture(scope="session")
def shared():
    """The folder of cases and real data beside the checkout."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        skip_unless_in_ci("../shared is absent")
    return folder


@pytest.fixture(scope="session")
def external_server():
    """The oldest PostgreSQL that is supported, or else the bundled one, on a loopback port."""
    with external.running() as server:
        yield server


@pytest.fixture
def external_planner(external_server, tmp_path):
    """An installation whose database is empty, and owned by a role with no special rights."""
    return Planner(tmp_path, PLANNER_DATABASE_URL=external_server.new_database())
