"""GET /imports and /changes, and the undoing of an import."""

from datetime import datetime
from typing import Annotated, Literal

from fastapi import APIRouter, Path, Query, Request
from pydantic import BaseModel, Field

from planner.use_cases.loading.show_journal import ChangeFilter, list_changes, list_imports
from planner.use_cases.loading.undo import Touched, undo
from planner.web.api.shapes import LARGEST_ID, Given, Page, Paging, next_page, refusals
from planner.web.guard import GuardedRoute, TheUser
from planner.web.site import TheSite

router = APIRouter(route_class=GuardedRoute, tags=["journal"])


class Import(BaseModel):
    """A row of the view `imports`."""

    id: int
    imported_at: datetime
    imported_by: str
    via: str
    action: Literal["import", "removal"]
    kind: str
    file: str
    added: int
    changed: int
    unchanged: int
    removed: int
    closed: int
    skipped: int
    new_skus: int
    new_locations: int
    new_suppliers: int
    warnings: str | None
    state: Literal["stands", "undone", "final"]
    undone_at: datetime | None
    undone_by: str | None


class Change(BaseModel):
    """A row of the view `changes`."""

    id: int
    changed_at: datetime
    changed_by: str
    via: str
    import_id: int | None
    undone_import_id: int | None
    what: str
    change: Literal["added", "changed", "removed"]
    sku: str | None
    location: str | None
    supplier: str | None
    category: str | None
    abc_class: str | None
    name: str | None
    field: str
    old_value: str | None
    new_value: str | None


class ChangeQuery(Paging, ChangeFilter):
    pass


class Undoing(Given):
    keep_changes: bool = Field(default=False, description="Take back the rows untouched since.")
    dry_run: bool = False


class Undone(BaseModel):
    detail: str = Field(description="What was taken back, and what stays, in words.")


@router.get("/imports", response_model=Page[Import])
def get_imports(request: Request, site: TheSite, query: Annotated[Paging, Query()]) -> object:
    """Imports and removals, the newest first."""
    found = list_imports(site.database, site.config, query.limit + 1, before=query.place)
    items = found.records()[: query.limit]
    more = next_page(request, items[-1]["id"]) if len(found) > query.limit else None
    return {"items": items, "next": more}


@router.post("/imports/{id}/undo", responses=refusals(409))
def undo_import(
    site: TheSite, id: Annotated[int, Path(ge=1, le=LARGEST_ID)], how: Undoing | None = None
) -> Undone:
    """Take one back. If its rows were touched since, the refusal says by what."""
    try:
        undone = undo(site.database, site.config, id, **(how or Undoing()).model_dump())
    except Touched as touched:
        remedy = "Send keep_changes to take back only the other rows."
        raise Touched(touched.cause, remedy) from None
    return Undone(detail=str(undone))


@router.get("/changes", response_model=Page[Change])
def get_changes(
    request: Request, site: TheSite, user: TheUser, query: Annotated[ChangeQuery, Query()]
) -> object:
    """The fields of up to `limit` changes, the newest first.

    Only admins see those to tokens and people.
    """
    items = list_changes(
        site.database,
        site.config,
        query,
        query.limit,
        before=int(query.cursor),
        with_access=user.may_act_as("admin"),
    ).records()
    is_full = len({item["id"] for item in items}) == query.limit
    return {"items": items, "next": next_page(request, items[-1]["id"]) if is_full else None}
