"""Requests to a source on the web."""

import json
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import Any, NamedTuple

import httpx

from planner.alerts.channels import Unreachable
from planner.alerts.proxies import proxy_for
from planner.alerts.webhooks import asked_pause, root_cause
from planner.config import Config
from planner.errors import Refusal
from planner.sources.address import Address
from planner.sources.patience import Unavailable, too_slow

CONNECT_SECONDS = 15
BUSY = (408, 429)


class Reply(NamedTuple):
    status: int
    json: Any
    """None if it is something else, such as a page."""


class Web:
    def __init__(self, client: httpx.Client, config: Config) -> None:
        self._client, self._config = client, config
        self.first_answered_at = datetime.now(UTC)
        """By the server's clock if it tells the time, since that one dates its changes."""
        self._has_answered = False

    def post(self, path: str, **request: Any) -> Reply:
        """One attempt. It raises Unavailable if another may do better."""
        deadline, body = time.monotonic() + self._config.source_timeout_seconds, bytearray()
        try:
            with self._client.stream("POST", path, **request) as response:
                for chunk in response.iter_bytes():
                    body += chunk
                    if time.monotonic() > deadline:  # httpx times only each read on its own
                        raise too_slow(self._config)
        except httpx.ReadTimeout:
            raise too_slow(self._config) from None
        except httpx.HTTPError as error:
            raise Unavailable(root_cause(error).removesuffix(".")) from None
        self._note_the_time(response)
        return _reply(response, bytes(body))

    def _note_the_time(self, response: httpx.Response) -> None:
        if not self._has_answered and (told := response.headers.get("date")):
            self.first_answered_at = parsedate_to_datetime(told).replace(tzinfo=UTC)
        self._has_answered = True


def _reply(response: httpx.Response, body: bytes) -> Reply:
    status = response.status_code
    if response.is_redirect:
        raise Refusal(
            "It answers with a redirect, which is not followed with a key in hand.\n"
            "Give the address that your browser ends up at."
        )
    if status in BUSY or response.is_server_error:
        pause = asked_pause(response)
        raise Unavailable(f"it answered {status}", pause.total_seconds() if pause else 0)
    try:
        return Reply(status, json.loads(body))
    except ValueError:
        if "json" in response.headers.get("content-type", ""):
            raise Unavailable("its answer was cut off") from None
        return Reply(status, None)


@contextmanager
def web_at(address: Address, config: Config) -> Iterator[Web]:
    root, seconds = httpx.URL(address.web_root), config.source_timeout_seconds
    try:
        route = httpx.HTTPTransport(proxy=proxy_for(root))
    except Unreachable as error:
        raise Refusal(f"It cannot be reached: {error}.") from None
    timeout = httpx.Timeout(seconds, connect=min(seconds, CONNECT_SECONDS))
    headers = {"user-agent": "planner"}
    with httpx.Client(base_url=root, transport=route, timeout=timeout, headers=headers) as client:
        yield Web(client, config)


def check_key(address: Address, example: str) -> None:
    """It goes into a header, where a stray character would end up in an error."""
    if not (address.host and address.key.isascii() and address.key.isprintable() and address.key):
        raise Refusal(f"The URL lacks its host or its key.\nWrite it as {example}.")
