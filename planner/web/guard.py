"""Who is asking, and whether they may. Settled before a large body is read."""

import hmac
from collections.abc import Callable, Coroutine
from typing import Annotated, Any, Literal, TypeVar

from fastapi import Depends, HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.datastructures import FormData
from fastapi.routing import APIRoute

from planner.db.journal.actors import Actor, acting_as
from planner.use_cases.operating.access import User, user_of_session, user_of_token
from planner.web.site import site_of

SESSION_COOKIE = "planner_session"
BROWSER_COOKIE = "planner_browser"  # outlasts the session, and lets nobody in
READING = ("GET", "HEAD")
NO_TOKEN = (
    "This needs a valid token.\n"
    "Send `Authorization: Bearer TOKEN`, with one from `planner token create`."
)
NOT_FOR_ACCESS = (
    "This token was not made to manage people and tokens. Nothing was changed.\n"
    "Sign in as an admin with a password, which `planner person invite` gives you. "
    "For a program, `planner token create` can make a token that manages access."
)

Endpoint = TypeVar("Endpoint", bound=Callable[..., Any])

_least_roles: dict[Callable[..., Any], str] = {}


def open_to(role: str) -> Callable[[Endpoint], Endpoint]:
    """Let a role below admin use a route that is not a GET."""

    def mark(endpoint: Endpoint) -> Endpoint:
        _least_roles[endpoint] = role
        return endpoint

    return mark


class GuardedRoute(APIRoute):
    """Viewers may GET. Anything else is for admins, unless it is marked `open_to` another role."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def guarded(request: Request) -> Response:
            usual = "viewer" if request.method in READING else "admin"
            await self.admit(request, _least_roles.get(self.endpoint, usual))
            via: Literal["api", "page"] = "api" if request.url.path.startswith("/api/") else "page"
            with acting_as(Actor(request.state.user.name, via)):
                return await handle(request)

        return guarded

    async def admit(self, request: Request, role: str) -> None:
        await _admit(request, role)


class AccessRoute(GuardedRoute):
    """Only for those who manage people and tokens, whatever the method."""

    async def admit(self, request: Request, role: str) -> None:
        await request.body()  # first, or a request held open would outlast its sender's access
        await _admit(request, "admin")
        if not request.state.user.manages_access:
            raise HTTPException(403, NOT_FOR_ACCESS)


def csrf_token(request: Request) -> str:
    """What a form must send back. Only a page of this session can know it."""
    session = request.cookies.get(SESSION_COOKIE, "")
    return hmac.new(session.encode(), b"csrf", "sha256").hexdigest()


async def read_form(request: Request) -> FormData:
    """A long order has several fields for each line. The size of the body is still limited."""
    return await request.form(max_fields=100_000)


async def from_own_page(request: Request) -> None:
    """With no session yet for a form to prove, the browser's word on its origin stands in."""
    if request.headers.get("sec-fetch-site", "same-origin") != "same-origin":
        raise HTTPException(403, "That form is from another site.\nOpen the planner, and sign in.")


async def _admit(request: Request, role: str) -> None:
    database = (await site_of(request)).database
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    by_token, user = scheme.lower() == "bearer", None
    if by_token:
        user = await run_in_threadpool(user_of_token, database, token.strip())
    elif session := request.cookies.get(SESSION_COOKIE):
        user = await run_in_threadpool(user_of_session, database, session)
    if not user:
        raise HTTPException(401, NO_TOKEN, {"WWW-Authenticate": "Bearer"})
    request.state.user = user
    if not user.may_act_as(role):
        remedy = (
            "Ask an admin for that role" if user.is_person else "Ask for a token with that role"
        )
        raise HTTPException(
            403,
            f'This needs the role {role}, and "{user.name}" has {user.role}. Nothing was changed.\n'
            f"{remedy}.",
        )
    # A browser sends its cookie with any site's form, but never a token.
    if not by_token and request.method not in READING:
        sent = str((await read_form(request)).get("csrf", "")).encode(errors="replace")
        if not hmac.compare_digest(sent, csrf_token(request).encode()):
            raise HTTPException(
                403,
                "That form is not from this session. Nothing was changed.\n"
                "Go back, reload the page, and try again.",
            )


async def _user(request: Request) -> User:
    user: User = request.state.user
    return user


TheUser = Annotated[User, Depends(_user)]
