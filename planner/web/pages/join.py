"""Where a one-time link leads. Only choosing a password uses it up.

The link's secret follows a `#`, so the first request lacks it. The page then sends it in a form.
"""

from fastapi import APIRouter, Depends, Response

from planner.errors import NotFound
from planner.use_cases.people import signing_in
from planner.use_cases.people.passwords import Unfit
from planner.web.guard import from_own_page
from planner.web.pages.sign_in import enter_as_person
from planner.web.visit import TheVisit, Typed, Verbatim, Visit

open_router = APIRouter(prefix="/join")


@open_router.get("")
def link_page(visit: TheVisit) -> Response:
    return visit.page("open_link")


@open_router.post("/open", dependencies=[Depends(from_own_page)])
def open_link(visit: TheVisit, typed: Typed) -> Response:
    _, _, secret = typed.get("link", "").rpartition("#")
    return _password_form(visit, secret)


@open_router.post("/password", dependencies=[Depends(from_own_page)])
def choose_password(visit: TheVisit, typed: Verbatim) -> Response:
    secret, password, again = (typed.get(name, "") for name in ("secret", "password", "again"))
    try:
        entry = signing_in.choose_password(visit.site.database, secret, password, again)
    except (NotFound, Unfit) as refusal:
        return _password_form(visit, secret, error=str(refusal))
    return enter_as_person(visit, entry, "/", "Your password is set, and you are signed in.")


def _password_form(visit: Visit, secret: str, error: str | None = None) -> Response:
    try:
        person = signing_in.person_of_link(visit.site.database, secret)
    except NotFound as refusal:
        return visit.page("sign_in", 404, error=str(refusal), then="/", name="")
    status = 422 if error else 200
    return visit.page("choose_password", status, person=person, secret=secret, error=error)
