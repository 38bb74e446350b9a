"""Send a message to a system, as Standard Webhooks describes."""

import asyncio
import base64
import logging
import os
import secrets
import ssl
import time
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime
from functools import cache

import httpx
from standardwebhooks import Webhook

from planner.alerts.channels import Channel, Gone, Undelivered, Unreachable
from planner.alerts.messages import Message
from planner.alerts.proxies import proxy_for

BUSY = (429, 502, 504)
LONGEST_PAUSE_SECONDS = 24 * 3600

# It logs each request with its whole URL, which may hold a token.
logging.getLogger("httpx").setLevel(logging.WARNING)


def new_signing_secret() -> str:
    return f"whsec_{base64.b64encode(secrets.token_bytes(32)).decode()}"


def accepts(url: str) -> bool:
    try:
        parsed = httpx.URL(url)
        return bool(parsed.host) and 0 < (parsed.port or 1) < 2**16
    except (httpx.InvalidURL, UnicodeError):
        return False


def send(channel: Channel, message: Message, timeout_seconds: float) -> None:
    try:
        # httpx times each read on its own, which a receiver that trickles would never exceed.
        answer = asyncio.run(asyncio.wait_for(_post(channel, message), timeout_seconds))
    except TimeoutError:
        raise Unreachable(f"no answer within {timeout_seconds:g} s") from None
    except httpx.HTTPError as error:
        raise Unreachable(f"no answer: {channel.mask_secrets(root_cause(error))}") from None
    if answer.is_success:
        return
    if answer.status_code == httpx.codes.GONE:
        raise Gone
    reason, pause = f"the receiver answered {answer.status_code}", asked_pause(answer)
    if pause or answer.status_code in BUSY:
        raise Unreachable(reason, pause)
    if answer.is_redirect:
        reason += "; redirects are not followed"
    raise Undelivered(reason)


def asked_pause(answer: httpx.Response) -> timedelta | None:
    """Retry-After gives seconds or a date."""
    asked = answer.headers.get("retry-after", "").strip()
    try:
        if asked.isdecimal():
            seconds = float(asked)
        else:
            moment = parsedate_to_datetime(asked)
            seconds = moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() - time.time()
    except (ValueError, OverflowError):
        return None
    return timedelta(seconds=min(max(seconds, 1), LONGEST_PAUSE_SECONDS))


async def _post(channel: Channel, message: Message) -> httpx.Response:
    now = datetime.now(UTC)
    signer = Webhook(channel.signing_secret or "")
    headers = {
        "content-type": "application/json",
        "user-agent": "planner",
        "webhook-id": message.id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": signer.sign(message.id, now, message.body),
    }
    route = httpx.AsyncHTTPTransport(verify=_trusted(), proxy=proxy_for(httpx.URL(channel.url)))
    async with (
        httpx.AsyncClient(transport=route, timeout=None, follow_redirects=False) as client,
        client.stream("POST", channel.url, content=message.body, headers=headers) as response,
    ):
        return response  # the body is never read, so it cannot be endless


@cache
def _trusted() -> ssl.SSLContext:
    """Loading the certificates takes longer than a call does."""
    return httpx.create_ssl_context()


def root_cause(error: BaseException) -> str:
    while cause := error.__cause__ or error.__context__:
        error = cause
    if isinstance(error, ConnectionError) and error.errno:
        return os.strerror(error.errno)
    return str(error) or type(error).__name__
