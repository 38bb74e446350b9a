import uuid
from contextlib import contextmanager

import psycopg
import pytest

from tests.docs.shop import open_shop
from tests.driver import Planner


@pytest.fixture(scope="session")
def home(tmp_path_factory):
    """One embedded server for the pages that need one, as the demo does. It starts on first use."""
    planner = Planner(tmp_path_factory.mktemp("manual"))
    yield planner.env["PLANNER_HOME"]
    planner("db", "stop")


@pytest.fixture(scope="session")
def new_shop(new_planner, server, tmp_path_factory):
    """The shop is loaded and planned once, and each test gets a copy."""

    @contextmanager
    def copy():
        name, folder = f"shop_{uuid.uuid4().hex}", tmp_path_factory.mktemp("shop")
        with psycopg.connect(server.url("postgres"), autocommit=True) as admin:
            admin.execute(f"CREATE DATABASE {name} TEMPLATE {original} STRATEGY file_copy")
            try:
                yield Planner(folder, PLANNER_DATABASE_URL=server.url(name))
            finally:
                admin.execute(f"DROP DATABASE {name} WITH (FORCE)")

    with new_planner() as planner:
        open_shop(planner)
        original = planner.sql("SELECT current_database() AS name")[0]["name"]
        yield copy
