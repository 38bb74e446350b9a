"""A browser's request, and the ways to answer it."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime
from decimal import Decimal
from math import ceil
from typing import Annotated, Any
from urllib.parse import quote, unquote, urlencode

import jinja2
from fastapi import Depends, Query, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from planner.db.journal.entries import LastChange
from planner.importing.kinds import KINDS
from planner.lazy import cached_property
from planner.planning.actions.registry import ACTIONS
from planner.planning.settings.definitions import CHOICES
from planner.presenting.late_warning import is_of_late_orders
from planner.presenting.rows import as_text
from planner.presenting.words import count, figure, in_packs, money, percent
from planner.purchasing.buy_list import (
    faster_in_words,
    linked_in_words,
    on_order_of,
    spare_in_words,
)
from planner.purchasing.order import Source
from planner.use_cases.buying.settle_checks import oldest_to_take_back
from planner.use_cases.loading.show_journal import change_after_plan
from planner.use_cases.operating.access import ROLES, TERMINAL, User
from planner.use_cases.operating.preferences import preferences
from planner.use_cases.people import passwords
from planner.web import limits
from planner.web.guard import csrf_token, read_form
from planner.web.site import Site
from planner.web.wording import for_pages

SAID_COOKIE = "planner_said"  # carries a confirmation across the redirect that follows a form
LONGEST_SAID = 400
MISSING = "\N{EN DASH}"

PageNumber = Annotated[int, Query(ge=1, le=1_000_000)]


def url(path: str, **query: Any) -> str:
    """Codes go in the query, where any character of theirs is safe."""
    given = {name: value for name, value in query.items() if value is not None}
    return f"{path}?{urlencode(given)}" if given else path


def local(address: str) -> str:
    """The address if it is on this site, so that no link can use us to lead elsewhere."""
    is_local = address.startswith("/") and not address.startswith(("//", "/\\"))
    return address if is_local and address.isprintable() else "/"


def page_count(rows: int, rows_on_a_page: int) -> int:
    return max(ceil(rows / rows_on_a_page), 1)


def _figure(value: float | Decimal | None) -> str:
    return MISSING if value is None else figure(value)


def _fixed(value: float | Decimal | None, decimals: int = 2) -> str:
    return MISSING if value is None else f"{value:,.{decimals}f}"


def _share(value: float | None, decimals: int = 1) -> str:
    return MISSING if value is None else f"{value:.{decimals}%}"


templates = jinja2.Environment(
    loader=jinja2.PackageLoader("planner.web"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
templates.globals.update(
    url=url,
    money=money,
    Source=Source,
    in_packs=in_packs,
    faster_in_words=faster_in_words,
    linked_in_words=linked_in_words,
    on_order_of=on_order_of,
    spare_in_words=spare_in_words,
    oldest_to_take_back=oldest_to_take_back,
    is_of_late_orders=is_of_late_orders,
    limits=limits,
    ROLES=ROLES,
    TERMINAL=TERMINAL,
    SHORTEST_PASSWORD=passwords.SHORTEST,
    MISSING=MISSING,
    ACTIONS=ACTIONS,
    CHOICES=CHOICES,
    KIND_NAMES={name: kind.title for name, kind in KINDS.items()},
    NUMBER_COLUMNS={f.name for kind in KINDS.values() for f in kind.fields if f.type == "number"},
)
templates.filters.update(
    figure=_figure,
    fixed=_fixed,
    share=_share,
    percent=percent,
    counted=count,
    exact=as_text,
    for_pages=for_pages,
)


@dataclass(frozen=True)
class Visit:
    request: Request

    @property
    def site(self) -> Site:
        site: Site = self.request.app.state.site
        return site

    @property
    def user(self) -> User | None:
        return getattr(self.request.state, "user", None)

    @property
    def csrf(self) -> str:
        return csrf_token(self.request)

    @property
    def here(self) -> str:
        return self.here_with()

    @property
    def origin(self) -> str:
        """This site as a form's sender reaches it. A proxy may give us a host name of its own."""
        sent = self.request.headers.get("origin", "")
        return sent if sent.startswith(("http://", "https://")) else str(self.request.base_url)

    def here_with(self, **changes: Any) -> str:
        """This page's address with some of its query changed. None leaves a name out."""
        query = {**self.request.query_params, **changes}
        given = {name: value for name, value in query.items() if value is not None}
        return self.request.url.path + (f"?{urlencode(given)}" if given else "")

    def may_act_as(self, role: str) -> bool:
        return self.user is not None and self.user.may_act_as(role)

    @cached_property
    def currency(self) -> str:
        return preferences(self.site.database).currency

    @cached_property
    def change_after_plan(self) -> LastChange | None:
        return change_after_plan(self.site.database)

    def money(self, amount: float | Decimal | None, decimals: int = 2) -> str:
        return MISSING if amount is None else money(amount, self.currency, decimals)

    def today(self) -> date:
        return self.site.config.today()

    def now(self) -> datetime:
        return datetime.now(UTC)

    def when(self, moment: datetime | str) -> str:
        """The journal has its times as text."""
        if isinstance(moment, str):
            moment = datetime.fromisoformat(moment)
        return f"{moment.astimezone(self.site.config.timezone):%Y-%m-%d %H:%M}"

    def page(self, template: str, status: int = 200, **context: Any) -> Response:
        said = unquote(self.request.cookies.get(SAID_COOKIE, ""))
        shown: Mapping[str, Any] = {"visit": self, "said": said, "error": None} | context
        html = templates.get_template(f"{template}.html").render(shown)
        response = HTMLResponse(html.encode(errors="replace"), status)
        if said:
            response.delete_cookie(SAID_COOKIE)
        return response

    def redirect(self, address: str, said: str = "") -> Response:
        response = RedirectResponse(local(address), 303)
        if said:
            self.set_cookie(response, SAID_COOKIE, quote(said[:LONGEST_SAID]), seconds=60)
        return response

    def set_cookie(self, response: Response, name: str, value: str, seconds: float) -> None:
        secure = self.request.url.scheme == "https"
        response.set_cookie(name, value, int(seconds), secure=secure, httponly=True, samesite="lax")


async def _visit(request: Request) -> Visit:
    return Visit(request)


TheVisit = Annotated[Visit, Depends(_visit)]


async def _verbatim(request: Request) -> dict[str, str]:
    form = await read_form(request)
    return {name: value for name, value in form.items() if isinstance(value, str)}


Verbatim = Annotated[dict[str, str], Depends(_verbatim)]
"""For a form with a password, whose spaces count."""


async def _typed(fields: Verbatim) -> dict[str, str]:
    return {name: value.strip() for name, value in fields.items()}


Typed = Annotated[dict[str, str], Depends(_typed)]
"""A form's fields as text, for the use cases to judge: their messages say more than a parser's."""


def download(name: str) -> dict[str, str]:
    """The header that saves an answer as a file. The name must hold no user's text."""
    return {"Content-Disposition": f'attachment; filename="{name}"'}
