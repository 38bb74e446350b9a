from contextlib import closing

import pytest

from tests.alerts.receivers import Mailbox, Receiver
from tests.alerts.shop import Shop


@pytest.fixture
def shop(planner):
    return Shop(planner)


@pytest.fixture
def receiver():
    with closing(Receiver()) as receiver:
        yield receiver


@pytest.fixture
def other_receiver():
    with closing(Receiver()) as receiver:
        yield receiver


@pytest.fixture
def mailbox():
    with closing(Mailbox()) as mailbox:
        yield mailbox
