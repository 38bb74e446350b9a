import os

import pytest

from planner.config import Config
from planner.db.database import Database
from planner.errors import DatabaseUnavailable
from planner.use_cases.loading.import_inbox import import_inbox, prepare_inbox
from tests.alerts.receivers import free_port

SALES = "sku,date,quantity\nA,2026-01-05,{}\n"


@pytest.fixture
def config(planner):
    planner.env["PLANNER_INBOX"] = str(planner.folder / "inbox")
    config = Config(inbox=planner.folder / "inbox", inbox_quiet_seconds=0)
    prepare_inbox(config)
    return config


def drop(config, name, text, modified=None):
    path = config.inbox / name
    path.parent.mkdir(exist_ok=True)
    path.write_text(text)
    if modified:
        os.utime(path, (modified, modified))
    return path


def files(config):
    return {str(path.relative_to(config.inbox)) for path in config.inbox.rglob("*.*")}


def sold(planner):
    return sum(row["quantity"] for row in planner.sql("SELECT quantity FROM daily_demand"))


def test_the_later_file_wins_and_none_is_overwritten_in_done(planner, database, config):
    drop(config, "demand/a.csv", SALES.format(2), modified=2000)
    drop(config, "demand/b.csv", SALES.format(1), modified=1000)
    import_inbox(database, config)
    assert sold(planner) == 2
    drop(config, "demand/a.csv", SALES.format(3))
    import_inbox(database, config)
    assert files(config) == {"done/demand/a.csv", "done/demand/a-2.csv", "done/demand/b.csv"}


def test_sales_in_folders_of_their_own_are_sources_that_add_up(planner, database, config):
    drop(config, "demand/shop/sales.csv", SALES.format(2))
    drop(config, "demand/web/sales.csv", SALES.format(3))
    import_inbox(database, config)
    assert sold(planner) == 5


def test_a_bad_file_goes_to_failed_with_its_reason_and_a_message(
    shop, planner, database, config, receiver
):
    shop.listen(receiver)
    drop(config, "demand/bad.csv", SALES.format("lots"), modified=1000)
    drop(config, "demand/good.csv", SALES.format(4))
    import_inbox(database, config)
    assert sold(planner) == 4
    assert (config.inbox / "failed/demand/bad.csv").read_text() == SALES.format("lots")
    reason = (config.inbox / "failed/demand/bad.csv.reason.txt").read_text()
    assert "line 2" in reason
    planner("deliver")
    [call] = receiver.accepted("import.failed")
    assert call.event["data"] == {"file": "demand/bad.csv", "error": reason.strip()}
    assert "bad.csv" in planner.attempt("status").out


def test_a_strangers_file_is_loaded_and_the_channels_are_warned(
    shop, planner, database, config, receiver
):
    shop.listen(receiver)
    planner.load("stock", "sku,on_hand", [("A", 1), ("B", 1)])
    drop(config, "stock/theirs.csv", "sku,on_hand\nX,1\nY,1\nZ,1")
    import_inbox(database, config)
    planner("deliver")
    [call] = receiver.accepted("import.warned")
    [logged] = planner.sql("SELECT id, warnings FROM imports WHERE via = 'inbox'")
    told = {"file": "stock/theirs.csv", "import_id": logged["id"], "warnings": [logged["warnings"]]}
    assert call.event["data"] == told


def test_a_name_that_is_not_text_stops_nothing(shop, planner, database, config, receiver):
    shop.listen(receiver)
    drop(config, os.fsdecode(b"demand/caf\xe9/caf\xe9.csv"), SALES.format(1), modified=1000)
    drop(config, os.fsdecode(b"demand/th\xe9.csv"), SALES.format(4))
    import_inbox(database, config)
    assert (sold(planner), len(shop.messages())) == (4, 1)
    assert "failed/demand/caf?/caf?.csv" in planner.attempt("status").out


def test_a_file_that_is_open_or_named_as_unfinished_is_left_alone(planner, database, config):
    drop(config, "demand/upload.csv.part", SALES.format(1))
    drop(config, "demand/.upload.csv", SALES.format(1))
    with drop(config, "demand/stalled.csv", SALES.format(1), modified=1000).open("a"):
        before = files(config)
        import_inbox(database, config)
        assert (files(config), sold(planner)) == (before, 0)
    import_inbox(database, config)
    assert sold(planner) == 1


def test_a_file_that_grows_while_it_is_watched_is_left_and_a_quiet_one_taken(
    planner, database, config, monkeypatch
):
    growing = drop(config, "demand/growing.csv", SALES.format(1))
    drop(config, "demand/quiet.csv", SALES.format(4))
    monkeypatch.setattr("time.sleep", lambda seconds: growing.write_text(SALES.format(100)))
    import_inbox(database, config)
    assert (files(config), sold(planner)) == ({"demand/growing.csv", "done/demand/quiet.csv"}, 4)


def test_a_file_is_not_blamed_for_a_database_that_is_down(config):
    drop(config, "demand/sales.csv", SALES.format(1))
    with pytest.raises(DatabaseUnavailable):
        import_inbox(Database(f"postgresql://127.0.0.1:{free_port()}/planner"), config)
    assert files(config) == {"demand/sales.csv"}


def test_an_inbox_that_cannot_be_used_is_reported_and_stops_nothing(shop, database, receiver):
    shop.listen(receiver)
    not_a_folder = shop.planner.write("inbox", "a", [])
    import_inbox(database, Config(inbox=not_a_folder))
    assert [message["type"] for message in shop.messages()] == ["import.failed"]


def test_a_file_outside_the_folders_needs_attention(planner, config):
    drop(config, "sales/today.csv", SALES.format(1))
    assert "will never be imported" in planner.attempt("status").out


def test_the_demo_never_takes_the_users_files(database, config):
    drop(config, "demand/sales.csv", SALES.format(1))
    import_inbox(database, config.model_copy(update={"demo": True}))
    assert files(config) == {"demand/sales.csv"}


def test_a_folders_flags_apply_to_the_files_in_and_below_it(planner, database, config):
    planner.load("stock", "sku,location,date,on_hand", [("GONE", "North 1", "2026-01-04", 5)])
    drop(config, "stock/import-flags.txt", "--replace  # the ERP leaves out zeros")
    drop(config, "stock/north/import-flags.txt", '--location "North 1"\n--column on_hand=Menge')
    drop(config, "stock/north/stock.csv", "sku,Menge\nA,4")
    import_inbox(database, config)
    assert planner.sql(
        "SELECT sku, location, on_hand FROM stock_figures JOIN item_codes USING (item_id)"
        " WHERE day > '2026-01-04' ORDER BY sku"
    ) == [
        {"sku": "A", "location": "North 1", "on_hand": 4},
        {"sku": "GONE", "location": "North 1", "on_hand": 0},
    ]
    assert {"stock/import-flags.txt", "done/stock/north/stock.csv"} < files(config)


@pytest.mark.parametrize("flags", ["--replce", "--dry-run", '--location "north'])
def test_a_file_is_not_imported_under_flags_that_cannot_be_read(planner, database, config, flags):
    drop(config, "demand/import-flags.txt", flags)
    drop(config, "demand/a.csv", SALES.format(2))
    import_inbox(database, config)
    assert sold(planner) == 0
    reason = (config.inbox / "failed/demand/a.csv.reason.txt").read_text()
    assert "demand/import-flags.txt cannot be used" in reason
