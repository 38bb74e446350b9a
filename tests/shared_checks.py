"""The scripts in ../shared/checks, used in this process, which spares each command its start."""

import csv
import importlib
import io
import subprocess
import sys
from contextlib import chdir


def load(name, shared, monkeypatch):
    monkeypatch.syspath_prepend(shared / "checks")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    return importlib.import_module(name)


class InProcess:
    """The test's installation, as a shared check expects to drive one."""

    def __init__(self, planner):
        self.planner = planner

    def attempt(self, *arguments, cwd=None):
        with chdir(cwd or "."):
            outcome = self.planner.attempt(*arguments)
        return subprocess.CompletedProcess(arguments, outcome.code, outcome.out, outcome.err)

    def __call__(self, *arguments, cwd):
        with chdir(cwd):
            self.planner(*arguments)

    def rows(self, query):
        return list(csv.DictReader(io.StringIO(self.planner("sql", query, "--format", "csv").out)))
