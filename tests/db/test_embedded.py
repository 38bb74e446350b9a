"""The embedded server, started by real commands."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import psycopg
import pytest

from planner.system import posix_programs as programs
from tests.driver import ROOT, Planner

as_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as another user")
STRANGER = {"user": 54321, "group": 54321, "extra_groups": []}


def data_folder(planner):
    return Path(planner.env["PLANNER_HOME"], "postgres", "data")


def psql(url, **options):
    program = shutil.which("psql") or programs.installation() / "bin" / "psql"
    command = [program, "-XAt", url, "-c", "SELECT count(*) FROM planner.plan"]
    return subprocess.run(command, capture_output=True, text=True, cwd="/", **options)


@pytest.mark.parametrize("folder", ["my data", "é, 100%/" + "deep/" * 30])
def test_it_starts_in_any_home_and_psql_takes_its_url(embedded_planner, tmp_path, folder):
    embedded_planner.env["PLANNER_HOME"] = str(tmp_path / folder)
    assert psql(embedded_planner.url).stdout == "0\n"
    assert embedded_planner.sql("SHOW listen_addresses") == [{"listen_addresses": ""}]


@as_root
@pytest.mark.parametrize("folder", ["home", "deep/" * 30])
def test_no_other_user_reaches_it_even_in_a_public_folder(folder):
    with tempfile.TemporaryDirectory() as public:
        Path(public).chmod(0o755)
        planner = Planner(Path(public), PLANNER_HOME=f"{public}/{folder}")
        try:
            for account in (STRANGER, {"user": "nobody", "group": 65534, "extra_groups": []}):
                assert "Permission denied" in psql(planner.url, **account).stderr
        finally:
            planner("db", "stop")


@as_root
def test_it_starts_for_an_ordinary_user():
    # The interpreter and the checkout may be root's alone, so root is given up once they are read.
    script = """
import os, sys, encodings.idna, shutil, pathlib, importlib.metadata
from planner.db.server import embedded
from planner.system import posix_programs as programs
public = programs._public_installation()
programs.installation = lambda: public
os.setgroups([]); os.setgid(65534); os.setuid(65534)
server = embedded.EmbeddedServer(pathlib.Path(sys.argv[1], "my home"))
server.start("planner")
print(server.data.stat().st_uid, server.stop())
"""
    with tempfile.TemporaryDirectory() as folder:
        os.chown(folder, 65534, 65534)
        done = subprocess.run([sys.executable, "-c", script, folder], capture_output=True, cwd=ROOT)
    assert done.stdout.split() == [b"65534", b"True"], done.stderr


def test_it_comes_back_with_its_data_after_being_killed(embedded_planner):
    embedded_planner("policy", "set", "safety_days=3")
    with psycopg.connect(embedded_planner.url) as session:
        pids = [pid for (pid,) in session.execute("SELECT pid FROM pg_stat_activity")]
    pid_file = data_folder(embedded_planner) / "postmaster.pid"
    lines = pid_file.read_text().splitlines()
    for pid in (int(lines[0]), *pids):
        subprocess.run(["kill", f"-{signal.SIGKILL.value}", str(pid)], capture_output=True)
    pid_file.write_text("\n".join([str(os.getpid()), *lines[1:]]))  # reused by a live process
    assert "safety_days" in embedded_planner("policy", "show", "--format", "json").out
    assert embedded_planner.sql("SELECT safety_days FROM policy_settings") == [{"safety_days": 3}]


def test_data_of_another_major_version_is_refused_and_left_alone(embedded_planner):
    embedded_planner("db", "start")
    embedded_planner("db", "stop")
    marker = data_folder(embedded_planner) / "PG_VERSION"
    marker.write_text("17\n")
    assert "PostgreSQL 17" in embedded_planner.refusal("plan")
    assert marker.read_text() == "17\n"


def test_a_home_that_cannot_be_made_is_refused(tmp_path):
    (tmp_path / "home").write_text("a file")
    assert "PLANNER_HOME" in Planner(tmp_path).refusal("db", "start")


def test_without_its_package_it_is_refused_and_makes_no_folder(tmp_path, monkeypatch):
    monkeypatch.setattr("planner.system.postgres.PACKAGE", "not-installed")
    assert "Set PLANNER_DATABASE_URL" in Planner(tmp_path).refusal("status")
    assert not (tmp_path / "home").exists()
