"""What holds for a sync from any source."""

import io
import re
import sys
from datetime import UTC, datetime

import pytest

from planner.calendars.timetable import Timetable
from planner.config import Config
from planner.sources.address import Address
from planner.use_cases.operating.scheduled_run import run_if_due
from tests.alerts.shop import day
from tests.journal.stored import codes
from tests.sources.business import (
    SKUS,
    fill,
    load_as_files,
    on_hand,
    open_orders,
    sold,
    sold_in,
    stored,
)
from tests.sources.databases import QUERIES


@pytest.fixture
def synced(erp, planner):
    fill(erp, days=30)
    erp.connect(planner)
    planner("sync")
    return erp


def active(planner):
    return {row["sku"] for row in planner.sql("SELECT sku FROM skus WHERE active")}


def test_each_sync_is_undone_whole_and_the_next_reads_it_again(erp, planner):
    fill(erp, days=30)
    erp.connect(planner)
    empty = stored(planner)
    assert "nothing was stored" in planner("sync", "--dry-run").err
    assert stored(planner) == empty
    planner("sync")
    first = stored(planner)
    erp.sql(
        "DELETE FROM items WHERE item_code = 'A0'",
        "DELETE FROM stock WHERE item_code = 'A1'",
        "DELETE FROM purchases WHERE po = 'P2' AND item_code = 'A0'",
        f"DELETE FROM sales WHERE invoice_date = '{day(-9)}'",
    )
    planner("sync")
    second = active(planner), on_hand(planner), open_orders(planner), sold(planner)
    assert "Undo the later ones first" in planner.refusal("undo", 1)
    assert "a sync of erp" in planner("undo").err
    assert stored(planner) == first
    assert planner.sql("SELECT state, import_id FROM sources") == [
        {"state": "undone", "import_id": 1}
    ]
    planner("sync")
    assert (active(planner), on_hand(planner), open_orders(planner), sold(planner)) == second
    planner("undo")
    planner("undo")
    assert stored(planner) == empty


def test_a_file_of_another_kind_can_still_be_undone_after_a_sync(synced, planner):
    planner.load("policies", "sku,service_level", [("A1", 0.5)])
    planner("sync")
    planner("undo", 2)
    assert planner.sql("TABLE policy_settings") == []


def test_only_what_the_source_itself_had_goes_when_it_no_longer_has_it(synced, planner):
    planner.load("stock", "sku,location,on_hand", [("BY FILE", "North", 5)])
    planner.load("orders", "po,sku,order_date,quantity", [("F1", "A0", day(-1), 5)])
    synced.sql(
        "DELETE FROM items WHERE item_code = 'A0'",
        "DELETE FROM stock WHERE item_code = 'A1' OR (warehouse = 'South' AND item_code > 'A5')",
        "DELETE FROM purchases WHERE po = 'P2' AND item_code = 'A0'",
    )
    told = planner("sync").err
    assert "No longer in the source, and so closed: 1 open line" in told
    assert active(planner) == {*SKUS, "BY FILE"} - {"A0"}
    assert [on_hand(planner)[item] for item in ("A1@North", "A7@South", "BY FILE@North")] == [
        0,
        0,
        5,
    ]
    assert open_orders(planner) == {("F1", "A0"), ("P2", SKUS[0]), ("P2", SKUS[1])}

    synced.add("items", [("a0", "Back again", "Acme", 1, 7)])
    synced.sql("DELETE FROM stock WHERE warehouse = 'South'")
    planner("sync")
    assert "A0" in active(planner)
    assert {units for item, units in on_hand(planner).items() if "South" in item} == {0}


def test_kits_and_offers_go_with_their_rows(erp, planner):
    erp.add(
        "items", [(sku, "PART", supplier, 2, 7) for sku in "AB" for supplier in ("Acme", "Bolt")]
    )
    offers = "SELECT item_code, supplier, unit_cost FROM items"
    erp.connect(
        planner,
        offers=offers,
        kits="SELECT DISTINCT item_code AS kit, name AS component, 2 AS quantity FROM items",
    )
    planner("sync")
    erp.sql("DELETE FROM items WHERE item_code = 'A' OR supplier = 'Bolt'")
    planner("sync")
    assert planner.sql(
        "SELECT FROM offers WHERE (sku_id, supplier_id) = (sku_id('B'), supplier_id('Acme'))"
    )
    assert [len(planner.sql(f"TABLE {table}")) for table in ("offers", "kits")] == [1, 1]


@pytest.mark.parametrize(
    ("mishap", "told"),
    [
        ("DELETE FROM stock", "0 items in stock, against 24"),
        ("UPDATE stock SET on_hand = 0 WHERE item_code <> 'A1'", "2 items in stock, against 24"),
        ("DELETE FROM purchases", "0 order lines, against 6"),
        (f"DELETE FROM sales WHERE invoice_date < '{day(-3)}'", "75 sales, against 725"),
        ("DELETE FROM items", "0 SKUs, against 12"),
    ],
)
def test_an_empty_or_far_smaller_answer_is_stored_only_once_it_is_accepted(
    synced, planner, mishap, told
):
    before = stored(planner)
    synced.sql(mishap)
    assert told in planner.refusal("sync")
    assert stored(planner) == before
    planner("sync", "--accept")
    assert stored(planner) != before
    planner("sync")


def test_one_bad_row_stops_it_all_and_a_skipped_one_ends_nothing(synced, planner):
    synced.add("sales", [("A1", "North", day(0), 1, "Paid")])
    synced.sql("UPDATE purchases SET qty = 'lots' WHERE po = 'P2' AND item_code = 'A0'")
    before = stored(planner)
    assert re.search(r'orders of erp line \d: quantity "lots" is not a', planner.refusal("sync"))
    assert stored(planner) == before
    planner("source", "change", "erp", "--flags", "orders=--skip-bad-rows")
    planner("sync")
    assert ("P2", "A0") in open_orders(planner)
    assert sold(planner) == sold_in(synced)


def test_sales_that_came_as_files_before_do_not_count_twice(erp, planner):
    fill(erp, days=30)
    load_as_files(erp, planner, ["demand"])
    by_file = sold(planner)
    erp.sql(f"DELETE FROM sales WHERE invoice_date < '{day(-20)}'")  # the database keeps less
    erp.connect(planner)
    assert '"demand=--source default"' in planner.refusal("sync")
    planner("source", "change", "erp", "--flags", "demand=--source default")
    planner("sync")
    assert sold(planner) == by_file


def test_two_shops_add_up_and_are_told_if_their_stock_does_not(erp, planner):
    fill(erp, days=30)
    for name, half in (("till", "qty > 1.5"), ("web", "qty < 1.5")):
        erp.connect(
            planner, name=name, demand=f"SELECT * FROM sales WHERE {half}", stock=QUERIES["stock"]
        )
    assert '"till" gives the stock of 24 items too' in planner("sync").err
    assert sold(planner) == sold_in(erp)


def test_the_schedule_syncs_then_plans_and_says_how_old_a_failing_sources_data_is(
    synced, planner, database, shop, receiver
):
    shop.listen(receiver)
    synced.sql("UPDATE stock SET on_hand = 77")
    config = Config(timezone="UTC", source_retry_seconds=0)
    run_if_due(database, config, Timetable("0 0 * * *", config.timezone), datetime.now(UTC))
    assert {row["on_hand"] for row in planner.plan().values()} == {77}
    assert planner.sql("SELECT via FROM imports WHERE id = 2") == [{"via": "schedule"}]
    assert "erp" not in planner("buy-list").err

    planner.sql(
        "UPDATE syncs SET read_at = read_at - interval '3 days'; DELETE FROM schedule_slots"
    )
    planner.sql("UPDATE run_log SET started_at = started_at - interval '3 days'")
    synced.sql("DROP TABLE stock")
    run_if_due(database, config, Timetable("0 0 * * *", config.timezone), datetime.now(UTC))
    assert len(planner.sql("TABLE runs")) == 2
    for told in (planner("buy-list").err, planner.attempt("status").out):
        assert 'The data of "erp" is 3 days old' in told
    assert "sync.failed" in [message["type"] for message in shop.messages()]
    assert "no such table: stock" in planner("source", "list").err


def test_a_source_survives_a_backup_and_its_data_survives_its_removal(synced, planner, new_planner):
    planner("db", "backup", backup := planner.folder / "backup.zip")
    with new_planner() as restored:
        restored("db", "restore", backup)
        synced.sql("DELETE FROM items WHERE item_code = 'A0'")
        assert "demand:" not in restored("sync").err
        assert "A0" not in active(restored)
    planner("source", "remove", "ERP")
    assert (planner.sql("TABLE sources"), len(codes(planner))) == ([], len(SKUS))
    assert "no source to sync" in planner.refusal("sync")


def test_two_syncs_at_once_take_turns(synced, planner):
    synced.add("sales", [("A1", "North", day(0), 1, "Paid")])
    for process in [planner.start("sync") for _ in range(2)]:
        assert (process.communicate(), process.returncode)[1] == 0
    assert [
        row["added"] for row in planner.sql("SELECT added FROM imports WHERE id > 1 ORDER BY id")
    ] == [1, 0]


def test_the_url_may_come_from_standard_input(planner, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO("odoo://me@example.com:k3y@127.0.0.1:9/erp\n"))
    planner("source", "add", "erp", "-")
    assert "odoo://****@127.0.0.1:9/erp" in planner("source", "list").out


@pytest.mark.parametrize(
    ("url", "more", "told"),
    [
        ("postgresql://me:hid/den@127.0.0.1/erp", [], "percent-encode"),
        ("postgresql://me:hidden", [], "not the URL of a source"),
        ("postgresql://127.0.0.1/erp?password=x@hidden", [], "not the URL of a source"),
        ("postgresql://me:hidden@127.0.0.1/erp", [], "needs a query"),
        ("nonsense://me:hidden@127.0.0.1/erp", ["--query=stock=x"], "not the URL of a source"),
        ("mssql+pymssql://me:hidden@127.0.0.1/erp", ["--query=stock=x"], 'the driver "pymssql"'),
        ("sqlite:///relative.db", ["--query=stock=x"], "four slashes"),
        ("sqlite:////a.db", ["--query=stocks=x"], "not a kind"),
        ("sqlite:////a.db", ["--query=SELECT 1 = 1"], "must begin with a kind"),
        ("sqlite:////a.db", ["--query=stock=x", "--flags=stock=--period week"], "is for demand"),
        ("odoo://me:hidden@127.0.0.1", [], "ends in its database"),
        ("odoo://127.0.0.1/erp", [], "lacks its host or its key"),
        ("shopify://hidden@127.0.0.1", ["--query=stock=x"], "Only a SQL database"),
    ],
)
def test_a_source_that_cannot_work_is_refused_without_its_secret(planner, url, more, told):
    refusal = planner.refusal("source", "add", "erp", url, *more)
    assert (told in refusal, "hid" in refusal) == (True, False)
    assert planner.sql("TABLE sources") == []


def test_what_a_server_repeats_of_a_secret_is_masked():
    address = Address.of("mysql://me:p%40ss w@db/erp?ssl_key_password=other&charset=utf8")
    said = f"me with p@ss w, or p%40ss%20w and other, at {address.url} in utf8"
    assert (
        address.mask_secrets(said)
        == "me with ****, or **** and ****, at mysql://****@db/erp in utf8"
    )


@pytest.mark.parametrize(
    ("url", "root"),
    [
        ("odoo://k@example.com/erp", "https://example.com"),
        ("odoo+http://k@example.com:8069/erp", "http://example.com:8069"),
        ("odoo://k@[::1]:8069/erp", "http://[::1]:8069"),
    ],
)
def test_a_key_leaves_this_machine_unencrypted_only_on_request(url, root):
    assert Address.of(url).web_root == root
