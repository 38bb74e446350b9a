"""Drive `planner` as its users do: by its command line, and by SQL."""

import csv
import io
import os
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

import psycopg
from psycopg.rows import dict_row

from planner.cli.main import main

ROOT = Path(__file__).resolve().parent.parent
COMMAND = [sys.executable, "-P", "-m", "planner"]


@dataclass
class Outcome:
    code: int
    out: str
    err: str


class Planner:
    """One installation, set up by `env`. Files are written to `folder`."""

    def __init__(self, folder, **env):
        self.folder = folder
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("PLANNER_")}
        inherited.pop("PYTHONDONTWRITEBYTECODE", None)  # or each process compiles the source again
        own = {"PLANNER_HOME": str(folder / "home"), "PLANNER_TIMEZONE": "UTC"}
        self.env = inherited | own | env

    def attempt(self, *arguments):
        """Run a command in this process, which is much quicker than starting one."""
        out, err, code = io.StringIO(), io.StringIO(), 0
        environment = mock.patch.dict(os.environ, self.env, clear=True)
        with environment, redirect_stdout(out), redirect_stderr(err):
            try:
                main([str(word) for word in arguments])
            except SystemExit as stop:
                code = stop.code or 0
        return Outcome(code, out.getvalue(), err.getvalue())

    def __call__(self, *arguments):
        outcome = self.attempt(*arguments)
        assert outcome.code == 0, outcome.err
        return outcome

    def refusal(self, *arguments):
        """The message with which a command is refused."""
        outcome = self.attempt(*arguments)
        assert outcome.code != 0, outcome
        return outcome.err

    def start(self, *arguments, **options):
        """Start a command as a real process."""
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return subprocess.Popen([*COMMAND, *map(str, arguments)], env=self.env, **pipes | options)

    def write(self, name, header, rows):
        path = self.folder / name
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([header.split(","), *rows])
        return path

    def load(self, kind, header, rows, *flags):
        return self("import", kind, self.write(f"{kind}.csv", header, rows), *flags)

    @property
    def url(self):
        return self.env.get("PLANNER_DATABASE_URL") or self("db", "url").out.strip()

    def sql(self, statement, parameters=None):
        """Run a statement that may write. Return its rows as dictionaries."""
        with psycopg.connect(self.url, row_factory=dict_row) as session:
            session.execute("SET search_path = planner")
            cursor = session.execute(statement, parameters)
            return cursor.fetchall() if cursor.description is not None else []

    def plan(self):
        """The plan's rows by SKU, or by SKU@location away from `main`."""
        rows = self.sql("SELECT * FROM plan")
        return {f"{row['sku']}@{row['location']}".removesuffix("@main"): row for row in rows}
