"""A person changes their own password."""

from fastapi import APIRouter, Response

from planner.errors import Refusal
from planner.use_cases.operating.access import User
from planner.use_cases.people import signing_in
from planner.use_cases.people.passwords import Unfit
from planner.web.guard import BROWSER_COOKIE, GuardedRoute, TheUser, open_to
from planner.web.pages.sign_in import enter_as_person
from planner.web.visit import TheVisit, Verbatim

router = APIRouter(route_class=GuardedRoute, prefix="/account")

NOT_CURRENT = (
    "That is not your current password. Nothing was changed.\n"
    "Try again, or ask an admin for a link to choose a new one."
)


@router.get("")
def account_page(visit: TheVisit, user: TheUser) -> Response:
    _check_is_person(user)
    return visit.page("account")


@router.post("")
@open_to("viewer")
def change_password(visit: TheVisit, user: TheUser, typed: Verbatim) -> Response:
    _check_is_person(user)
    current, new, again = (typed.get(name, "") for name in ("current", "password", "again"))
    browser = visit.request.cookies.get(BROWSER_COOKIE, "")
    try:
        entry = signing_in.change_password(
            visit.site.database, user.name, current, new, again, browser
        )
    except signing_in.WrongPassword:
        return visit.page("account", 422, error=NOT_CURRENT)
    except Unfit as refusal:
        return visit.page("account", 422, error=str(refusal))
    said = "Your password is changed, and you are signed out everywhere else."
    return enter_as_person(visit, entry, "/", said)


def _check_is_person(user: User) -> None:
    if not user.is_person:
        raise Refusal(
            f'"{user.name}" is a token, and has no password.\nAsk an admin to invite you.'
        )
