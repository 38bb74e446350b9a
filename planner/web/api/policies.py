"""GET and POST /policies."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request
from pydantic import BaseModel, Field, model_validator

from planner.planning.settings.definitions import Settings
from planner.planning.settings.scope import Scope
from planner.use_cases.planning.policies import change_policies, list_policies
from planner.web import limits
from planner.web.api.shapes import Code, Given, Page, Paging, next_page
from planner.web.guard import GuardedRoute
from planner.web.site import TheSite

router = APIRouter(route_class=GuardedRoute, prefix="/policies", tags=["policies"])


class Policy(Settings):
    """A scope and its settings. With no scope it is global, and a null setting is inherited."""

    sku: Code | None = None
    location: Code | None = None
    category: Code | None = None
    supplier: Code | None = None
    abc: Literal["A", "B", "C"] | None = None

    @model_validator(mode="before")
    @classmethod
    def _no_flags(cls, given: Any) -> Any:
        if isinstance(given, dict) and any(isinstance(value, bool) for value in given.values()):
            raise ValueError("no setting is true or false; null unsets one")
        return given


class Policies(Given):
    items: list[Policy] = Field(min_length=1, max_length=limits.POLICY_ROWS)


class PoliciesStored(BaseModel):
    rows: int
    notes: list[str]


@router.get("", response_model=Page[Policy])
def get_policies(request: Request, site: TheSite, query: Annotated[Paging, Query()]) -> object:
    """One row for each scope that has settings."""
    found, end = list_policies(site.database, Scope()).records(), query.place + query.limit
    more = next_page(request, end) if end < len(found) else None
    return {"items": found[query.place : end], "next": more}


@router.post("")
def write_policies(batch: Policies, site: TheSite) -> PoliciesStored:
    """Set the fields that are given, unset those given as null, and keep the others."""
    changes = [policy.model_dump(exclude_unset=True) for policy in batch.items]
    return PoliciesStored(rows=len(changes), notes=change_policies(site.database, changes))
