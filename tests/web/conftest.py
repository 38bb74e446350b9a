from contextlib import ExitStack, closing
from functools import cache
from unittest import mock

import pytest

from planner.config import Config
from planner.web.app import create_app
from planner.web.server import serving
from tests.alerts.conftest import shop
from tests.web.client import Web
from tests.web.team import Team

__all__ = ["shop"]


@cache
def shared_app():
    """FastAPI takes longer to prepare the routes than most tests take. They hold no state."""
    return create_app(site=None)


def app_of(site):
    app = shared_app()
    app.state.site = site
    return app


@pytest.fixture
def web(planner, database):
    """The real server, on a loopback port, in this process."""

    config = Config(home=planner.folder / "home", timezone="UTC")
    with ExitStack() as stack:
        with mock.patch("planner.web.server.create_app", app_of):
            server = stack.enter_context(serving(database, config, "127.0.0.1", 0))
        yield stack.enter_context(closing(Web(server)))


@pytest.fixture
def team(web, planner):
    return Team(web, planner)
