"""Start and end a browser's session."""

from fastapi import APIRouter, HTTPException, Response

from planner.db.access.tokens import SESSION_LASTS
from planner.use_cases.operating import access
from planner.web.guard import SESSION_COOKIE, GuardedRoute, open_to
from planner.web.visit import TheVisit, Typed, Visit

open_router = APIRouter()
router = APIRouter(route_class=GuardedRoute)


@open_router.get("/sign-in")
def sign_in_page(visit: TheVisit, code: str | None = None) -> Response:
    if code is None:
        return visit.page("sign_in", then="/")
    if visit.site.link.redeem(code):
        return _enter(visit, access.terminal_user(visit.site.database), "/")
    if access.user_of_session(visit.site.database, visit.request.cookies.get(SESSION_COOKIE, "")):
        return visit.redirect("/")
    error = "That link has been used, or is from an earlier start.\nSign in with a token."
    return _refuse(visit, error, "/")


@open_router.post("/sign-in")
def sign_in(visit: TheVisit, typed: Typed) -> Response:
    # There is no session yet for a form to prove, so the browser's word on its origin stands in.
    if visit.request.headers.get("sec-fetch-site", "same-origin") != "same-origin":
        raise HTTPException(403, "That form is from another site.\nOpen the planner, and sign in.")
    then = typed.get("then", "/")
    if user := access.user_of_token(visit.site.database, typed.get("token", "")):
        return _enter(visit, user, then)
    return _refuse(visit, "That token is not known.\nIt may be incomplete, or revoked.", then)


@router.post("/sign-out")
@open_to("viewer")
def sign_out(visit: TheVisit) -> Response:
    access.end_session(visit.site.database, visit.request.cookies.get(SESSION_COOKIE, ""))
    response = visit.redirect("/sign-in", "You are signed out.")
    response.delete_cookie(SESSION_COOKIE)
    return response


def _enter(visit: Visit, user: access.User, then: str) -> Response:
    response, session = visit.redirect(then), access.start_session(visit.site.database, user)
    visit.set_cookie(response, SESSION_COOKIE, session, SESSION_LASTS.total_seconds())
    return response


def _refuse(visit: Visit, error: str, then: str) -> Response:
    response = visit.page("sign_in", status=401, error=error, then=then)
    response.headers["WWW-Authenticate"] = "Bearer"
    return response
