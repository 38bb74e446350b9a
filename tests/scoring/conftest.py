import pytest

from tests.scoring.store import Store


@pytest.fixture
def store(planner):
    return Store(planner)
