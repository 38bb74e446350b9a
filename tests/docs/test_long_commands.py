"""The manual's commands that take minutes or change a checkout. `--long` runs them all."""

import os
import re
import shlex
import subprocess
import sys
from datetime import date, timedelta

import httpx
import pytest

from tests.catalogues import lumpy_sales
from tests.docs.reader import read_until
from tests.docs.set_apart import DEVELOPING, INSTALLING, MEASURING, ODOO, PINNING, PYTHON
from tests.driver import ROOT

QUICK = ("bench_run.py", "replay_budget.py", "replay_outlook.py")  # which call the most code


def in_a_shell(command, folder, **variables):
    own = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}
    options = {"cwd": folder, "env": own | variables, "capture_output": True, "text": True}
    return subprocess.run(["sh", "-c", command], stdin=subprocess.DEVNULL, **options)


def printed_by(command, folder, **variables):
    done = in_a_shell(command, folder, **variables)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """Of the last commit."""
    folder = tmp_path_factory.mktemp("clone")
    printed_by(f"git clone --quiet {shlex.quote(str(ROOT))} .", folder)
    return folder


@pytest.mark.parametrize(
    "command",
    [
        pytest.param(each, marks=() if any(name in each for name in QUICK) else pytest.mark.long)
        for each in MEASURING
    ],
)
def test_a_measurement_runs_to_its_end_on_little_data(command, embedded_planner):
    step = 7 if "outlook" in command else 1  # that script takes weekly totals
    days = [date(2025, 1, 6) + timedelta(step * number) for number in range(90)]
    rows = [
        (sku, day, units, 4.5)
        for sku, series in lumpy_sales(items=6, days=len(days)).items()
        for day, units in zip(days, series, strict=True)
    ]
    folder = embedded_planner.write("sales.csv", "sku,date,quantity,unit_price", rows).parent
    (folder / "scripts").symlink_to(ROOT / "scripts")
    smaller, ending = MEASURING[command]
    done = in_a_shell(f"{command.replace(PYTHON, shlex.quote(sys.executable))} {smaller}", folder)
    # The exit status says whether a time was met, which is no matter for a test.
    assert "Traceback" not in done.stderr, done.stderr
    assert re.search(ending, done.stdout), done.stdout + done.stderr


@pytest.mark.long
@pytest.mark.parametrize("command", DEVELOPING)
def test_a_developers_command_works_in_a_fresh_clone(command, clone):
    smaller, ending = DEVELOPING[command]
    assert re.search(ending, printed_by(f"{command} {smaller}", clone))


@pytest.mark.long
def test_the_pins_are_what_pinning_writes(clone):
    printed_by(f"scripts/setup dev && {PINNING}", clone)
    assert printed_by("git diff requirements", clone) == ""


@pytest.mark.long
@pytest.mark.parametrize("command", INSTALLING)
def test_pip_installs_a_planner_that_starts(command, clone, tmp_path):
    subprocess.run([sys.executable, "-m", "venv", tmp_path], check=True)
    its_own = {"PATH": f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}", "PYTHONPATH": ""}
    printed_by(command, clone, **its_own)
    assert "buy-list" in printed_by("planner --help", tmp_path, **its_own)
    packages = re.findall(
        r"^([\w-]+)==", printed_by("pip freeze", tmp_path, **its_own), re.MULTILINE
    )
    left_out, brought = INSTALLING[command]
    packages = [name.replace("_", "-") for name in packages]
    assert (left_out in packages, brought in packages) == (False, True)


@pytest.mark.long
def test_odoo_starts_and_answers():
    with subprocess.Popen(shlex.split(ODOO), cwd=ROOT, stdout=subprocess.PIPE, text=True) as odoo:
        try:
            address = re.search(r"127\.0\.0\.1:\d+", read_until(odoo, "/erp$"))[0]
            assert httpx.get(f"http://{address}/web/health", trust_env=False).status_code == 200
        finally:
            odoo.terminate()
