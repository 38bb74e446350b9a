"""An upload: first a preview of how the file is read, and then its import."""

from dataclasses import replace
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Form, Response, UploadFile

from planner.importing.kinds import kind_called
from planner.importing.options import ONLY_FOR, PAIRS, pairs
from planner.use_cases.loading.import_data import KINDS, ImportOptions, import_file
from planner.use_cases.loading.preview_file import preview_file
from planner.use_cases.loading.show_data import list_runs
from planner.web import fields, limits
from planner.web.guard import GuardedRoute
from planner.web.site import Site
from planner.web.uploads import Upload
from planner.web.visit import TheVisit, Typed

router = APIRouter(route_class=GuardedRoute, prefix="/data/uploads")


@router.post("", max_body_size=limits.UPLOAD_BYTES + limits.REQUEST_BYTES)
def upload_file(visit: TheVisit, file: UploadFile, kind: Annotated[str, Form()] = "") -> Response:
    chosen = kind_called(kind).name if kind else None
    upload = visit.site.uploads.keep(file.file, file.filename or "the file", chosen)
    _preview(visit.site, upload, chosen, upload.options)
    return visit.redirect(f"/data/uploads/{upload.id}")


@router.get("/{upload_id}")
def upload_page(visit: TheVisit, upload_id: str) -> Response:
    upload = visit.site.uploads.get(upload_id)
    # Until there is a run, Today leads through the first files.
    start = "/data" if len(list_runs(visit.site.database, 1)) else "/"
    return visit.page(
        "upload", upload=upload, kinds=KINDS, only_for=ONLY_FOR, fields=fields, start=start
    )


@router.post("/{upload_id}/kind")
def change_kind(visit: TheVisit, upload_id: str, typed: Typed) -> Response:
    """What was said of the file's format still holds. The rest was about the other kind."""
    upload, kind = visit.site.uploads.get(upload_id), kind_called(typed.get("kind", "")).name
    if not upload.is_taken:
        said = upload.options
        kept = ImportOptions(
            name=said.name,
            encoding=said.encoding,
            date_format=said.date_format,
            decimal=said.decimal,
        )
        _preview(visit.site, upload, kind, said if kind == upload.read_as else kept)
    return visit.redirect(f"/data/uploads/{upload.id}")


@router.post("/{upload_id}/preview")
def read_again(visit: TheVisit, upload_id: str, typed: Typed) -> Response:
    upload = visit.site.uploads.get(upload_id)
    if not upload.is_taken and (kind := upload.read_as):
        _preview(visit.site, upload, kind, replace(upload.options, **_options_in(typed, kind)))
    return visit.redirect(f"/data/uploads/{upload.id}")


@router.post("/{upload_id}/import")
def import_upload(visit: TheVisit, upload_id: str, typed: Typed) -> Response:
    """Only as it was last previewed, and only once, however often the button is pressed."""
    site, upload = visit.site, visit.site.uploads.get(upload_id)
    is_latest = upload.job and upload.job.id == typed.get("preview")
    if is_latest and (preview := upload.preview) and preview.summary:
        work = partial(
            import_file,
            config=site.config,
            kind=preview.kind,
            path=upload.path,
            options=upload.options,
        )
        job = site.jobs.store("Importing", upload.id, work)
        upload.kind, upload.stores, upload.job = preview.kind, True, job
        job.outcome.add_done_callback(lambda _: upload.free_if_imported())
    return visit.redirect(f"/data/uploads/{upload.id}")


def _options_in(typed: dict[str, str], kind: str) -> dict[str, Any]:
    headers = {name: typed.get(f"column_{name}") for name in KINDS[kind].columns}
    words = filter(str.strip, typed.get("statuses", "").split(";"))
    return {
        **{name: typed.get(name) or None for name in fields.LABELS.keys() - PAIRS.keys()},
        **{name: name in typed for name in fields.TICKED},
        "columns": {name: title.strip("-") and title for name, title in headers.items() if title},
        "statuses": pairs("statuses", words),
    }


def _preview(site: Site, upload: Upload, kind: str | None, options: ImportOptions) -> None:
    work = partial(preview_file, config=site.config, kind=kind, path=upload.path, options=options)
    job = site.jobs.try_out("Reading the file", (upload.id, kind, repr(options)), work)
    upload.job, upload.kind, upload.options, upload.stores = job, kind, options, False
