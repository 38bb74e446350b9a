"""Start and end a browser's session."""

from fastapi import APIRouter, Depends, Response

from planner.db.access.cookies import BROWSER_STAYS_KNOWN, SESSION_LASTS
from planner.use_cases.operating import access
from planner.use_cases.people import signing_in
from planner.use_cases.people.passwords import TooSoon
from planner.web.guard import BROWSER_COOKIE, SESSION_COOKIE, GuardedRoute, from_own_page, open_to
from planner.web.visit import TheVisit, Verbatim, Visit

open_router = APIRouter()
router = APIRouter(route_class=GuardedRoute)


@open_router.get("/sign-in")
def sign_in_page(visit: TheVisit, code: str | None = None) -> Response:
    if code is None:
        return visit.page("sign_in", then="/", name="")
    if visit.site.link.redeem(code):
        return _enter(visit, access.session_of_terminal(visit.site.database), "/")
    if access.user_of_session(visit.site.database, visit.request.cookies.get(SESSION_COOKIE, "")):
        return visit.redirect("/")
    error = "That link has been used, or is from an earlier start.\nSign in below."
    return _refuse(visit, error, "/")


@open_router.post("/sign-in", dependencies=[Depends(from_own_page)])
def sign_in(visit: TheVisit, typed: Verbatim) -> Response:
    then = typed.get("then", "/")
    if "password" in typed:
        return _by_password(visit, typed.get("name", ""), typed["password"], then)
    if session := access.session_of_token(visit.site.database, typed.get("token", "").strip()):
        return _enter(visit, session, then)
    return _refuse(visit, "That token is not known.\nIt may be incomplete, or revoked.", then)


@router.post("/sign-out")
@open_to("viewer")
def sign_out(visit: TheVisit) -> Response:
    access.end_session(visit.site.database, visit.request.cookies.get(SESSION_COOKIE, ""))
    response = visit.redirect("/sign-in", "You are signed out.")
    response.delete_cookie(SESSION_COOKIE)
    return response


def enter_as_person(visit: Visit, entry: signing_in.Entry, then: str, said: str = "") -> Response:
    response = _enter(visit, entry.session, then, said)
    visit.set_cookie(response, BROWSER_COOKIE, entry.browser, BROWSER_STAYS_KNOWN.total_seconds())
    return response


def _by_password(visit: Visit, name: str, password: str, then: str) -> Response:
    browser = visit.request.cookies.get(BROWSER_COOKIE, "")
    try:
        entry = signing_in.sign_in(visit.site.database, name, password, browser)
    except signing_in.WrongPassword as refusal:
        return _refuse(visit, str(refusal), then, name)
    except TooSoon as refusal:
        response = visit.page("sign_in", status=429, error=str(refusal), then=then, name=name)
        response.headers["Retry-After"] = str(refusal.seconds)
        return response
    return enter_as_person(visit, entry, then)


def _enter(visit: Visit, session: str, then: str, said: str = "") -> Response:
    response = visit.redirect(then, said)
    visit.set_cookie(response, SESSION_COOKIE, session, SESSION_LASTS.total_seconds())
    return response


def _refuse(visit: Visit, error: str, then: str, name: str = "") -> Response:
    response = visit.page("sign_in", status=401, error=error, then=then, name=name)
    response.headers["WWW-Authenticate"] = "Bearer"
    return response
