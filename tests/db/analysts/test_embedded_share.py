"""`planner db share` on the embedded server, reached over TCP."""

import json
import os
import signal
import socket
import threading
from pathlib import Path

import psycopg
import pytest
from psycopg.conninfo import conninfo_to_dict

from planner.db.server.sharing import certificate
from tests.alerts.shop import until
from tests.db.analysts import attempts
from tests.db.analysts.attempts import connect, has_ended
from tests.driver import Planner
from tests.external import free_port

SECRET = "hunter2hunter2"
NAMED_ADDRESS = "127.0.0.2"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    planner = Planner(tmp_path_factory.mktemp("shared"))
    try:
        attempts.stock_a_shop(planner)
        yield planner
    finally:
        planner("db", "stop")


@pytest.fixture
def url(site):
    """Shared in the plain way, whatever an earlier test has left."""
    return share(site, "--host", "127.0.0.1", "--no-tls")


def share(site, *flags):
    first_time = () if folder_of(site).exists() or "--port" in flags else ("--port", 0)
    return site("db", "share", *flags, *first_time).out.strip()


def folder_of(site):
    return Path(site.env["PLANNER_HOME"], "postgres", "shared", "planner")


def port_of(url):
    return int(conninfo_to_dict(url)["port"])


def refusal(url, **options):
    with pytest.raises(psycopg.OperationalError) as raised:
        connect(url, **options)
    return str(raised.value)


def can_read(url):
    try:
        with connect(url) as session:
            return session.execute("SELECT count(*) FROM plan").fetchone() == (2,)
    except psycopg.OperationalError:
        return False


def status(site):
    return json.loads(site.attempt("status", "--format=json").out)[0]


def test_the_analyst_reads_every_view_as_the_owner_does(site, url):
    seen = attempts.every_view(url)
    assert seen == attempts.every_view(site.url)
    assert all(seen[view] for view in ("plan", "customer_orders", "order_lines", "changes"))
    with connect(url) as session:
        assert session.execute("SELECT code_key(' A ') = code_key('a')").fetchone() == (True,)


def test_the_analyst_cannot_write(url):
    writes = attempts.WRITES + attempts.WRITES_THAT_ONLY_A_SUPERUSER_CAN_FORBID
    assert attempts.allowed(url, (*writes, "SET ROLE planner", "SET temp_file_limit = -1")) == []


def test_the_analyst_reads_no_table_and_no_view_shows_a_secret(site, url):
    closed = f"127.0.0.1:{free_port()}"
    site.env["PLANNER_SOURCE_RETRY_SECONDS"] = "0"
    token = site("token", "create", "robot").out.strip()
    signing = site("channel", "add", "erp", f"http://me:{SECRET}@{closed}/{SECRET}").out.strip()
    site.sql("UPDATE alerts SET state = 'resolved', resolved_at = now()")
    site("run")
    site.sql(
        "INSERT INTO source_settings (name, url, address, queries, flags) "
        "VALUES ('shop', %s, 'odoo://***@host/db', '{}', '{}')",
        [f"odoo://me:{SECRET}@{closed}/db"],
    )
    site.attempt("sync")
    [stored] = site.sql("SELECT secret_hash FROM tokens")
    assert site.sql("SELECT FROM messages, sources WHERE last_error <> '' AND error <> ''")

    shown = str(attempts.every_view(url))
    assert "robot" in shown
    assert [each for each in (SECRET, token, signing, stored["secret_hash"]) if each in shown] == []
    assert attempts.readable_tables(url) == []
    assert attempts.allowed(url, ["TABLE pg_authid", "SELECT pg_read_file('PG_VERSION')"]) == []


def test_only_the_analyst_gets_in_and_only_with_the_password(site, url):
    assert site.sql("SHOW listen_addresses") == [{"listen_addresses": ""}]
    assert 'only the user "planner_analyst"' in refusal(url, user="planner")
    assert "password authentication failed" in refusal(url, password="wrong")
    assert 'only the database "planner"' in refusal(url, dbname="postgres")
    assert "rejects" in refusal(site.url, user="planner_analyst", dbname="postgres")


def test_a_server_that_asks_for_no_password_is_not_passed_on(site, url):
    rules = Path(site.env["PLANNER_HOME"], "postgres", "data", "pg_hba.conf")
    rules.write_text("local all all trust\n")
    site.sql("SELECT pg_reload_conf()")
    until(lambda: "asked for no password" in refusal(url, password="wrong"))
    assert share(site) == url
    until(lambda: can_read(url))


def test_analysts_cannot_use_up_the_servers_connections(site, url):
    sessions = []
    try:
        with pytest.raises(psycopg.OperationalError, match="too many connections"):
            sessions.extend(connect(url) for _ in range(21))
        assert (
            status(site)["analysts"] == f"planner_analyst at 127.0.0.1:{port_of(url)}, 20 connected"
        )
    finally:
        for session in sessions:
            session.close()
        until(lambda: status(site)["analysts"].endswith(" 0 connected"))


def test_with_tls_the_certificate_proves_the_host_and_nothing_goes_in_the_clear(site, tmp_path):
    url = share(site, "--host", NAMED_ADDRESS, "--tls")
    assert conninfo_to_dict(url)["sslmode"] == "verify-full"
    assert can_read(url)
    assert "needs TLS" in refusal(url, sslmode="disable")
    assert "does not match" in refusal(url, host="elsewhere.test", hostaddr=NAMED_ADDRESS)
    (another := tmp_path / "another.crt").write_text(certificate.issue(NAMED_ADDRESS)[0])
    assert "certificate verify failed" in refusal(url, sslrootcert=another)


def test_a_query_can_be_cancelled_through_tls(site):
    with connect(share(site, "--host", NAMED_ADDRESS, "--tls")) as session:

        def cancel():
            until(lambda: site.sql("SELECT FROM pg_stat_activity WHERE wait_event = 'PgSleep'"))
            session.cancel_safe()

        threading.Thread(target=cancel).start()
        with pytest.raises(psycopg.errors.QueryCanceled):
            session.execute("SELECT pg_sleep(120)")


def test_showing_it_again_changes_nothing_and_names_each_tool(site, url):
    with connect(url) as session:
        again = site("db", "share")
        assert not has_ended(session)
    assert again.out.strip() == url
    assert "Analysts:     planner_analyst at" in site.attempt("status").out
    assert f"Server: 127.0.0.1:{port_of(url)}" in again.err
    assert all(tool in again.err for tool in ("Excel", "Power BI", "Metabase", "DBeaver"))


def test_a_new_password_ends_the_old_one_and_its_sessions(site, url):
    with connect(url) as session:
        renewed = share(site, "--new-password")
        assert has_ended(session)
    assert "password authentication failed" in refusal(url)
    assert can_read(renewed)


def test_it_survives_a_restart_and_a_taken_port_stops_only_the_analysts(site, tmp_path):
    url = share(site, "--host", NAMED_ADDRESS, "--tls")
    installed = tmp_path / "installed.crt"
    installed.write_bytes(Path(conninfo_to_dict(url)["sslrootcert"]).read_bytes())
    site("db", "stop")
    with socket.create_server((NAMED_ADDRESS, port_of(url))):
        assert len(site.plan()) == 2
        assert "another program listens" in " ".join(status(site)["attention"])
    until(lambda: can_read(f"{url}&sslrootcert={installed}"))
    assert "Analysts" not in " ".join(status(site)["attention"])


def test_a_relay_that_was_killed_is_reported_and_started_again(site, url):
    os.kill(json.loads((folder_of(site) / "relay.json").read_text())["pid"], signal.SIGKILL)
    until(lambda: "relay is not running" in " ".join(status(site)["attention"]))
    site("db", "start")
    assert can_read(url)


def test_an_address_that_cannot_be_used_is_refused_and_the_old_one_stays(site, url):
    with socket.create_server((NAMED_ADDRESS, port_of(url))):
        assert "another program" in site.refusal("db", "share", "--host", NAMED_ADDRESS)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "another program" in site.refusal("db", "share", "--port", taken.getsockname()[1])
    assert "not a name or an address" in site.refusal("db", "share", "--host", "host:5433")
    assert "only with TLS" in site.refusal("db", "share", "--host", "office.test", "--no-tls")
    assert "Pass it alone" in site.refusal("db", "share", "--revoke", "--new-password")
    assert can_read(url)
    assert share(site) == url


def test_revoking_ends_open_sessions_and_leaves_nothing(site, url):
    with attempts.holding(url, "TABLE plan") as session:
        assert "Revoked" in site("db", "share", "--revoke").err
        assert has_ended(session)
    socket.create_server(("127.0.0.1", port_of(url))).close()
    assert site.sql("SELECT FROM pg_roles WHERE rolname = 'planner_analyst'") == []
    assert (status(site)["analysts"], folder_of(site).exists()) == (None, False)
    assert "not shared" in site("db", "share", "--revoke").err


def test_the_demo_has_its_own_login_which_outlasts_its_database(site, url):
    demo = site("--demo", "db", "share", "--port", 0).out.strip()
    with connect(site.url) as owner:
        owner.execute("DROP DATABASE demo WITH (FORCE)")
    site("--demo", "db", "start")
    assert attempts.every_view(demo)["plan"] == []
    assert attempts.allowed(demo, ["CREATE TEMPORARY TABLE mine ()"]) == []
    assert "only the database" in refusal(demo, dbname="planner")
    site("--demo", "db", "share", "--revoke")
    assert can_read(url)
