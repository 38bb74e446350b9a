"""What a released version stored, opened by this one. The release is taken from the git history."""

import io
import subprocess
import sys
import tarfile
from datetime import UTC, datetime, timedelta

import pytest

from tests.absent import skip_unless_in_ci
from tests.catalogues import AS_OF, ago, run, sales
from tests.driver import ROOT, Planner
from tests.external import free_port
from tests.service.test_backup import views

RELEASES = {"format 1": "d70b724", "format 2": "f2425ba"}
# Internal columns whose content a migration has put elsewhere.
MOVED = {"needs_expediting": "coalesce('expedite' = ANY (alerts), false)"}
# For the tables that the commands below leave empty.
BY_SQL = """
    INSERT INTO stockouts VALUES (item_id('B'), '2025-01-01');
    INSERT INTO exclusions VALUES (item_id('B'), '2025-01-02', 'Fête');
    INSERT INTO skipped_rows (kind, file, line, reason) VALUES ('stock', 'old.csv', 7, 'no date');
    INSERT INTO late_feeds SELECT id, 'no sales since Friday' FROM locations;
    INSERT INTO schedule_slots (slot, attempts) VALUES ('2026-03-01 02:00Z', 1);
    INSERT INTO heartbeat (schedule, timezone) VALUES ('0 2 * * *', 'UTC');
    INSERT INTO sessions (secret_hash, token_id) SELECT 'hash', id FROM tokens
"""
# What format 2 added. Files come before the run, and SQL after it.
LATER_FILES = (
    ("kits", "kit,component,quantity", [("SET", "PART", 2)]),
    ("locations", "location,supplied_from,transit_days", [("north", "hub", 2)]),
    ("offers", "sku,supplier,unit_cost", [("PART", "W", 3)]),
    ("suppliers", "supplier,min_order_value", [("W", 100)]),
    ("closures", "supplier,start_date,end_date", [("W", ago(9), ago(5))]),
    ("events", "name,sku,start_date,end_date,factor", [("Sale", "B", ago(-1), ago(-2), 1.5)]),
    ("forecasts", "sku,date,quantity", [("B", ago(-3), 4)]),
    ("demand", "sku,date,quantity,order_number", [("PART", ago(2), 1, "SO-1")]),
)
LATER_SQL = "INSERT INTO preferences VALUES ('currency', '€')"
# Tables whose rows a migration has put elsewhere. Their documents are compared instead.
REPLACED = {"recorded_orders", "recorded_lines"}


@pytest.fixture(scope="module", params=RELEASES)
def released(request, tmp_path_factory):
    """An installation that the release has filled and planned, its rows, and its backup."""
    folder = tmp_path_factory.mktemp("released")
    command = ["git", "-C", ROOT, "archive", RELEASES[request.param], "planner", "migrations"]
    archive = subprocess.run(command, capture_output=True)
    if archive.returncode:
        skip_unless_in_ci("the git history is absent")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as source:
        source.extraction_filter = getattr(tarfile, "data_filter", None)  # from Python 3.11.4 on
        source.extractall(folder / "source")
    planner, is_later = Planner(folder), request.param != "format 1"

    def then(*arguments):
        done = subprocess.run(
            [sys.executable, "-m", "planner", *map(str, arguments)],
            cwd=folder / "source",
            env=planner.env,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    try:
        orders = [("1", "A", "V", ago(30), ago(20), 50), ("2", "A", "V", ago(3), None, 15)]
        for kind, header, rows in (
            ("demand", "sku,date,quantity", sales("A", [10] * 40) + sales("B", [1, 5] * 20)),
            ("stock", "sku,date,on_hand", [("A", ago(1), 5), ("B", ago(1), 500)]),
            ("orders", "po,sku,supplier,order_date,receipt_date,quantity", orders),
            *(LATER_FILES if is_later else ()),
        ):
            then("import", kind, planner.write(f"{kind}.csv", header, rows))
        then("policy", "set", "--sku", "B", "service_level=0.9")
        then("token", "create", "erp", "--role", "buyer")
        then("channel", "add", "erp", f"http://127.0.0.1:{free_port()}/down")
        then("run", "--as-of", AS_OF)
        then("alerts", "ack", 1)
        untouched = Planner(folder, PLANNER_DATABASE_URL=then("db", "url").strip())
        untouched.sql(BY_SQL)
        if is_later:
            untouched.sql(LATER_SQL)
            record_orders(then, planner)
        then("db", "backup", folder / "backup")
        documents = [then("order", "show", po) for po in ("PL-1", "PL-2") if is_later]
        before = views(untouched), tables(untouched), documents
        then("db", "stop")
        yield planner, before, folder / "backup"
    finally:
        planner("db", "stop")


def record_orders(then, planner):
    """Three lines, too small to end the alert. A file replaces one, and cancels one."""
    for po in ("PL-1", "PL-2", "PL-3"):
        then("alerts", "order", 1, "--po", po, "--quantity", 2)
    due = datetime.now(UTC).date() + timedelta(10)
    rows = [("PL-2", "A", AS_OF, due, 2), ("PL-3", "A", AS_OF, due, 0)]
    then(
        "import", "orders", planner.write("later.csv", "po,sku,order_date,due_date,quantity", rows)
    )


def tables(planner, columns=None):
    """Every table's rows: whole, or in the columns that it had."""
    listed = planner.sql("SELECT tablename FROM pg_tables WHERE schemaname = 'planner'")
    names = {row["tablename"] for row in listed} - {"alembic_version"} - REPLACED
    found = {}
    for name, its in (columns or dict.fromkeys(names, "*")).items():
        wanted = ", ".join(f"{MOVED[each]} AS {each}" if each in MOVED else each for each in its)
        found[name] = sorted(planner.sql(f"SELECT {wanted} FROM {name}"), key=repr)
    return found


def assert_whole_and_working(planner, before):
    (old_views, old_tables, documents), now = before, views(planner)
    assert [name for name, rows in old_tables.items() if not rows] == []
    assert tables(planner, {name: rows[0] for name, rows in old_tables.items()}) == old_tables
    assert len(old_views["plan"][0]) < len(now["plan"][0])  # so it was the release that made it
    for name, rows in old_views.items():
        assert [row[: len(rows[0])] for row in now[name]] == rows, name
    assert "Buy 380" in planner("explain", "A").out
    assert [planner("order", "show", f"PL-{n + 1}").out for n in range(len(documents))] == documents
    orders = {"1": ("received", 50, 0), "2": ("open", 0, 15)}
    if documents:
        orders |= {"PL-1": ("open", 0, 2), "PL-2": ("open", 0, 2), "PL-3": ("cancelled", 0, 0)}
    found = planner.sql("SELECT po, state, received_quantity, open_quantity FROM order_lines")
    assert {row.pop("po"): tuple(row.values()) for row in found} == orders

    planner("order", "receive", "2", "--date", AS_OF)
    plan = run(planner)
    assert (plan["A"]["on_hand"], plan["A"]["on_order"]) == (20, 4 if documents else 0)
    assert (plan["A"]["action"], plan["B"]["action"]) == ("buy", "ok")


def test_a_released_data_folder_opens_whole_and_plans(released):
    planner, before, _ = released
    assert_whole_and_working(planner, before)


def test_a_released_backup_is_restored_whole_and_plans(released, planner):
    _, before, backup = released
    planner("db", "restore", backup)
    assert_whole_and_working(planner, before)
