"""What all requests and answers of the API have in common."""

import re
from datetime import date
from typing import TYPE_CHECKING, Annotated, Any, Generic, Literal, TypeVar
from urllib.parse import urlencode

from fastapi import Request
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from planner.planning.actions.registry import ACTIONS, ALERTS
from planner.web import limits

Row = TypeVar("Row")

LARGEST_ID = 2**31 - 1
REFUSALS = {
    400: "The body cannot be read.",
    401: "The token is missing, wrong or revoked.",
    403: "The token's role is too low, or it may not manage access.",
    404: "There is no such thing.",
    409: "What the request rests on has changed, such as the plan or the order.",
    422: "The request was refused, and changed nothing.",
    429: "Too much work is waiting already.",
    503: "The database is not available. Try again later.",
}


def _written_out(given: Any) -> Any:
    """Left to itself, pydantic would take a number for seconds since 1970."""
    if not (
        isinstance(given, date)
        or (isinstance(given, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", given))
    ):
        raise ValueError("write a date as YYYY-MM-DD")
    return given


Day = Annotated[
    date, Field(ge=date(1900, 1, 1), le=date(2199, 12, 31)), BeforeValidator(_written_out)
]
if TYPE_CHECKING:
    Action = str
    AlertKind = str
else:
    Action = Literal[*ACTIONS]
    AlertKind = Literal[*ALERTS]
Code = Annotated[str, Field(min_length=1, max_length=255)]
Text = Annotated[str, Field(max_length=10_000)]
Number = Annotated[float, Field(strict=True, ge=-1e12, le=1e12)]
Amount = Annotated[float, Field(strict=True, ge=0, le=1e12)]


class Given(BaseModel):
    """A misspelt name is refused: ignored, it would look as if it had had an effect."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Paging(Given):
    limit: int = Field(limits.USUAL_PAGE_ROWS, ge=1, le=limits.MOST_PAGE_ROWS)
    cursor: str = Field("0", pattern=r"^[0-9]{1,10}$", description="Set by `next`.")

    @property
    def place(self) -> int:
        return min(int(self.cursor), LARGEST_ID)


class Page(BaseModel, Generic[Row]):
    items: list[Row]
    next: str | None = Field(description="The path and query of the next page. Null on the last.")


class Refused(BaseModel):
    detail: str = Field(description="The place, the cause and the remedy, in words.")


def refusals(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """For the OpenAPI document."""
    return {status: {"model": Refused, "description": REFUSALS[status]} for status in statuses}


def next_page(request: Request, cursor: object) -> str:
    kept = [pair for pair in request.query_params.multi_items() if pair[0] != "cursor"]
    return f"{request.url.path}?{urlencode([*kept, ('cursor', str(cursor))])}"
