"""Show how a file would be imported, as the kind that it is said or seems to be."""

from dataclasses import dataclass, replace
from pathlib import Path

from planner.config import Config
from planner.db.catalogue.layouts import read_layouts
from planner.db.copying.bulk import Progress, no_progress
from planner.db.database import Database
from planner.errors import Refusal
from planner.importing.suggesting import suggested_kind
from planner.use_cases.loading.import_data import ImportOptions, ImportSummary, import_file

COMMONEST_KIND = "demand"


@dataclass(frozen=True)
class Preview:
    kind: str
    is_suggested: bool
    """Whether the file's header has shown the kind."""
    summary: ImportSummary | None = None
    refusal: str | None = None


def preview_file(
    database: Database,
    config: Config,
    kind: str | None,
    path: Path,
    options: ImportOptions,
    progress: Progress = no_progress,
) -> Preview:
    """A refusal is a part of the answer, since the kind that was tried may be its cause."""
    suggested = None
    if not kind:
        with database.connect() as connection:
            layouts = read_layouts(connection)
        suggested = suggested_kind(path, options, layouts)
    preview = Preview(kind or suggested or COMMONEST_KIND, is_suggested=bool(suggested))
    dry_run = replace(options, dry_run=True)
    try:
        summary = import_file(database, config, preview.kind, path, dry_run, progress)
    except Refusal as refusal:
        return replace(preview, refusal=str(refusal))
    return replace(preview, summary=summary)
