"""Files that wait between their preview and their import."""

import secrets
import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path
from threading import Lock
from typing import BinaryIO

from planner.errors import NotFound, Refusal
from planner.use_cases.loading.import_data import ImportOptions
from planner.use_cases.loading.preview_file import Preview
from planner.web.jobs import Job

MOST_KEPT = 10


@dataclass
class Upload:
    id: str
    path: Path
    kind: str | None
    """None until the user has chosen one, or acted on the one that was suggested."""
    options: ImportOptions
    job: Job | None = None
    """Its latest preview, or its import."""
    stores: bool = False
    """Whether that is the import."""

    @property
    def preview(self) -> Preview | None:
        return self.job.result if self.job and not self.stores else None

    @property
    def read_as(self) -> str | None:
        """The kind that was chosen, or else the one that the preview took."""
        return self.preview.kind if self.preview else self.kind

    @property
    def error(self) -> str | None:
        if self.preview:
            return self.preview.refusal
        return self.job.error if self.job else "The file was not read."

    @property
    def is_taken(self) -> bool:
        """Whether it is imported, or being imported."""
        return self.stores and not (self.job and self.job.error)

    def free_if_imported(self) -> None:
        if self.is_taken:
            self.path.unlink(missing_ok=True)


class Uploads:
    """A private folder, which goes when the service stops."""

    def __init__(self) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="planner-uploads-")
        self._turn = Lock()
        self._kept: dict[str, Upload] = {}

    def keep(self, content: BinaryIO, name: str, kind: str | None) -> Upload:
        """The file's own name is only shown. It never becomes part of a path."""
        upload_id = secrets.token_hex(8)
        upload = Upload(
            upload_id, Path(self._folder.name, upload_id), kind, ImportOptions(name=name)
        )
        try:
            # Some systems clear out temporary folders that have lain idle for days.
            upload.path.parent.mkdir(mode=0o700, exist_ok=True)
            with upload.path.open("xb") as file:
                shutil.copyfileobj(content, file)
        except OSError as error:
            upload.path.unlink(missing_ok=True)
            raise Refusal(
                f"Cannot keep {name} in {tempfile.gettempdir()}: {error.strerror}.\n"
                "Free some space there, or set TMPDIR to another folder."
            ) from None
        with self._turn:
            idle = [each for each in self._kept.values() if each.job and each.job.finished]
            for old in idle[: 1 - MOST_KEPT]:
                self._kept.pop(old.id).path.unlink(missing_ok=True)
            self._kept[upload_id] = upload
        return upload

    def get(self, upload_id: str) -> Upload:
        if not (upload := self._kept.get(upload_id)):
            raise NotFound("That upload is no longer kept.\nUpload the file again.")
        return upload

    def close(self) -> None:
        self._folder.cleanup()
