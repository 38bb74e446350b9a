import json
import stat
from zipfile import ZipFile

import psycopg
import pytest
from standardwebhooks import Webhook

from planner.importing.kinds import LISTS
from tests.alerts.shop import day
from tests.sources import databases

AWKWARD = 'Tab\there, line\nbreak, \\. and "Ünï" 箱'


def views(planner):
    """Every row of every view, by view."""
    with psycopg.connect(planner.url) as session:
        names = session.execute("SELECT viewname FROM pg_views WHERE schemaname = 'planner'")
        session.execute("SET timezone = 'UTC'; SET DateStyle = ISO; SET extra_float_digits = 1")
        return {
            name: sorted(session.execute(f"TABLE planner.{name}").fetchall(), key=repr)
            for (name,) in names.fetchall()
        }


@pytest.fixture
def backup(shop, planner, receiver):
    """The backup of an installation with something in every view, and its webhook's secret."""
    secret = shop.listen(receiver)
    receiver.answer = 503
    shop.describe("ÉTÉ", "Acme", name=AWKWARD, unit_cost=0.1 + 0.2)
    shop.stock({"ÉTÉ": -1}, location="North")
    shop.describe("RETIRED", active=False)
    shop.stock({"RETIRED": 5})
    received = [["PO-1", "ÉTÉ", day(-9), day(-4), 5]]
    planner.load("orders", "po,sku,order_date,receipt_date,quantity", received)
    planner.load(
        "events", "name,sku,start_date,end_date,factor", [["Fête", "B", day(9), day(20), 2]]
    )
    planner.load("forecasts", "sku,date,quantity", [["B", day(30), 5]])
    promised = [["SO-1", "B", day(0), 5000]]
    planner.load("customer_orders", "order_number,sku,due_date,quantity", promised)
    lots = [["ÉTÉ", place, day(-1), "L\\1", day(9), 9] for place in ("Depot", "Kiosk")]
    planner.load("stock", "sku,location,date,lot,expiry_date,on_hand", lots)
    planner.load("locations", "location,supplied_from,transit_days", [["Kiosk", "Depot", 1]])
    planner.load("forecasts", "sku,location,date,quantity", [["ÉTÉ", "Kiosk", day(30), 50]])
    planner("preferences", "currency=GBP")
    planner.load("rates", "currency,rate", [["EUR", 0.85]])
    planner.load("suppliers", "supplier,currency", [["Far", "EUR"]])
    offers = [["ÉTÉ", "Far", 3, ""], ["ÉTÉ", "Far", 4, day(9)]]
    planner.load("offers", "sku,supplier,unit_cost,valid_from", offers)
    shop.run({"ÉTÉ": 10, "B": 10}, on=day(-1))
    shop.act("snooze", "B", "--until", day(5))
    late = [["PO-2", "B", day(-9), day(-1), 1], ["PO-2", "ÉTÉ", day(-9), day(-1), 1]]
    planner.load("orders", "po,sku,order_date,due_date,quantity", late)
    shop.run()
    planner("order", "cancel", "PO-2", "--sku", "ÉTÉ", "--supplier", "Acme")
    planner("order", "record", "Acme", "--location", "North", "--set", "ÉTÉ=1")
    databases.sqlite(planner.folder).connect(planner)
    path = planner.folder / "planner.backup"
    planner("db", "backup", path)
    return path, secret


def test_a_backup_restored_into_an_empty_home_gives_equal_views_and_works_on(
    planner, backup, embedded_planner, receiver
):
    path, secret = backup
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    embedded_planner("db", "restore", path)
    assert [name for name, rows in views(planner).items() if not rows] == []
    assert views(embedded_planner) == views(planner)
    assert all(embedded_planner("list", kind) == planner("list", kind) for kind in LISTS)

    receiver.answer = 204
    embedded_planner.load("stock", "sku,on_hand", [["NEW", 1]])
    embedded_planner("run")
    embedded_planner("deliver", "--now")
    assert set(receiver.skus()) == {"ÉTÉ", "B", "NEW"}
    assert all(Webhook(secret).verify(call.body, call.headers) for call in receiver.calls)


def test_a_backup_moves_to_an_older_external_server_and_back(planner, backup, external_planner):
    original = views(planner)
    external_planner("db", "restore", backup[0])
    assert views(external_planner) == original
    external_planner("db", "backup", backup[0])
    planner("db", "restore", backup[0], "--overwrite")
    assert views(planner) == original


def test_data_is_overwritten_only_on_request(shop, planner, backup):
    then = views(planner)
    shop.run({"LATER": 1})
    now = views(planner)
    assert "--overwrite" in planner.refusal("db", "restore", backup[0])
    assert views(planner) == now
    planner("db", "restore", backup[0], "--overwrite")
    assert views(planner) == then


def test_a_damaged_backup_changes_nothing(shop, planner, backup):
    shop.run({"LATER": 1})
    before, whole = views(planner), backup[0].read_bytes()
    with ZipFile(backup[0]) as archive:
        inside = archive.getinfo("stock_figures.tsv").header_offset + 80
    flipped = whole[:inside] + bytes([whole[inside] ^ 255]) + whole[inside + 1 :]
    for content in (whole[: len(whole) // 2], flipped, b"sku,on_hand\n"):
        backup[0].write_bytes(content)
        assert "is damaged" in planner.refusal("db", "restore", backup[0], "--overwrite")
        assert views(planner) == before
    shop.run({"LATEST": 1})
    assert shop.alert("LATEST")["id"] > shop.alert("LATER")["id"]


def test_a_file_that_cannot_be_written_or_read_is_refused(planner):
    assert "Cannot write" in planner.refusal("db", "backup", planner.folder / "absent/backup")
    assert "not a plain file" in planner.refusal("db", "backup", planner.folder)
    assert "Cannot read" in planner.refusal("db", "restore", planner.folder / "absent")


def write_by_hand(path, revision):
    """Spelled out, so that a change to the format cannot slip through."""
    tables = {
        "locations": (["id", "location"], "1\tmain\n"),
        "skus": (["id", "sku"], "4\tOLD\n"),
        "items": (["id", "sku_id", "location_id"], "6\t4\t1\n"),
        "demand_observations": (["item_id", "day", "quantity"], "6\t2026-01-05\t3\n"),
        "alerts": (["id", "item_id", "kind"], "8\t6\tbuy\n"),
        "policy_settings": (["id"], ""),
    }
    for empty in ("stock_figures", "stockouts", "exclusions", "lead_time_receipts"):
        tables[empty] = (["item_id"], "")
    manifest = {
        "format": "planner backup 1",
        "revision": revision,
        "tables": {name: columns for name, (columns, _) in tables.items()},
        "sequences": {"skus_id_seq": 4, "items_id_seq": 6},
    }
    with ZipFile(path, "w") as archive:
        archive.writestr("manifest.json", json.dumps(manifest))
        for name, (_, rows) in tables.items():
            archive.writestr(f"{name}.tsv", rows)
    return path


def test_a_backup_from_an_older_release_is_restored_and_upgraded(planner):
    planner("db", "restore", write_by_hand(planner.folder / "old", "0001"))
    assert planner.sql("SELECT sku, quantity FROM daily_demand") == [{"sku": "OLD", "quantity": 3}]
    assert planner.sql("SELECT alert_id FROM alert_history") == [{"alert_id": 8}]
    assert planner.sql("SELECT item_id('NEW')") == [{"item_id": 7}]


def test_an_analysts_own_view_is_never_dropped_by_a_restore(shop, planner):
    shop.run({"A": 10})
    planner.sql("CREATE VIEW public.mine AS SELECT sku FROM plan")
    path = write_by_hand(planner.folder / "old", "0001")
    assert "view mine depends" in planner.refusal("db", "restore", path, "--overwrite")
    assert planner.sql("TABLE public.mine") == [{"sku": "A"}]


def test_a_backup_from_a_newer_release_is_refused(planner):
    path = write_by_hand(planner.folder / "new", "9999")
    assert "newer release" in planner.refusal("db", "restore", path)
