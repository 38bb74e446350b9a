import pytest

from tests.alerts.conftest import mailbox, receiver, shop
from tests.alerts.shop import day

__all__ = ["mailbox", "receiver", "shop"]


@pytest.fixture
def ordered(shop, planner):
    """P1 has 35 of A at 1 and 32 of B at 2, which bring both up to 50. It is due in 5 days."""
    shop.describe("A", "Acme", unit_cost=1)
    shop.describe("B", "Acme", unit_cost=2)
    planner.load("suppliers", "supplier,email", [("Acme", "sales@acme.example")])
    shop.run({"A": 15, "B": 18}, on=day(0))
    planner("order", "record", "Acme", "--po", "P1")
    return shop


@pytest.fixture
def mailing(ordered, planner, mailbox):
    planner("preferences", "company=Example Ltd, 1 High Street")
    planner("channel", "add", "orders", mailbox.url, "--for-orders")
    return mailbox
