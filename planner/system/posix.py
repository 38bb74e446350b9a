"""Linux and macOS."""

import fcntl
import hashlib
import os
import shlex
import signal
import socket
import stat
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO
from urllib.parse import quote

from planner.errors import DatabaseUnavailable
from planner.system import posix_programs as programs
from planner.system.postgres import PATIENCE_SECONDS, Done, LocalServer

assert sys.platform != "win32"

LONGEST_SOCKET_FOLDER = 85  # a socket's whole path is limited to about 100 bytes
SOCKET = ".s.PGSQL.5432"


def quoted(argument: str) -> str:
    return shlex.quote(argument)


def python_in(environment: Path) -> Path:
    return environment / "bin" / "python"


@contextmanager
def turn_at(folder: Path) -> Iterator[None]:
    """Processes take turns."""
    with _opened(folder) as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def is_turn_taken(folder: Path) -> bool:
    with _opened(folder) as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except BlockingIOError:
            return True
        return False


def start_detached(command: Sequence[str], log: IO[bytes]) -> subprocess.Popen[bytes]:
    """A process that outlasts this one and its terminal."""
    return subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True
    )


def being_written(files: Sequence[Path]) -> set[Path]:
    """As far as Linux shows it: by this user's processes, or by any for root. macOS shows none."""
    held = set()
    for process in Path("/proc").glob("[0-9]*") if files else ():
        with suppress(OSError):
            for link in list((process / "fd").iterdir()):
                with suppress(OSError):
                    if link.lstat().st_mode & stat.S_IWUSR:
                        held.add(link.readlink())
    return {file for file in files if file.resolve() in held}


class Server(LocalServer):
    """There is no TCP port. The socket lies in the data folder, which only its owner can enter."""

    def url(self, database: str) -> str:
        return (
            f"postgresql://planner@/{database}?host={quote(str(self._socket_folder()))}&port=5432"
        )

    def connect_from_within(self) -> socket.socket:
        link = socket.socket(socket.AF_UNIX)
        try:
            link.connect(SOCKET)
        except OSError:
            link.close()
            raise
        return link

    def give_up_root(self) -> None:
        if account := programs.account_for(self.data):
            os.setgroups([])
            os.setgid(account.group)
            os.setuid(account.user)

    def _make_folder(self) -> None:
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)

    def _initdb(self, data: Path, *options: str) -> Done:
        data.mkdir(mode=0o700)
        programs.hand_over(data, programs.account_for(data))
        return programs.run_on(data, "initdb", "--auth=trust", *options)

    def _is_alive(self) -> bool:
        with self._life_lock() as lock:
            return lock is None

    def _launch(self) -> Done | None:
        with self._life_lock() as lock:
            if lock is None:
                return None
            for stale in ("postmaster.pid", f"{SOCKET}.lock"):
                (self.data / stale).unlink(missing_ok=True)
            programs.hand_over(self.data, programs.account_for(self.data))
            self.data.chmod(0o700)
            private = "-c listen_addresses= -c unix_socket_directories=. -c port=5432"
            options = f"--timeout={PATIENCE_SECONDS}", f"--options={private}"
            with self.log.open("a") as log:
                return programs.run_on(
                    self.data, "pg_ctl", "start", *options, keep_open=[lock], log=log.fileno()
                )

    def _ask_to_stop(self) -> None:
        with suppress(FileNotFoundError, ProcessLookupError):
            pid = (self.data / "postmaster.pid").read_text().splitlines()[0]
            os.kill(int(pid), signal.SIGINT)
        self._short_link().unlink(missing_ok=True)

    @contextmanager
    def _life_lock(self) -> Iterator[int | None]:
        """A lock on the data folder, or None if a server holds it.

        Every process of the server inherits the lock. It so ends with the last of them, while a
        pid file outlives a crash and may then name an unrelated process.
        """
        with _opened(self.data) as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                yield None
            else:
                yield lock

    def _socket_folder(self) -> Path:
        """The data folder, or a link to it where its own path will not do for a socket."""
        path = str(self.data)
        if len(path) <= LONGEST_SOCKET_FOLDER and path.isascii() and "," not in path:
            return self.data
        link = self._short_link()
        link.parent.mkdir(mode=0o700, exist_ok=True)
        found = link.parent.lstat()
        if found.st_uid != os.geteuid() or found.st_mode != stat.S_IFDIR | 0o700:
            raise DatabaseUnavailable(
                f"{link.parent} is not private to you, so it cannot lead to the database.\n"
                "Remove it, or set PLANNER_HOME to a shorter path."
            )
        with suppress(FileExistsError):
            link.symlink_to(self.data)
        return link

    def _short_link(self) -> Path:
        name = hashlib.sha256(os.fsencode(self.data)).hexdigest()[:16]
        return Path(f"/tmp/planner-{os.geteuid()}", name)


@contextmanager
def _opened(folder: Path) -> Iterator[int]:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        yield descriptor
    finally:
        os.close(descriptor)
