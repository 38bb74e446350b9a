"""`planner db share` on a server of which the planner owns one database."""

import shutil
from contextlib import closing

import psycopg
import pytest
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from planner.db import tables
from planner.db.connections import waits
from planner.db.connections.locks import NAMESPACE, Lock, claim
from planner.db.database import Database
from planner.db.upkeep import migrate
from tests.alerts.shop import until
from tests.db.analysts import attempts
from tests.db.analysts.attempts import connect, has_ended, holding
from tests.driver import Planner
from tests.service.pooler import pooled

LATER_RELEASE = """
from alembic import op

revision, down_revision = "9000", "{head}"


def upgrade():
    op.execute("ALTER TABLE planner.run_log ADD secret text")
    op.execute("CREATE VIEW planner.later AS SELECT id FROM planner.run_log")
"""


def name_of(planner):
    """Of its database, and of the role that owns that."""
    return planner.url.rpartition("/")[2]


def shared_by_an_administrator(planner, server):
    script = planner.refusal("db", "share").partition("\n\n")[2]
    with server.admin() as admin:
        admin.execute(script)
    return planner("db", "share")


@pytest.fixture(scope="module")
def site(external_server, tmp_path_factory):
    """Its role may not create roles."""
    database = external_server.new_database()
    planner = Planner(tmp_path_factory.mktemp("site"), PLANNER_DATABASE_URL=database)
    planner("db", "upgrade")
    attempts.stock_a_shop(planner)
    shared_by_an_administrator(planner, external_server)
    return planner


@pytest.fixture
def url(site):
    return site("db", "share", "--new-password").out.strip()


def test_the_analyst_reads_every_view_and_neither_writes_nor_reads_a_table(site, url):
    assert attempts.every_view(url) == attempts.every_view(site.url)
    assert attempts.readable_tables(url) == []
    assert attempts.allowed(url, (*attempts.WRITES, f"SET ROLE {name_of(site)}")) == []


def test_what_only_an_administrator_can_forbid_is_told_with_its_sql(site, url, external_server):
    writes = attempts.WRITES_THAT_ONLY_A_SUPERUSER_CAN_FORBID
    assert attempts.allowed(url, writes) == list(writes)
    said = site("db", "share").err
    assert "store large objects" in said
    with external_server.admin(name_of(site)) as admin:
        admin.execute("".join(line for line in said.splitlines() if "REVOKE" in line))
    assert attempts.allowed(url, writes) == []
    assert "it can still" not in site("db", "share").err


def test_showing_it_again_keeps_the_password_and_cannot_show_it(site, url):
    again = site("db", "share")
    password = conninfo_to_dict(url)["password"]
    assert again.out.strip() == url.replace(f":{password}", "")
    assert password not in again.err
    connect(url).close()


def test_through_a_pooler_it_says_that_the_login_is_kept_out(site, external_server):
    with pooled(external_server, site.url) as at_pooler:
        behind = Planner(site.folder, PLANNER_DATABASE_URL=at_pooler)
        said = behind("db", "share", "--new-password", "--port", 0).err
    assert "could not sign in from here" in said
    assert "--port and --tls do nothing" in said


@pytest.mark.parametrize(
    ("in_the_way", "command"),
    [
        (f"SELECT pg_advisory_lock({NAMESPACE}, {Lock.RUN:d})", ("run",)),
        (f"SELECT pg_advisory_lock({NAMESPACE}, {Lock.LOAD:d})", ("policy", "set", "min_level=21")),
        # Preparing a statement takes its locks, and needs no right to run it.
        ("PREPARE wipe AS DELETE FROM lead_time_receipts", ("undo", "--dry-run")),
    ],
    ids=["run", "load", "undo"],
)
def test_a_session_that_holds_a_lock_which_the_planner_needs_is_ended(
    site, url, in_the_way, command
):
    with holding(url, in_the_way) as session, holding(url, "TABLE plan") as bystander:
        site(*command)
        assert (has_ended(session), has_ended(bystander)) == (True, False)


def test_an_analyst_cannot_make_the_schedule_skip_its_slot(site, url):
    slots = "SELECT pg_advisory_lock('planner.schedule_slots'::regclass::integer, 0)"
    with holding(url, slots) as session, closing(Database(site.url)) as database:
        with database.connect() as holder:
            assert claim(holder, tables.schedule_slots)
        assert has_ended(session)


def test_a_restore_ends_an_open_transaction_and_keeps_the_login(site, url):
    site("db", "backup", site.folder / "backup")
    with holding(url, "TABLE plan") as session:
        site("db", "restore", site.folder / "backup", "--overwrite")
        assert has_ended(session)
    assert len(attempts.every_view(url)["plan"]) == 2


def test_views_that_are_rebuilt_are_granted_again(site, url):
    """As they are when an older release's backup is restored."""
    with closing(Database(site.url)) as database, database.connect() as connection:
        migrate.migrate(connection, "base")
        migrate.migrate(connection)
        may_read = "SELECT has_table_privilege(%s, 'planner.plan', 'SELECT')"
        assert connection.exec_driver_sql(may_read, (conninfo_to_dict(url)["user"],)).scalar()


def test_a_query_that_deadlocks_with_an_upgrade_is_the_one_to_end(
    site, url, external_server, monkeypatch
):
    monkeypatch.setattr(waits, "end_blockers", lambda *_: False)  # which may come too late
    waiting = "SELECT FROM pg_locks WHERE NOT granted"
    with external_server.admin() as admin:
        admin.execute(f"ALTER DATABASE {name_of(site)} SET deadlock_timeout = '60s'")
    with (
        holding(url, "TABLE runs") as session,
        closing(Database(site.url)) as database,
        database.rebuilding() as upgrade,
    ):
        upgrade.exec_driver_sql("LOCK TABLE planner.outbox")
        session.pgconn.send_query(b"TABLE messages")
        until(lambda: site.sql(waiting))
        upgrade.exec_driver_sql("LOCK TABLE planner.run_log")
        assert b"administrator command" in session.pgconn.get_result().error_message
        session.close()


def test_a_later_releases_upgrade_goes_through_and_its_view_can_be_read(
    external_planner, external_server, tmp_path, monkeypatch
):
    external_planner("db", "upgrade")
    own = shared_by_an_administrator(external_planner, external_server).out.strip()
    later = shutil.copytree(migrate.migrations_folder(), tmp_path / "migrations")
    (later / "versions/9000_later.py").write_text(
        LATER_RELEASE.format(head=migrate.revisions()[-1])
    )
    monkeypatch.setattr(migrate, "migrations_folder", lambda: later)
    with holding(own, "TABLE runs") as session:
        external_planner("db", "upgrade")
        assert has_ended(session)
    assert attempts.every_view(own)["later"] == []


def test_each_installation_has_its_own_login_and_revokes_only_that(
    external_planner, external_server, url
):
    external_planner("db", "upgrade")
    own = shared_by_an_administrator(external_planner, external_server).out.strip()
    trespassing = make_conninfo(url, dbname=name_of(external_planner))
    assert attempts.allowed(trespassing, ["TABLE planner.plan"]) == []
    with holding(own, "TABLE runs") as session:
        assert "The role is left" in external_planner("db", "share", "--revoke").err
        assert has_ended(session)
    with pytest.raises(psycopg.OperationalError, match="password authentication failed"):
        connect(own)
    user = conninfo_to_dict(own)["user"]
    rights = external_planner.sql("SELECT has_table_privilege(%s, 'plan', 'SELECT') AS any", [user])
    assert rights == [{"any": False}]
    assert attempts.allowed(url, ["TABLE plan"])


def test_a_role_that_may_create_roles_needs_nobody_and_harms_no_neighbour(
    external_planner, external_server
):
    external_planner("db", "upgrade")
    name, neighbour = name_of(external_planner), external_server.new_role()
    external_planner.sql(f"GRANT USAGE ON SCHEMA planner TO {neighbour}")
    with external_server.admin() as admin:
        admin.execute(f"ALTER ROLE {name} CREATEROLE; CREATE ROLE {name}_analyst")
        assert "not made for this planner" in external_planner.refusal("db", "share")
        assert "not shared" in external_planner("db", "share", "--revoke").err
        admin.execute(f"DROP ROLE {name}_analyst")

    shared = external_planner("db", "share")
    assert attempts.every_view(shared.out.strip())["plan"] == []
    assert "make temporary tables" in shared.err
    with connect(external_server.url(neighbour, name)) as session:
        session.execute("CREATE TEMPORARY TABLE mine ()")

    external_planner("db", "share", "--revoke")
    assert (
        external_planner.sql("SELECT FROM pg_roles WHERE rolname = %s", [f"{name}_analyst"]) == []
    )
