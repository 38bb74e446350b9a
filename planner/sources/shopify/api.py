"""Shopify's Admin GraphQL API, within its limits on cost and on paging."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from planner.config import Config
from planner.errors import Refusal
from planner.sources.address import Address
from planner.sources.patience import Unavailable, patiently
from planner.sources.web import Web, web_at

Node = dict[str, Any]

VERSION = "2026-10"
MOST_POINTS = 1_000  # that one query may ask for
LARGEST_PAGE = 250
SCOPES = "read_products, read_inventory, read_locations and read_orders"
PASSING = ("THROTTLED", "INTERNAL_SERVER_ERROR")
CLOSED = {402: "frozen until its bill is paid", 404: "not there", 423: "locked"}


class Api:
    def __init__(self, web: Web, address: Address, config: Config) -> None:
        self._web, self._address, self._config = web, address, config
        self.zone = config.timezone
        self._token = patiently(config, self._new_token) if self._has_client else address.key
        self._ready_at = 0.0

    @property
    def now(self) -> datetime:
        return self._web.first_answered_at

    def ask(self, query: str, **variables: Any) -> Node:
        return patiently(self._config, lambda: self._ask_once(query, variables))

    def nodes(self, query: str, search: str, points: int, **variables: Any) -> Iterator[Node]:
        """Paged by id, since a cursor ends at 25,000 objects. `points` are those of one node."""
        last, first = 0, min((MOST_POINTS - 10) // points, LARGEST_PAGE)
        while True:
            after = f"id:>{last} {search}".strip()
            page = self.ask(query, first=first, search=after, **variables)["page"]
            yield from page["nodes"]
            if not page["pageInfo"]["hasNextPage"]:
                return
            if (reached := number_of(page["nodes"][-1])) <= last:
                raise Refusal("Shopify gave the same page twice.\nTry again later.")
            last = reached

    def all_of(self, owner: Node, query: str) -> list[Node]:
        """The `parts` of a node, with those that its first page had no room for."""
        page, found = owner["parts"], []
        while True:
            found += page["nodes"]
            if not page["pageInfo"]["hasNextPage"]:
                return found
            more = self.ask(query, id=owner["id"], after=page["pageInfo"]["endCursor"])["owner"]
            if not more:  # deleted meanwhile
                return []
            page = more["parts"]

    @property
    def _has_client(self) -> bool:
        return bool(self._address.user and self._address.password)

    def _new_token(self) -> str:
        """It lasts for a day."""
        client = {"client_id": self._address.user, "client_secret": self._address.password}
        form = client | {"grant_type": "client_credentials"}
        status, answer = self._web.post("/admin/oauth/access_token", data=form)
        if status != 200 or not isinstance(answer, dict) or "access_token" not in answer:
            raise self._refusal(status)
        return str(answer["access_token"])

    def _ask_once(self, query: str, variables: Node) -> Node:
        time.sleep(max(self._ready_at - time.monotonic(), 0))
        status, answer = self._web.post(
            f"/admin/api/{VERSION}/graphql.json",
            json={"query": query, "variables": variables},
            headers={"x-shopify-access-token": self._token},
        )
        if status != 200 or not isinstance(answer, dict):
            raise self._refusal(status)
        self._ready_at = time.monotonic() + _seconds_to_afford(answer)
        # An answer may have data beside its errors. That would be only a part of it.
        if errors := answer.get("errors"):
            raise _failure(errors)
        data: Node = answer["data"]
        return data

    def _refusal(self, status: int) -> Refusal:
        if status in CLOSED:
            return Refusal(f"The shop is {CLOSED[status]}.\nCheck its address at myshopify.com.")
        return Refusal(
            f"Shopify does not accept the key, and answered {status}: it is wrong, or has expired, "
            "or its app is not installed in this shop.\n"
            "Store a new one with `planner source change`."
        )


def _seconds_to_afford(answer: Node) -> float:
    """Until the shop has regained the points for the dearest query that there can be."""
    if not (cost := (answer.get("extensions") or {}).get("cost")):
        return 0
    bucket = cost["throttleStatus"]
    lacking = MOST_POINTS - bucket["currentlyAvailable"]
    return float(max(lacking, 0) / bucket["restoreRate"])


def _failure(errors: list[Node]) -> Exception:
    codes = {(each.get("extensions") or {}).get("code") for each in errors}
    said = " ".join(errors[0]["message"].split())
    if codes <= set(PASSING) or said == "Throttled":
        return Unavailable(said.removesuffix("."))
    if "ACCESS_DENIED" in codes:
        return Refusal(f"Shopify says: {said}\nGive the app the scopes {SCOPES}.")
    return Refusal(f"Shopify says: {said}\nThis release speaks version {VERSION} of its API.")


@contextmanager
def api_at(address: Address, config: Config) -> Iterator[Api]:
    with web_at(address, config) as web:
        yield Api(web, address, config)


def number_of(node: Node) -> int:
    """Of an id such as gid://shopify/Order/42."""
    return int(node["id"].rpartition("/")[2])
