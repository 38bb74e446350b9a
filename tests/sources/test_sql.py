"""Reading PostgreSQL, MariaDB and SQLite, each a real one."""

import random
from contextlib import closing
from pathlib import Path

import pytest

from planner.sources import sql
from planner.sources.sql import sales
from tests.alerts.shop import day, until
from tests.external import PASSWORD
from tests.sources.business import SKUS, fill, load_as_files, sale, sold, sold_in, stored
from tests.sources.databases import QUERIES, Line

every_make = pytest.mark.parametrize("erp", ["postgresql", "mariadb", "sqlite"], indirect=True)
servers = pytest.mark.parametrize("erp", ["postgresql", "mariadb"], indirect=True)
postgresql = pytest.mark.parametrize("erp", ["postgresql"], indirect=True)


@pytest.fixture
def line(erp):
    with closing(Line(erp.url)) as line:
        yield line


def figures(planner):
    planner("run")
    return planner("plan", "--format", "csv").out


@every_make
def test_a_sync_gives_the_plan_that_files_give(erp, planner, new_planner):
    fill(erp)
    erp.connect(planner)
    assert 'date is "invoice_date"' in planner("source", "test", "erp").err
    planner("sync")
    with new_planner() as by_file:
        load_as_files(erp, by_file)
        assert figures(planner) == figures(by_file)
    assert len(planner.plan()) == 2 * len(SKUS)
    assert [(row["kind"], row["file"]) for row in planner.sql("TABLE imports")] == [("sync", "erp")]


@every_make
def test_whatever_is_edited_cancelled_or_deleted_later_is_noticed(erp, planner):
    fill(erp)
    erp.connect(planner, demand=QUERIES["demand"])
    planner("sync")
    chance = random.Random(1)
    for change in (
        "UPDATE sales SET qty = qty + 1 WHERE {some}",
        "UPDATE sales SET status = 'Cancelled' WHERE {some}",
        "UPDATE sales SET item_code = 'A9' WHERE {some}",
        f"UPDATE sales SET invoice_date = '{day(-400)}' WHERE {{some}}",
        f"DELETE FROM sales WHERE invoice_date IN ('{day(-400)}', '{day(-1)}', '{day(-33)}')",
        # The day's count and its total stay the same.
        "UPDATE sales SET warehouse = CASE warehouse WHEN 'North' THEN 'South' ELSE 'North' END "
        "WHERE {some}",
    ):
        first = day(-chance.randrange(20, 60))
        erp.sql(change.format(some=f"item_code < 'A4' AND invoice_date = '{first}'"))
        erp.add("sales", [sale(chance, 0)])
        assert sold(planner) != sold_in(erp)
        planner("sync")
        assert sold(planner) == sold_in(erp)
    assert "demand:" not in planner("sync").err


@servers
def test_a_later_sync_moves_only_the_days_that_changed(erp, planner, line):
    fill(erp)
    erp.connect(planner, url=line.url, demand="SELECT * FROM sales")
    planner("sync")
    whole, line.bytes_passed = line.bytes_passed, 0
    erp.add("sales", [("A1", "North", day(-40), 3, "Invoiced")])
    planner("sync")
    assert sold(planner) == sold_in(erp)
    assert line.bytes_passed < whole / 3


def test_in_a_long_history_old_days_take_turns(erp, planner, monkeypatch):
    monkeypatch.setattr(sales, "OLDER_ROWS_IN_A_TURN", 20 * 25)
    fill(erp)
    erp.connect(planner, demand="SELECT * FROM sales")
    planner("sync")
    for _ in range(2):
        erp.add(
            "sales", [(SKUS[0], "West", day(-back), 1, "Paid") for back in (3, 20, 40, 58, 900)]
        )
        noticed = []
        for _ in range(3):
            planner("sync")
            found = sold(planner).items() & sold_in(erp).items()
            noticed.append(sum(at == "West" for (_, at, _), _ in found))
        assert noticed == [2, 3, 5]


@postgresql
def test_a_moment_counts_on_the_users_day(erp, planner):
    planner.env["PLANNER_TIMEZONE"] = "America/Los_Angeles"
    erp.sql(
        "CREATE TABLE tills (sku text, sold_at timestamptz, units integer)",
        "INSERT INTO tills VALUES ('A', '2026-03-01 02:30Z', 1), ('A', '2026-03-01 20:00Z', 2)",
    )
    erp.connect(planner, demand="SELECT sku, sold_at AS date, units FROM tills")
    assert "All sales are read" not in planner("sync").err
    erp.sql("INSERT INTO tills VALUES ('A', '2026-03-02 07:59Z', 4)")
    planner("sync")
    assert {on.day: units for (*_, on), units in sold(planner).items()} == {28: 1, 1: 6}


@pytest.mark.parametrize(
    "dates", [("13.02.2026", "14.02.2026"), ("2026-02-13T23:00Z", "2026-02-14T23:00Z")]
)
def test_dates_that_the_database_cannot_compare_are_all_read(erp, planner, dates):
    erp.add("sales", [("A", "North", on, 1, "Paid") for on in dates])
    erp.connect(planner, demand="SELECT * FROM sales")
    assert "All sales are read at every sync" in planner("sync").err
    erp.sql(f"DELETE FROM sales WHERE invoice_date = '{dates[0]}'")
    planner("sync")
    assert [on.day for *_, on in sold(planner)] == [14]


def test_weekly_totals_take_the_flags_of_an_import(erp, planner):
    erp.add("sales", [("A", "North", day(-7 * back), 14, "Paid") for back in range(1, 9)])
    erp.connect(planner, demand="SELECT * FROM sales")
    assert "--period week" in planner.refusal("sync")
    planner("source", "change", "erp", "--flags", "demand=--period week")
    planner("sync")
    erp.sql(f"DELETE FROM sales WHERE invoice_date = '{day(-21)}'", "UPDATE sales SET qty = 7")
    planner("sync")
    assert sum(sold(planner).values()) == 49


@pytest.mark.parametrize("erp", ["mariadb"], indirect=True)
def test_a_zero_date_is_no_date_and_a_bit_is_a_flag(erp, planner):
    erp.add("purchases", [("P1", "A", "North", day(-3), "0000-00-00", 5)])
    erp.sql(
        "CREATE TABLE parts (sku text, active bit)", "INSERT INTO parts VALUES ('A', 1), ('B', 0)"
    )
    erp.connect(planner, orders="SELECT * FROM purchases", skus="SELECT * FROM parts")
    planner("sync")
    assert planner.sql("SELECT state FROM order_lines") == [{"state": "open"}]
    assert planner.sql("SELECT sku FROM skus WHERE active") == [{"sku": "A"}]


@postgresql
def test_a_database_of_another_make_is_read_whole(erp, planner, monkeypatch):
    monkeypatch.delitem(sql.SESSIONS, "postgresql")
    fill(erp, days=9)
    erp.connect(planner, url=erp.url.replace("postgresql:", "postgresql+psycopg:"))
    assert "All sales are read at every sync" in planner("sync").err
    assert sold(planner) == sold_in(erp)
    planner("source", "change", "erp", "--query", "stock=DELETE FROM stock RETURNING *")
    assert "Nothing was synced" in planner.refusal("sync")
    assert len(erp.sql("SELECT * FROM stock")) == 2 * len(SKUS)


@every_make
def test_a_query_cannot_write(erp, planner):
    erp.add("stock", [("A", "North", 1)])
    erp.connect(planner, stock="SELECT 1")
    queries = [
        "DELETE FROM stock RETURNING *",
        "DROP TABLE stock",
        "SELECT 1) AS one) TO STDOUT; COMMIT; DELETE FROM stock; COPY (SELECT * FROM (SELECT 1",
    ]
    if not erp.url.startswith("sqlite"):
        erp.sql(
            "CREATE FUNCTION wipe() RETURNS integer AS 'DELETE FROM stock; SELECT 1' LANGUAGE sql"
            if erp.url.startswith("postgresql")
            else "CREATE FUNCTION wipe() RETURNS integer BEGIN DELETE FROM stock; RETURN 1; END"
        )
        queries.append("SELECT 'A' AS sku, wipe() AS on_hand")
    for query in queries:
        planner("source", "change", "erp", "--query", f"stock={query}")
        assert "The query for stock failed" in planner.refusal("sync")
    assert len(erp.sql("SELECT * FROM stock")) == 1


@servers
def test_a_connection_that_drops_or_stalls_is_tried_again_and_then_reported(
    erp, planner, line, shop, receiver
):
    fill(erp)
    shop.listen(receiver)
    erp.connect(planner, url=line.url)
    before, line.faults = stored(planner), ["drop"] * 4
    assert "It failed 4 times" in planner.refusal("sync")
    assert (stored(planner), line.faults) == (before, [])
    [call] = receiver.accepted("sync.failed")
    assert call.event["data"]["source"] == "erp"

    planner.env["PLANNER_SOURCE_TIMEOUT_SECONDS"], line.faults = "2", ["drop", "stall"]
    planner("sync")
    assert (sold(planner), line.faults) == (sold_in(erp), [])


@postgresql
def test_a_sync_that_is_killed_changes_nothing_and_shows_no_secret(erp, planner, line, database):
    fill(erp)
    erp.connect(planner, url=line.url)
    before, line.faults = stored(planner), ["stall"]
    with planner.start("sync") as reading:
        line.has_stalled.wait(120)
        seen = Path(f"/proc/{reading.pid}/cmdline").read_text()
        reading.kill()
    assert "s3cret" not in seen

    waits = "SELECT FROM pg_locks WHERE NOT granted AND relation = 'syncs'::regclass"
    with database.transaction() as connection:
        connection.exec_driver_sql("LOCK TABLE planner.syncs IN SHARE MODE")
        with planner.start("sync") as storing:  # it has written every row by then
            until(lambda: planner.sql(waits))
            storing.kill()
    assert stored(planner) == before
    assert planner.sql("SELECT state FROM sources") == [{"state": "unfinished"}]
    planner("sync")
    assert sold(planner) == sold_in(erp)


@servers
def test_a_wrong_password_is_not_tried_again_and_never_shown(erp, planner, line):
    erp.connect(planner, url=line.url.replace("s3cret", "s3cr3t"))
    refusal = planner.refusal("sync")
    assert "refused the connection" in refusal
    shown = (
        refusal + planner("source", "list", "--format", "json").out + planner.attempt("status").out
    )
    assert "s3cr3t" not in shown + str(planner.sql("TABLE sources"))
    assert PASSWORD[-4:] not in shown
