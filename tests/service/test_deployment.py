import os
import re
import shutil
import subprocess
import sys
from functools import partial

import pytest
import yaml

from planner.calendars.timetable import Timetable
from planner.config import Config
from planner.use_cases.operating.scheduled_run import record_heartbeat
from tests.absent import skip_unless_in_ci
from tests.driver import ROOT

MANUAL = (ROOT / "docs/operating.md").read_text()
# Dask's own command. In place of starting each process, it prints that one's number of threads.
DASK_WORKER_ON_16_CORES = """
import dask.system
dask.system.CPU_COUNT = 16
from distributed.cli import dask_worker
dask_worker.Nanny = lambda scheduler, nthreads, **others: print(nthreads)
dask_worker.main()
"""


@pytest.fixture
def compose(tmp_path):
    """Compose's reading of our file. It is a program of its own, or a part of Docker."""
    shutil.copy(ROOT / "docker-compose.yml", tmp_path)

    def run(*command, **variables):
        env = {"PATH": os.environ["PATH"]} | variables
        return subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)

    for program in (["docker-compose"], ["docker", "compose"]):
        if shutil.which(program[0]) and run(*program, "version").returncode == 0:
            return partial(run, *program, "config")
    return skip_unless_in_ci("Docker Compose is not installed")


def test_the_manual_lists_every_environment_variable():
    listed = set(re.findall(r"^\| `PLANNER_(\w+)`", MANUAL, re.MULTILINE))
    assert listed == {name.upper() for name in Config.model_fields}


def test_the_compose_file_is_valid_and_has_no_default_password(compose):
    assert compose(POSTGRES_PASSWORD="p@ss/word").returncode == 0
    assert "Set POSTGRES_PASSWORD" in compose().stderr


def test_compose_passes_the_reverse_proxys_address_and_leaves_other_defaults(
    compose, tmp_path, monkeypatch
):
    (tmp_path / ".env").write_text("POSTGRES_PASSWORD=x\nFORWARDED_ALLOW_IPS=172.16.0.0/12\n")
    services = yaml.safe_load(compose().stdout)["services"]
    passed = services["planner"]["environment"]
    assert passed["FORWARDED_ALLOW_IPS"] == "172.16.0.0/12"
    for name, value in passed.items():
        monkeypatch.setenv(name, value)
    assert Config().keep_plan_days == 365


def test_composes_worker_has_a_process_of_one_thread_for_each_core():
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    arguments = services["worker"]["entrypoint"][2:]
    command = [sys.executable, "-c", DASK_WORKER_ON_16_CORES, *arguments]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.stdout.split() == ["1"] * 16, done.stderr


def test_the_containers_health_check_passes_only_while_the_scheduler_beats(planner, database):
    [query] = re.findall(r"SELECT .*", (ROOT / "docker-compose.yml").read_text())
    assert planner.attempt("sql", query).code == 1
    record_heartbeat(database, Timetable("0 2 * * *", Config().timezone))
    assert planner.attempt("sql", query).code == 0
    planner.sql("UPDATE heartbeat SET seen_at = now() - interval '1 hour'")
    assert planner.attempt("sql", query).code == 1


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
def test_the_manuals_systemd_unit_is_valid(tmp_path):
    [unit] = re.findall(r"```ini\n(.*?)```", MANUAL, re.DOTALL)
    path = tmp_path / "planner.service"
    path.write_text(unit.replace("/opt/planner/.venv/bin/planner", sys.executable))
    verdict = subprocess.run(["systemd-analyze", "verify", path], capture_output=True, text=True)
    assert verdict.returncode == 0, verdict.stderr
    assert "planner.service" not in verdict.stderr
