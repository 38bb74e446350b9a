"""The suppliers' records are kept between visits, and never pass for newer than they are."""

import pytest

from planner.use_cases.buying import suppliers
from tests.alerts.shop import day

OLD = "data has changed since"


@pytest.fixture
def delivered(shop):
    shop.describe("A", "Acme", lead_time_days=10)
    header = "po,sku,order_date,receipt_date,quantity"
    shop.planner.load("orders", header, [("P1", "A", day(-50), day(-42), 1)])
    return shop


def delay(shop):
    shop.planner.sql("UPDATE lead_time_receipts SET receipt_date = receipt_date + 4")


def test_a_change_by_sql_shows_at_once_where_there_are_few_orders(web, delivered):
    assert "Acme 10.0 8.0 -2.0" in web.read("/suppliers")
    delay(delivered)
    page = web.read("/suppliers")
    assert "Acme 10.0 12.0 +2.0" in page
    assert OLD not in page


def test_with_many_orders_old_records_say_so_until_they_are_renewed(
    web, delivered, database, monkeypatch
):
    monkeypatch.setattr(suppliers, "MOST_LINES_TO_WAIT_FOR", 0)
    # The site's own thread must not renew this one, so that the test can say when.
    cache = suppliers.RecordCache()
    monkeypatch.setattr(cache, "catch_up", lambda *_, **__: None)
    web.server.site.supplier_records = cache
    assert OLD not in web.read("/suppliers") + web.read("/suppliers")
    delay(delivered)
    delivered.describe("B", "Newco")

    page = web.read("/suppliers")
    assert all(words in page for words in ("Acme 10.0 8.0 -2.0", "Newco", OLD))
    assert OLD in web.read("/supplier", supplier="Newco")
    suppliers.RecordCache.catch_up(cache, database)
    page = web.read("/suppliers")
    assert "Acme 10.0 12.0 +2.0" in page
    assert OLD not in page
