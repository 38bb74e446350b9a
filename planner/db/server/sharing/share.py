"""One shared database: the folder that remembers it, and the start and end of its relay."""

import json
import os
import shutil
import signal
import socket
import sys
import threading
import time
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

from planner import system
from planner.db.server.sharing import addresses
from planner.errors import Refusal
from planner.system.postgres import LocalServer

PATIENCE_SECONDS = 60
SECONDS_BETWEEN_LOOKS = 0.02


@dataclass(frozen=True)
class Settings:
    host: str
    port: int
    tls: bool
    user: str
    password: str = field(repr=False)

    @property
    def public_host(self) -> str:
        """The name that analysts type, and that the certificate bears."""
        return socket.gethostname().lower() if addresses.is_every_address(self.host) else self.host


@dataclass(frozen=True)
class _Report:
    """What the relay says of itself. It is true only while the relay holds the folder's lock."""

    pid: int
    trouble: str | None


class Share:
    """Whoever changes one must have the server's turn."""

    def __init__(self, server: LocalServer, database: str) -> None:
        self.server, self.database = server, database
        self.folder = server.folder / "shared" / database
        self.log = self.folder / "relay.log"
        self._settings, self._report = self.folder / "settings.json", self.folder / "relay.json"

    def exists(self) -> bool:
        return self._settings.exists()

    def settings(self) -> Settings | None:
        try:
            return Settings(**json.loads(self._settings.read_bytes()))
        except FileNotFoundError:
            return None
        except (OSError, TypeError, ValueError):
            raise Refusal(
                f"{self._settings} cannot be read.\n"
                "Run `planner db share --revoke`, and then share the database again."
            ) from None

    def certificate(self, settings: Settings) -> Path:
        """Each host keeps its own for as long as that serves, since analysts have installed it."""
        return self.folder / f"{settings.public_host.replace(':', '-')}.crt"

    def key(self, settings: Settings) -> Path:
        return self.certificate(settings).with_suffix(".key")

    def save(self, settings: Settings) -> bool:
        """Return whether anything changed."""
        from planner.db.server.sharing import certificate  # slow to load

        self.folder.mkdir(parents=True, exist_ok=True)
        has_changed = settings != self.settings()
        public_file, key_file = self.certificate(settings), self.key(settings)
        if settings.tls and not (key_file.exists() and certificate.is_fresh(public_file)):
            public, key = certificate.issue(settings.public_host)
            replace_text(key_file, key)
            replace_text(public_file, public, mode=0o644)
            has_changed = True
        replace_text(self._settings, json.dumps(asdict(settings)))
        return has_changed

    def remove(self) -> None:
        self.stop()
        with suppress(FileNotFoundError):
            shutil.rmtree(self.folder)

    def start(self) -> None:
        """Return once the relay listens, or has said why it cannot."""
        for stale in (self._report, self.log):
            stale.unlink(missing_ok=True)
        arguments = ["-P", "-m", __package__, str(self.server.folder), self.database]
        with self.log.open("ab") as log:
            relay = system.start_detached([sys.executable, *arguments], log)
        threading.Thread(target=relay.wait, daemon=True).start()  # so that it leaves no zombie
        deadline = time.monotonic() + PATIENCE_SECONDS
        while relay.returncode is None and not self._read_report() and time.monotonic() < deadline:
            time.sleep(SECONDS_BETWEEN_LOOKS)

    def stop(self) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while self.is_running():
            if time.monotonic() > deadline:
                raise Refusal(f"The relay for analysts did not stop in time.\nSee {self.log}.")
            if report := self._read_report():
                with suppress(OSError):  # it has just ended
                    os.kill(report.pid, signal.SIGTERM)
            time.sleep(SECONDS_BETWEEN_LOOKS)
        self._report.unlink(missing_ok=True)

    def trouble(self) -> str | None:
        """Why analysts cannot connect, if they cannot."""
        if self.is_running() and (report := self._read_report()):
            return report.trouble
        return f"their relay is not running (see {self.log})"

    def report(self, trouble: str | None) -> None:
        """For the relay to call."""
        if (report := _Report(os.getpid(), trouble)) != self._read_report():
            replace_text(self._report, json.dumps(asdict(report)))

    def _read_report(self) -> _Report | None:
        try:
            return _Report(**json.loads(self._report.read_bytes()))
        except (OSError, ValueError):
            return None

    def is_running(self) -> bool:
        return self.folder.exists() and system.is_turn_taken(self.folder)


def shares_of(server: LocalServer) -> list[Share]:
    shares = (Share(server, folder.name) for folder in server.folder.glob("shared/*"))
    return [share for share in shares if share.exists()]


def replace_text(file: Path, text: str, mode: int = 0o600) -> None:
    """No reader sees half of it."""
    draft = file.with_name(f"{file.name}.new")
    draft.unlink(missing_ok=True)
    draft.touch(mode=0o600, exist_ok=False)
    draft.write_text(text, encoding="utf-8")
    draft.chmod(mode)
    draft.replace(file)
