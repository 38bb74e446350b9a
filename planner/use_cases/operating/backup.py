"""Write everything to one file, and bring it back."""

import os
import tempfile
import zlib
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from pydantic import ValidationError

from planner.db.connections.locks import Lock, take_turn
from planner.db.copying.bulk import Progress, no_progress
from planner.db.database import Database
from planner.db.upkeep import archive, migrate, restoring
from planner.errors import Refusal


def back_up(database: Database, path: Path, progress: Progress = no_progress) -> None:
    """One snapshot, while work goes on. An earlier file is replaced only by a complete one."""
    if path.exists() and not path.is_file():
        raise Refusal(f"{path} is not a plain file.\nGive the name of a file to write.")
    try:
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=f".{path.name}.") as private:
            draft = Path(private, "draft")
            draft.touch(mode=0o600)  # it holds the channels' secrets
            with draft.open("wb") as file, database.snapshot() as connection:
                archive.write_archive(connection, file, progress)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
    except OSError as error:
        raise Refusal(
            f"Cannot write {path}: {error.strerror}. No backup was made.\n"
            "Give a file in a folder that you can write to, with enough free space."
        ) from None


def restore(
    database: Database, path: Path, *, overwrite: bool = False, progress: Progress = no_progress
) -> None:
    """All or nothing."""
    try:
        with ZipFile(path) as backup, database.rebuilding() as connection:
            if backup.testzip():
                raise BadZipFile
            if archive.read_manifest(backup).revision not in migrate.revisions():
                raise Refusal(
                    f"{path} was written by a newer release of planner. Nothing was changed.\n"
                    "Install that release, and restore it there."
                )
            take_turn(connection, Lock.RUN)
            take_turn(connection, Lock.LOAD)
            if not overwrite and restoring.has_data(connection):
                raise Refusal(
                    "The database already holds data, which a restore would replace. "
                    "Nothing was changed.\nRestore into an empty one, or pass --overwrite."
                )
            restoring.load(connection, backup, progress)
    except OSError as error:
        raise Refusal(f"Cannot read {path}: {error.strerror}.\nCheck the name.") from None
    except (BadZipFile, EOFError, KeyError, NotImplementedError, ValidationError, zlib.error):
        raise Refusal(
            f"{path} is damaged, or is not a backup. Nothing was changed.\n"
            "Give a file that `planner db backup` wrote."
        ) from None
