"""The shared cases. Those in cases/ drive the real command, and the rest run in this process."""

import os
import shlex
import subprocess
import sys

import pytest

from tests.driver import COMMAND, ROOT
from tests.shared_checks import InProcess, load

THEMES = (
    "data",
    "forecast",
    "suppliers",
    "linked",
    "money",
    "trust",
    "faults",
    "orders",
    "journal",
    "exports",
    "ahead",
)


def folders(*parents):
    shared = ROOT.parent / "shared"
    found = [f"{each}/{case.name}" for each in parents for case in shared.glob(f"{each}/*/")]
    return sorted(found) or ["none found"]


@pytest.mark.parametrize("case", folders("cases"))
def test_case(shared, case):
    done = subprocess.run(
        [sys.executable, shared / "checks" / "cases.py", shared / case],
        env=os.environ | {"PLANNER_COMMAND": shlex.join(COMMAND)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("case", folders(*(f"wanted/{theme}" for theme in THEMES)))
def test_wanted_case(shared, planner, case, monkeypatch):
    check, driven = load("cases", shared, monkeypatch), InProcess(planner)
    check.follow_steps(driven, shared / case)
    expected = sorted((shared / case).glob("expected.*.csv"))
    assert expected or "\nholds " in (shared / case / "steps.txt").read_text()
    assert [fault for path in expected for fault in check.differences(driven, path)] == []
