"""A PostgreSQL server such as a company already has: TCP, passwords, and no rights to spare."""

import os
import re
import shutil
import socket
import subprocess
import tempfile
import uuid
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

import psycopg

from planner.db.connections.sessions import OLDEST_SERVER
from planner.system import posix_programs as programs

# Where Debian, Red Hat, SUSE, Alpine and Homebrew keep the programs of each version.
PLACES = (
    "usr/lib/postgresql/*/bin",
    "usr/pgsql-*/bin",
    "usr/lib/postgresql[0-9]*/bin",
    "usr/libexec/postgresql[0-9]*",
    "opt/homebrew/opt/postgresql@*/bin",
)
PASSWORD = "s3cret%w@rd"


@dataclass
class ExternalServer:
    port: int
    folder: Path

    def admin(self, database="postgres"):
        address = {"host": str(self.folder), "port": self.port, "user": "postgres"}
        return psycopg.connect(**address, dbname=database, autocommit=True)

    def url(self, role, database):
        return f"postgresql://{role}:{quote(PASSWORD)}@127.0.0.1:{self.port}/{database}"

    def new_role(self):
        name = f"test_{uuid.uuid4().hex}"
        with self.admin() as admin:
            admin.execute(f"CREATE ROLE {name} LOGIN PASSWORD '{PASSWORD}'")
        return name

    def new_database(self):
        name = self.new_role()
        with self.admin() as admin:
            admin.execute(f"CREATE DATABASE {name} OWNER {name}")
        return self.url(name, name)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def oldest_installed():
    """The folder of the oldest supported PostgreSQL that this machine has, or None."""
    found = [program for place in PLACES for program in Path("/").glob(f"{place}/postgres")]
    if on_path := shutil.which("postgres"):
        found.append(Path(on_path).resolve())
    folders = {_major_version(program): program.parent for program in found}
    supported = [version for version in folders if version >= OLDEST_SERVER]
    return folders[min(supported)] if supported else None


def _major_version(program):
    return int(re.search(r"\d+", subprocess.check_output([program, "--version"], text=True))[0])


@contextmanager
def running():
    installed = oldest_installed()
    assert installed or not os.environ.get("CI"), f"PostgreSQL {OLDEST_SERVER} or later is absent"
    with tempfile.TemporaryDirectory(prefix="planner-external-") as folder:
        data, port = Path(folder), free_port()
        account = programs.account_for(data)
        programs.hand_over(data, account)

        def run(program, *arguments):
            if not installed:
                programs.run_on(data, program, *arguments).check_returncode()
                return
            user = {"user": account.user, "group": account.group} if account else {}
            command = [installed / program, "-D", data, *arguments]
            subprocess.run(command, cwd=data, check=True, capture_output=True, **user)

        access = "--username=postgres", "--auth-local=trust", "--auth-host=scram-sha-256"
        run("initdb", *access, "--encoding=UTF8", "--locale=C", "--no-sync")
        options = f"-h 127.0.0.1 -p {port} -k {data} -F -c DateStyle=German -c TimeZone=Asia/Tokyo"
        run("pg_ctl", "start", "--log", str(data / "log"), "--options", options)
        try:
            yield ExternalServer(port, data)
        finally:
            run("pg_ctl", "stop", "--mode=immediate")
