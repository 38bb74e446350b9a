"""Whatever goes wrong, as JSON for programs and as a page for people."""

import json
from collections.abc import Mapping
from http import HTTPStatus

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from planner.errors import Conflict, DatabaseUnavailable, NotFound, Refusal
from planner.use_cases.people.passwords import TooSoon
from planner.web.headers import SAFETY
from planner.web.jobs import Busy
from planner.web.visit import Visit

FOR_PROGRAMS = ("/api/", "/metrics", "/readyz", "/openapi.json")
STATUSES = {NotFound: 404, Conflict: 409, Busy: 429, TooSoon: 429, DatabaseUnavailable: 503}
FAULTS_TOLD = 5
UNEXPECTED = "The request failed unexpectedly.\nThe log of `planner serve` has the cause."


def answer_errors(app: FastAPI) -> None:
    @app.exception_handler(Refusal)
    def refused(request: Request, refusal: Refusal) -> Response:
        status = next((code for kind, code in STATUSES.items() if isinstance(refusal, kind)), 422)
        if status == 503 and not hasattr(request.state, "user"):
            # The full message names the database, which is nothing for a stranger to learn.
            return _answer(request, status, "The database is not available.\nTry again shortly.")
        return _answer(request, status, str(refusal))

    @app.exception_handler(RequestValidationError)
    def malformed(request: Request, error: RequestValidationError) -> Response:
        faults = [f"{_place(fault['loc'])}: {fault['msg']}." for fault in error.errors()]
        if more := faults[FAULTS_TOLD:]:
            faults[FAULTS_TOLD:] = [f"And {len(more):,} more."]
        remedy = "Nothing was changed. Correct that, and try again."
        return _answer(request, 422, "\n".join([*faults, remedy]))

    @app.exception_handler(HTTPException)
    def turned_away(request: Request, error: HTTPException) -> Response:
        return _answer(request, error.status_code, error.detail, error.headers)

    @app.exception_handler(Exception)
    def broken(request: Request, error: Exception) -> Response:
        return _answer(request, 500, UNEXPECTED, SAFETY)  # this answer passes no middleware


def _answer(
    request: Request, status: int, message: str, headers: Mapping[str, str] | None = None
) -> Response:
    if request.url.path.startswith(FOR_PROGRAMS):
        # Escaped, since the message may quote input that is not valid Unicode.
        response = Response(json.dumps({"detail": message}), status, media_type="application/json")
    elif status == 401:
        wanted = Visit(request).here if request.method == "GET" else "/"
        response = Visit(request).page("sign_in", status=status, then=wanted, name="")
    else:
        title = HTTPStatus(status).phrase.capitalize() if status != 422 else "That cannot be done"
        response = Visit(request).page("refused", status=status, title=title, message=message)
    response.headers.update(headers or {})
    return response


def _place(path: tuple[str | int, ...]) -> str:
    """As in body.items[3].quantity."""
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in path)[1:]
