"""The folders into which other systems drop files, and those that the files then move to."""

import itertools
import os
import shutil
import stat
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from planner.presenting.words import one_line
from planner.system import being_written

DONE, FAILED = "done", "failed"
REASON_ENDING = ".reason.txt"
FLAGS_FILE = "import-flags.txt"  # for the files in its folder, and in the folders below
# What browsers, office programs and file transfers call a file until it is complete.
UNFINISHED_STARTS = (".", "~$")
UNFINISHED_ENDINGS = (".tmp", ".part", ".partial", ".filepart", ".crdownload")


@dataclass(frozen=True)
class Drop:
    """A file as it was when it was found."""

    path: Path
    name: str
    """Its path within the inbox, fit to be shown."""
    kind: str
    source: str | None
    size: int
    modified: float

    def is_unchanged(self) -> bool:
        with suppress(FileNotFoundError):
            now = self.path.stat()
            return (now.st_size, now.st_mtime) == (self.size, self.modified)
        return False


@dataclass(frozen=True)
class Inbox:
    root: Path
    kinds: Sequence[str]

    def create_folders(self) -> None:
        for name in (*self.kinds, DONE, FAILED):
            (self.root / name).mkdir(parents=True, exist_ok=True)

    def drops(self) -> list[Drop]:
        """Kind by kind, and oldest first, so that a later file replaces an earlier one."""
        found = []
        for kind in self.kinds:
            own = []
            for path, status in _files_below(self.root / kind):
                if path.name == FLAGS_FILE:
                    continue
                folders = path.relative_to(self.root / kind).parts[:-1]
                source = folders[0] if folders and kind == "demand" else None
                own.append(
                    Drop(path, self._name(path), kind, source, status.st_size, status.st_mtime)
                )
            found += sorted(own, key=lambda drop: (drop.modified, drop.path))
        return found

    def flags_files(self, drop: Drop) -> list[Path]:
        """Those that apply to it, from its kind's folder inwards."""
        folders = reversed(drop.path.relative_to(self.root).parents[:-1])
        files = (self.root / folder / FLAGS_FILE for folder in folders)
        return [file for file in files if file.is_file() and not file.is_symlink()]

    def failures(self) -> list[str]:
        files = _files_below(self.root / FAILED)
        return sorted(
            self._name(path) for path, _ in files if not path.name.endswith(REASON_ENDING)
        )

    def strays(self) -> list[str]:
        """Files outside the folder of any kind, which will never be imported."""
        known = (*self.kinds, DONE, FAILED)
        return sorted(self._name(path) for path, _ in _files_below(self.root, skipping=known))

    def file_away(self, drop: Drop, reason: str | None = None) -> None:
        """Move a file to done/ or, with a reason, to failed/. Nothing there is overwritten."""
        wanted = self.root / (FAILED if reason else DONE) / drop.path.relative_to(self.root)
        wanted.parent.mkdir(parents=True, exist_ok=True)
        stem, dot, ending = wanted.name.partition(".")
        others = (wanted.with_name(f"{stem}-{n}{dot}{ending}") for n in itertools.count(2))
        target = next(path for path in itertools.chain([wanted], others) if not path.exists())
        if reason:
            Path(f"{target}{REASON_ENDING}").write_text(f"{reason}\n", encoding="utf-8")
        shutil.move(drop.path, target)

    def _name(self, path: Path) -> str:
        return one_line(shown(path.relative_to(self.root).as_posix()))


def shown(text: str) -> str:
    """Text that quotes a file's name, which may hold any bytes at all."""
    return "\n".join(map(one_line, text.encode(errors="replace").decode().split("\n")))


def finished(drops: Sequence[Drop], quiet_seconds: float) -> list[Drop]:
    """Those that nobody is still writing. A file that has just arrived is given time to show it."""
    youngest = max((drop.modified for drop in drops), default=0)
    time.sleep(min(max(youngest + quiet_seconds - time.time(), 0), quiet_seconds))
    held = being_written([drop.path for drop in drops])
    return [drop for drop in drops if drop.is_unchanged() and drop.path not in held]


def _files_below(
    folder: Path, skipping: Sequence[str] = ()
) -> Iterator[tuple[Path, os.stat_result]]:
    for path in folder.iterdir() if folder.exists() else ():
        name = path.name
        if name in skipping or name.startswith(UNFINISHED_STARTS):
            continue
        with suppress(FileNotFoundError):
            status = path.lstat()  # links are not followed: they could lead to any file at all
            if stat.S_ISDIR(status.st_mode):
                yield from _files_below(path)
            elif stat.S_ISREG(status.st_mode) and not name.lower().endswith(UNFINISHED_ENDINGS):
                yield path, status
