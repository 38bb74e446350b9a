"""Every test gets a database of its own, cloned from a migrated template on a real server."""

import os
import uuid
from contextlib import contextmanager

import psycopg
import pytest
from hypothesis import HealthCheck, settings

from planner.db.database import Database
from tests import bundled, external
from tests.absent import skip_unless_in_ci
from tests.driver import ROOT, Planner

MOST_WORKERS = 4  # each has its own servers and browser

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_report_header():
    return f"external server: {external.oldest_installed() or 'the bundled programs'}"


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than the cores, since a test often waits for a process or a timer."""
    return min((os.cpu_count() or 1) + 1, MOST_WORKERS)


@pytest.hookimpl(tryfirst=True)
def pytest_addoption(parser):
    parser.addoption("--long", action="store_true", help="also run the tests that are marked long")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--long"):
        config.hook.pytest_deselected(
            items=[each for each in items if each.get_closest_marker("long")]
        )
        items[:] = [each for each in items if not each.get_closest_marker("long")]
    for item in items:
        if "shared" in getattr(item, "fixturenames", ()):
            item.add_marker("shared")


@pytest.fixture(scope="session")
def server():
    with bundled.running() as server:
        yield server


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
        skip_unless_in_ci('../shared is absent: pass -m "not shared" to leave these tests out')
    return folder


@pytest.fixture(scope="session")
def external_server():
    """The oldest supported PostgreSQL on this machine, or else the bundled one, on loopback."""
    with external.running() as server:
        yield server


@pytest.fixture
def external_planner(external_server, tmp_path):
    """An installation whose database is empty, and owned by a role with no special rights."""
    return Planner(tmp_path, PLANNER_DATABASE_URL=external_server.new_database())
