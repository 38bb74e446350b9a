import pytest

from tests.alerts.conftest import receiver, shop
from tests.sources import databases

__all__ = ["receiver", "shop"]


@pytest.fixture
def planner(planner):
    planner.env["PLANNER_SOURCE_RETRY_SECONDS"] = "0"
    return planner


@pytest.fixture(scope="session")
def mariadb_port():
    with databases.running_mariadb() as port:
        yield port


@pytest.fixture
def erp(request, tmp_path):
    """A user's database with empty tables: SQLite, unless the test names another."""
    match getattr(request, "param", "sqlite"):
        case "postgresql":
            return databases.postgresql(request.getfixturevalue("external_server"))
        case "mariadb":
            return databases.mariadb(request.getfixturevalue("mariadb_port"))
    return databases.sqlite(tmp_path)
