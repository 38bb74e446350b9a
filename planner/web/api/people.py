"""/people: invite them, change their role, reset their password, and revoke their access."""

from datetime import datetime
from typing import Annotated, Literal

from fastapi import APIRouter, Path, Request
from pydantic import BaseModel, ConfigDict, Field

from planner.db.access.people import State
from planner.use_cases.people import manage
from planner.web.api.shapes import LARGEST_ID, Code, Given, Page, refusals
from planner.web.guard import AccessRoute
from planner.web.site import TheSite

router = APIRouter(route_class=AccessRoute, prefix="/people", tags=["people"])

Role = Literal["viewer", "buyer", "admin"]
PersonId = Annotated[int, Path(ge=1, le=LARGEST_ID)]


class Person(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    id: int
    name: str
    role: Role
    state: State = Field(description="Only the active can sign in.")
    invited_by: str | None
    invited_at: datetime
    signed_in_at: datetime | None = Field(description="The last time, with their present password.")
    link_expires_at: datetime | None = Field(description="Null unless they have a link that works.")


class PersonWithLink(Person):
    link: str = Field(description="Send it to them alone. It cannot be had again.")


class Invitation(Given):
    name: Code
    role: Role = "viewer"


class NewRole(Given):
    role: Role


@router.get("")
def get_people(site: TheSite) -> Page[Person]:
    """Everyone, the revoked too, by name."""
    everyone = manage.list_people(site.database, site.config)
    return Page(items=[Person.model_validate(each) for each in everyone], next=None)


@router.post("")
def invite_person(request: Request, site: TheSite, new: Invitation) -> PersonWithLink:
    """Add a person, and make the link by which they choose their password."""
    return _with_link(request, manage.invite(site.database, new.name, new.role))


@router.post("/{id}/role", responses=refusals(409))
def change_role(site: TheSite, id: PersonId, new: NewRole) -> Person:
    """Give them another role. The last admin keeps theirs."""
    return Person.model_validate(manage.change_role(site.database, id, new.role))


@router.post("/{id}/reset", responses=refusals(409))
def reset_password(request: Request, site: TheSite, id: PersonId) -> PersonWithLink:
    """End their password, sessions and link, and make a new link."""
    return _with_link(request, manage.reset(site.database, id))


@router.post("/{id}/revoke", responses=refusals(409))
def revoke_person(site: TheSite, id: PersonId) -> Person:
    """End their access at once. The last admin keeps theirs."""
    return Person.model_validate(manage.revoke(site.database, id))


@router.post("/{id}/restore", responses=refusals(409))
def restore_person(request: Request, site: TheSite, id: PersonId) -> PersonWithLink:
    """Let a revoked person in again, by a new link."""
    return _with_link(request, manage.restore(site.database, id))


@router.delete("/{id}", responses=refusals(409))
def remove_person(site: TheSite, id: PersonId) -> Person:
    """Take a revoked person off the list."""
    return Person.model_validate(manage.remove(site.database, id))


def _with_link(request: Request, link: manage.Link) -> PersonWithLink:
    return PersonWithLink(**link.person._asdict(), link=link.at(str(request.base_url)))
