"""PostgreSQL as hosts hand it out: behind a pooler, with timeouts, and with other defaults."""

import os
import time
from contextlib import ExitStack, closing

import psycopg
import pytest

from planner.db import tables
from planner.db.connections.locks import NAMESPACE, claim
from planner.db.database import Database
from planner.db.running import families
from planner.db.running.inputs import export_snapshot
from planner.db.running.run_lock import sole_run
from planner.errors import DatabaseUnavailable
from tests.alerts.shop import PATIENCE_SECONDS, TODAY, Shop, until
from tests.catalogues import AS_OF, ago, load_shop, run
from tests.driver import Planner
from tests.service.gates import closed_gate
from tests.service.pooler import pooled
from tests.service.test_backup import views

TIMEOUTS = dict.fromkeys(
    ("statement_timeout", "idle_in_transaction_session_timeout", "idle_session_timeout"), "200ms"
)
ODD_DEFAULTS = {
    "IntervalStyle": "iso_8601",
    "DateStyle": "SQL, DMY",
    "TimeZone": "Pacific/Kiritimati",
    "search_path": "nowhere",
    "extra_float_digits": "-10",
    "default_transaction_isolation": "serializable",
    "client_encoding": "LATIN1",
    "bytea_output": "escape",
    "standard_conforming_strings": "off",
    "lock_timeout": "1ms",
}
LOCKS_HELD = """
    SELECT objid FROM pg_locks JOIN pg_database ON pg_database.oid = database
    WHERE locktype = 'advisory' AND datname = current_database()
"""


@pytest.fixture
def hosted(external_server, tmp_path):
    """Gives the installation, and the same database as its administrator reaches it."""
    with ExitStack() as stack:

        def create(pool, defaults, **pooling):
            url = external_server.new_database()
            name = url.rpartition("/")[2]
            with external_server.admin() as admin:
                for setting, value in defaults.items():
                    admin.execute(f"ALTER ROLE {name} SET {setting} = '{value}'")
            if pool:
                url = stack.enter_context(pooled(external_server, url, pool, **pooling))
            own = f"postgresql://postgres@/{name}?host={external_server.folder}"
            own += f"&port={external_server.port}&options=-cDateStyle%3DISO"
            return tuple(Planner(tmp_path, PLANNER_DATABASE_URL=each) for each in (url, own))

        yield create


HOSTS = pytest.mark.parametrize(
    ("pool", "defaults"),
    [("transaction", {}), (None, TIMEOUTS), ("transaction", TIMEOUTS)],
    ids=["pooler", "timeouts", "both"],
)


@HOSTS
def test_two_runs_together_and_then_a_third_all_end_with_a_whole_plan(
    hosted, planner, pool, defaults
):
    site, admin = hosted(pool, defaults)
    site("db", "upgrade")
    for each in (site, planner):
        load_shop(each)
    with closed_gate(admin, "item_plans") as await_arrival:
        runs = [site.start("run", "--as-of", AS_OF) for _ in range(2)]
        await_arrival()
        first_words = [process.stderr.readline() for process in runs]  # so both have waited long
    said = [process.communicate(timeout=PATIENCE_SECONDS)[1] for process in runs]
    assert [process.returncode for process in runs] == [0, 0], said
    assert sum("Waiting for the run of planner, process" in words for words in first_words) == 1
    assert admin.sql(LOCKS_HELD) == []
    site("run", "--as-of", AS_OF)
    assert admin.sql("SELECT status FROM runs") == [{"status": "succeeded"}] * 3
    assert admin.plan() == run(planner)


@pytest.mark.parametrize("workers", [1, 4], ids=["threads", "processes"])
def test_a_run_on_many_cores_makes_do_with_five_sessions(hosted, planner, monkeypatch, workers):
    site, admin = hosted("session", {})
    site("db", "upgrade")
    for each in (site, planner):
        load_shop(each)
    monkeypatch.setattr(os, "cpu_count", lambda: 16)
    monkeypatch.setattr(families, "CELLS_IN_A_CHUNK", 366 * 5)
    site("run", "--as-of", AS_OF, "--workers", workers)
    assert admin.plan() == run(planner)


@HOSTS
def test_the_service_imports_runs_and_delivers(hosted, receiver, serve, pool, defaults):
    site, admin = hosted(pool, defaults)
    site("db", "upgrade")
    Shop(admin).stock({"A": 45})
    site("channel", "add", "erp", receiver.url)
    receiver.answer = lambda call: time.sleep(0.5) or 204  # slower than the timeouts
    (site.folder / "inbox/stock").mkdir(parents=True)
    site.write("inbox/stock/count.csv", "sku,date,on_hand", [["A", TODAY, 10]])
    site.env |= {"PLANNER_INBOX": str(site.folder / "inbox"), "PLANNER_INBOX_QUIET_SECONDS": "0"}
    service = serve(site, "* * * * * */2")
    until(lambda: receiver.calls and len(admin.sql("SELECT id FROM runs")) > 2)
    service.stop()
    assert {row["status"] for row in admin.sql("SELECT status FROM runs")} == {"succeeded"}
    assert (receiver.skus(), admin.sql(LOCKS_HELD)) == (["A"], [])
    assert "Traceback" not in service.log


def test_nothing_is_left_in_a_poolers_sessions(hosted):
    site, _ = hosted("transaction", {"statement_timeout": "7s"})
    site("db", "upgrade")
    load_shop(site, items=3)
    site("run", "--as-of", AS_OF)
    changed = """
        SELECT name FROM pg_settings WHERE source = 'session' AND name <> 'application_name'
        UNION ALL SELECT relname FROM pg_class WHERE relpersistence = 't'
    """
    with psycopg.connect(site.url, autocommit=True, prepare_threshold=None) as other_program:
        assert [other_program.execute(changed).fetchall() for _ in range(5)] == [[]] * 5


def test_locks_and_a_shared_snapshot_outlast_a_poolers_timeout_for_idle_transactions(hosted):
    site, admin = hosted("transaction", {}, idle_seconds=2)
    site("db", "upgrade")
    with (
        closing(Database(site.url)) as database,
        sole_run(database),
        database.connect() as claimant,
        database.snapshot() as exporter,
        closing(psycopg.connect(site.url)) as other_program,
    ):
        assert claim(claimant, tables.schedule_slots)
        snapshot = export_snapshot(exporter)
        other_program.execute("SELECT pg_advisory_xact_lock(0, 99)")
        until(lambda: {"objid": 99} not in admin.sql(LOCKS_HELD))  # the timeout has struck
        assert len(admin.sql(LOCKS_HELD)) == 2
        admin.sql("SELECT sku_id('later')")
        with database.snapshot(snapshot) as reader:
            assert reader.execute(tables.skus.select()).all() == []


def test_a_run_that_has_lost_its_lock_fails_and_leaves_the_old_plan(shop, planner):
    shop.run({"A": 10})
    shop.stock({"A": 40})
    with closed_gate(planner, "item_plans") as await_arrival:
        running = planner.start("run")
        await_arrival()
        holder = LOCKS_HELD.replace("objid", "pg_terminate_backend(pid, 60000)")
        assert len(planner.sql(f"{holder} AND classid = {NAMESPACE}")) == 1
    assert "held the lock" in running.communicate()[1]
    runs = planner.sql("SELECT status FROM runs ORDER BY id")
    assert [run["status"] for run in runs] == ["succeeded", "failed"]
    assert planner.plan()["A"]["on_hand"] == 10


def test_a_shared_snapshot_that_has_ended_is_named(database):
    with database.snapshot() as exporter:
        snapshot = export_snapshot(exporter)
    with pytest.raises(DatabaseUnavailable, match="timeouts"), database.snapshot(snapshot):
        pass


def test_a_pool_of_statements_is_refused_with_its_cause(hosted):
    site, _ = hosted("statement", {})
    assert "Use a pool in transaction or session mode" in site.refusal("db", "upgrade")


@pytest.mark.parametrize("pool", [None, "transaction"])
def test_no_default_of_the_role_changes_a_figure_or_a_backup(hosted, planner, pool):
    site, admin = hosted(pool, ODD_DEFAULTS)
    site("db", "upgrade")
    query = "SELECT interval '1 day 2 hours', 0.1::float8 + 0.2, date '2026-01-02', '箱\\'"
    printed = []
    for each in (site, planner):
        load_shop(each, items=20)
        each.load("skus", "sku,name,unit_cost", [("S1", "箱\\", 1 / 3)])
        each.load("orders", "po,sku,order_date,receipt_date,quantity", [(1, "S1", ago(9), None, 5)])
        each("run", "--as-of", AS_OF)
        assert "Last run" in each.attempt("status").out
        commands = (("plan",), ("buy-list",), ("sql", query))
        printed.append([each(*command, "--format", "csv").out for command in commands])
    assert printed[0] == printed[1]
    site("db", "backup", site.folder / "backup")
    planner("db", "restore", site.folder / "backup", "--overwrite")
    assert views(planner) == views(admin)


def test_a_server_that_only_reads_is_named(hosted):
    site, _ = hosted(None, {"default_transaction_read_only": "on"})
    assert "only allows reading" in site.refusal("db", "upgrade")


def test_a_command_that_waits_on_any_lock_says_who_holds_it(planner):
    file = planner.write("skus.csv", "sku", [("A",)])
    with psycopg.connect(planner.url, application_name="Nightly report") as report:
        report.execute("LOCK TABLE planner.skus")
        importing = planner.start("import", "skus", file)
        holder = f"Nightly report (role planner, server process {report.info.backend_pid})"
        assert holder in importing.stderr.readline()
    importing.communicate()
    assert planner.sql("SELECT sku FROM skus") == [{"sku": "A"}]
