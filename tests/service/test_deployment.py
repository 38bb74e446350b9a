import os
import re
import shutil
import subprocess
import sys

import pytest
import yaml

from planner.calendars.timetable import Timetable
from planner.config import Config
from planner.use_cases.operating.scheduled_run import record_heartbeat
from tests.driver import ROOT

MANUAL = (ROOT / "docs/operating.md").read_text()


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def test_the_manual_lists_every_environment_variable():
    listed = set(re.findall(r"^\| `PLANNER_(\w+)`", MANUAL, re.MULTILINE))
    assert listed == {name.upper() for name in Config.model_fields}


@needs("docker-compose")
def test_the_compose_file_is_valid_and_has_no_default_password(tmp_path):
    shutil.copy(ROOT / "docker-compose.yml", tmp_path)

    def check(**env):
        command, env = ["docker-compose", "config", "-q"], {"PATH": os.environ["PATH"]} | env
        return subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)

    assert check(POSTGRES_PASSWORD="p@ss/word").returncode == 0
    assert "Set POSTGRES_PASSWORD" in check().stderr


@needs("docker-compose")
def test_compose_passes_the_reverse_proxys_address_and_leaves_other_defaults(tmp_path, monkeypatch):
    shutil.copy(ROOT / "docker-compose.yml", tmp_path)
    (tmp_path / ".env").write_text("POSTGRES_PASSWORD=x\nFORWARDED_ALLOW_IPS=172.16.0.0/12\n")
    command, env = ["docker-compose", "config"], {"PATH": os.environ["PATH"]}
    services = yaml.safe_load(subprocess.check_output(command, cwd=tmp_path, env=env))["services"]
    passed = services["planner"]["environment"]
    assert passed["FORWARDED_ALLOW_IPS"] == "172.16.0.0/12"
    for name, value in passed.items():
        monkeypatch.setenv(name, value)
    assert Config().keep_plan_days == 365


def test_the_containers_health_check_passes_only_while_the_scheduler_beats(planner, database):
    [query] = re.findall(r"SELECT .*", (ROOT / "docker-compose.yml").read_text())
    assert planner.attempt("sql", query).code == 1
    record_heartbeat(database, Timetable("0 2 * * *", Config().timezone))
    assert planner.attempt("sql", query).code == 0
    planner.sql("UPDATE heartbeat SET seen_at = now() - interval '1 hour'")
    assert planner.attempt("sql", query).code == 1


@needs("systemd-analyze")
def test_the_manuals_systemd_unit_is_valid(tmp_path):
    [unit] = re.findall(r"```ini\n(.*?)```", MANUAL, re.DOTALL)
    path = tmp_path / "planner.service"
    path.write_text(unit.replace("/opt/planner/.venv/bin/planner", sys.executable))
    verdict = subprocess.run(["systemd-analyze", "verify", path], capture_output=True, text=True)
    assert verdict.returncode == 0, verdict.stderr
    assert "planner.service" not in verdict.stderr
