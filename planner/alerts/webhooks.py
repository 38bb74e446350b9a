"""Send a message to a system, as Standard Webhooks describes."""

import asyncio
import base64
import logging
import os
import secrets
import ssl
from datetime import UTC, datetime
from functools import cache

import httpx
from standardwebhooks import Webhook

from planner.alerts.channels import Channel, Undelivered, Unreachable
from planner.alerts.messages import Message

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
        status = asyncio.run(asyncio.wait_for(_post(channel, message), timeout_seconds))
    except TimeoutError:
        raise Unreachable(f"no answer within {timeout_seconds:g} s") from None
    except httpx.HTTPError as error:
        raise Unreachable(f"no answer: {channel.mask_secrets(_root_cause(error))}") from None
    if not httpx.codes.is_success(status):
        note = "; redirects are not followed" if httpx.codes.is_redirect(status) else ""
        raise Undelivered(f"the receiver answered {status}{note}")


async def _post(channel: Channel, message: Message) -> int:
    now = datetime.now(UTC)
    signer = Webhook(channel.signing_secret or "")
    headers = {
        "content-type": "application/json",
        "user-agent": "planner",
        "webhook-id": message.id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": signer.sign(message.id, now, message.body),
    }
    async with (
        httpx.AsyncClient(timeout=None, verify=_trusted(), follow_redirects=False) as client,
        client.stream("POST", channel.url, content=message.body, headers=headers) as response,
    ):
        return response.status_code  # the body is never read, so it cannot be endless


@cache
def _trusted() -> ssl.SSLContext:
    """Loading the certificates takes longer than a call does."""
    return httpx.create_ssl_context()


def _root_cause(error: BaseException) -> str:
    while cause := error.__cause__ or error.__context__:
        error = cause
    if isinstance(error, ConnectionError) and error.errno:
        return os.strerror(error.errno)
    return str(error) or type(error).__name__
