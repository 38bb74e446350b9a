"""The shared cases, which drive the real command from outside."""

import os
import shlex
import subprocess
import sys

import pytest

from tests.driver import COMMAND, ROOT

CASES = sorted(folder.name for folder in (ROOT.parent / "shared").glob("cases/*/"))


@pytest.mark.parametrize("case", CASES or ["none found"])
def test_case(shared, case):
    done = subprocess.run(
        [sys.executable, shared / "checks" / "cases.py", shared / "cases" / case],
        env=os.environ | {"PLANNER_COMMAND": shlex.join(COMMAND)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
