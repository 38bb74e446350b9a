from contextlib import closing

import pytest

from planner.config import Config
from planner.web.server import serving
from tests.alerts.conftest import shop
from tests.web.client import Web
from tests.web.team import Team

__all__ = ["shop"]


@pytest.fixture
def web(planner, database):
    """The real server, on a loopback port, in this process."""
    config = Config(home=planner.folder / "home", timezone="UTC")
    with serving(database, config, "127.0.0.1", 0) as server, closing(Web(server)) as web:
        yield web


@pytest.fixture
def team(web, planner):
    return Team(web, planner)
