"""Windows."""

import ctypes
import msvcrt
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO
from urllib.parse import quote, urlencode

from planner.errors import DatabaseUnavailable
from planner.system.postgres import PATIENCE_SECONDS, Done, LocalServer, installation

assert sys.platform == "win32"

LOOPBACK = "127.0.0.1"
THREADS_LIBRARY = "libwinpthread-1.dll"  # postgres.exe needs it, and its package lacks it


def quoted(argument: str) -> str:
    return subprocess.list2cmdline([argument])


def python_in(environment: Path) -> Path:
    return environment / "Scripts" / "python.exe"


@contextmanager
def turn_at(folder: Path) -> Iterator[None]:
    """Processes take turns."""
    with (folder / ".turn").open("ab") as file:
        while True:
            with suppress(PermissionError):
                msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
                break
            time.sleep(0.05)
        try:
            yield
        finally:
            msvcrt.locking(file.fileno(), msvcrt.LK_UNLCK, 1)


def is_turn_taken(folder: Path) -> bool:
    with (folder / ".turn").open("ab") as file:
        try:
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        except PermissionError:
            return True
        msvcrt.locking(file.fileno(), msvcrt.LK_UNLCK, 1)
        return False


def start_detached(command: Sequence[str], log: IO[bytes]) -> subprocess.Popen[bytes]:
    """A process that outlasts this one and its window."""
    return subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, creationflags=_detached()
    )


def being_written(files: Sequence[Path]) -> set[Path]:
    """Or open in any other way that would keep them from being moved, as in Excel."""
    held = set()
    for file in files:
        try:
            file.rename(file)
        except OSError:
            held.add(file)
    return held


class Server(LocalServer):
    """It listens on loopback, and asks for a password that lies in its folder.

    The folder inherits its rights. Stricter ones would lock out an administrator's server, which
    gives up that user's groups.
    """

    def url(self, database: str) -> str:
        password, port = self._read("password"), self._read("port") or _free_port()
        # A stranger who has taken the port must prove that it knows the password too.
        proof = {"passfile": _plain(self.folder / "pgpass"), "require_auth": "scram-sha-256"}
        query = urlencode(proof, quote_via=quote)
        return f"postgresql://planner:{password}@{LOOPBACK}:{port}/{database}?{query}"

    def connect_from_within(self) -> socket.socket:
        return socket.create_connection((LOOPBACK, int(self._read("port"))))

    def give_up_root(self) -> None:
        """Windows has no root."""

    def _make_folder(self) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)

    def _initdb(self, data: Path, *options: str) -> Done:
        password, file = secrets.token_hex(24), self.folder / "password"
        file.write_text(password, encoding="ascii")
        (self.folder / "pgpass").write_text(f"*:*:*:planner:{password}\n", encoding="ascii")
        data.mkdir()
        access = "--auth=scram-sha-256", f"--pwfile={_plain(file)}"
        return _run(data, "initdb", "--locale=C", *access, *options)

    def _is_alive(self) -> bool:
        """This asks by a pipe that only PostgreSQL has, so a reused process id does no harm."""
        return _run(self.data, "pg_ctl", "status").returncode == 0

    def _launch(self) -> Done | None:
        if self._is_alive():
            return None
        port = _free_port(int(self._read("port") or 0))
        (self.folder / "port").write_text(str(port), encoding="ascii")
        options = f"--timeout={PATIENCE_SECONDS}", f"--options=-h {LOOPBACK} -p {port}"
        with self.log.open("ab") as log:
            return _run(self.data, "pg_ctl", "start", *options, log=log)

    def _ask_to_stop(self) -> None:
        _run(self.data, "pg_ctl", "stop", "--mode=fast", "--no-wait")

    def _read(self, name: str) -> str:
        file = self.folder / name
        return file.read_text(encoding="ascii").strip() if file.exists() else ""


def _run(data: Path, program: str, *arguments: str, log: IO[bytes] | None = None) -> Done:
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("PG")}
    search = os.pathsep.join([os.environ.get("PATH", ""), str(_threads_library().parent)])
    return subprocess.run(
        [_plain(installation() / "bin" / f"{program}.exe"), *arguments],
        cwd=_plain(data.parent),
        env=inherited | {"PGDATA": _plain(data), "PATH": search},
        creationflags=_detached(),
        stdin=subprocess.DEVNULL,
        stdout=log or subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    )


def _detached() -> int:
    """Neither Ctrl-C nor closing the window may reach such a process."""
    return subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP


def _threads_library() -> Path:
    """Git for Windows has it, and so has whoever cloned the project."""
    folders = [installation() / "bin", *map(Path, os.get_exec_path())]
    if git := shutil.which("git"):
        folders += [parent / "mingw64" / "bin" for parent in Path(git).parents]
    for folder in folders:
        with suppress(OSError):
            if (folder / THREADS_LIBRARY).is_file():
                return folder / THREADS_LIBRARY
    raise DatabaseUnavailable(
        f"The embedded PostgreSQL needs {THREADS_LIBRARY}, which its package lacks.\n"
        "Install Git for Windows, which has it (winget install Git.Git), and open a new window. "
        "Or set PLANNER_DATABASE_URL."
    )


def _plain(path: Path) -> str:
    """PostgreSQL trips over accents in paths, which their short forms do not have."""
    short = ctypes.create_unicode_buffer(32_768)
    if str(path).isascii() or not ctypes.windll.kernel32.GetShortPathNameW(
        str(path), short, len(short)
    ):
        return str(path)
    return str(short.value)


def _free_port(wanted: int = 0) -> int:
    try:
        with socket.create_server((LOOPBACK, wanted)) as probe:
            return int(probe.getsockname()[1])
    except OSError:
        if not wanted:
            raise
        return _free_port()
