"""Who may come in: people and tokens, and what has been changed about them."""

from typing import Annotated
from urllib.parse import urlsplit

from fastapi import APIRouter, Path, Response

from planner.errors import DatabaseUnavailable, Refusal
from planner.use_cases.loading.show_journal import access_changes
from planner.use_cases.operating import access
from planner.use_cases.people import manage
from planner.web.guard import AccessRoute, TheUser
from planner.web.pages.typed import LARGEST_ID
from planner.web.visit import TheVisit, Typed, Visit

router = APIRouter(route_class=AccessRoute, prefix="/people")

CHANGES_SHOWN = 10
THIS_MACHINE = ("127.0.0.1", "::1", "localhost")

PersonId = Annotated[int, Path(ge=1, le=LARGEST_ID)]


@router.get("")
def people_page(visit: TheVisit) -> Response:
    return _people_page(visit)


@router.post("")
def invite(visit: TheVisit, typed: Typed) -> Response:
    try:
        link = manage.invite(visit.site.database, typed.get("name", ""), typed.get("role", ""))
    except DatabaseUnavailable:
        raise
    except Refusal as refusal:
        return _people_page(visit, typed, str(refusal))
    return _link_page(visit, link)


@router.post("/tokens")
def create_token(visit: TheVisit, typed: Typed) -> Response:
    name, role = typed.get("name", ""), typed.get("role", "")
    secret = access.create_token(visit.site.database, name, role)
    return visit.page("new_token", name=name, role=role, secret=secret)


@router.post("/tokens/revoke")
def revoke_token(visit: TheVisit, typed: Typed) -> Response:
    name = typed.get("name", "")
    if "sure" not in typed:
        return visit.page("revoke_token", name=name)
    access.revoke_token(visit.site.database, name)
    return visit.redirect("/people", f'Revoked the token "{name}".')


@router.get("/{id}")
def person_page(visit: TheVisit, id: PersonId) -> Response:
    return visit.page("person", person=manage.find_person(visit.site.database, id))


@router.post("/{id}/role")
def change_role(visit: TheVisit, user: TheUser, id: PersonId, typed: Typed) -> Response:
    person = manage.change_role(visit.site.database, id, typed.get("role", ""))
    then = "/" if person.name == user.name else "/people"
    return visit.redirect(then, f'"{person.name}" now has the role {person.role}.')


@router.post("/{id}/reset")
def reset(visit: TheVisit, id: PersonId) -> Response:
    return _link_page(visit, manage.reset(visit.site.database, id))


@router.post("/{id}/revoke")
def revoke(visit: TheVisit, id: PersonId) -> Response:
    person = manage.revoke(visit.site.database, id)
    return visit.redirect("/people", f'"{person.name}" can no longer sign in.')


@router.post("/{id}/restore")
def restore(visit: TheVisit, id: PersonId) -> Response:
    return _link_page(visit, manage.restore(visit.site.database, id))


@router.post("/{id}/remove")
def remove(visit: TheVisit, id: PersonId) -> Response:
    person = manage.remove(visit.site.database, id)
    return visit.redirect("/people", f'"{person.name}" is off the list.')


def _people_page(
    visit: Visit, typed: dict[str, str] | None = None, error: str | None = None
) -> Response:
    database, config = visit.site.database, visit.site.config
    return visit.page(
        "people",
        422 if error else 200,
        people=manage.list_people(database, config),
        tokens=access.list_tokens(database).records(),
        changes=access_changes(database, CHANGES_SHOWN).records(),
        typed=typed or {},
        error=error,
    )


def _link_page(visit: Visit, link: manage.Link) -> Response:
    """The form's own answer, since a redirect would have to carry the secret."""
    is_local = urlsplit(visit.origin).hostname in THIS_MACHINE
    return visit.page("new_link", link=link, address=link.at(visit.origin), is_local=is_local)
