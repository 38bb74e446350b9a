"""Send a message to people, by e-mail, chat or anything else that Apprise reaches."""

import logging
from collections.abc import Callable
from typing import Any

import apprise
from apprise.attachment.memory import AttachMemory
from apprise.conversion import convert_between

from planner.alerts.channels import Channel, Undelivered, Unreachable
from planner.alerts.messages import Message

AROUND_A_TITLE = 16  # characters that Apprise may add, at most

# Its log quotes pieces of URLs. What matters in it is passed on below, masked.
logging.getLogger("apprise").propagate = False


def accepts(url: str) -> bool:
    return _service(url) is not None


def room_in(url: str, title: str) -> Callable[[str], bool]:
    """A test of whether a text goes as one message. Any does if the URL says `overflow=split`."""
    service = _service(url)
    if service is None or service.overflow_mode == apprise.OverflowMode.SPLIT:
        return lambda _: True
    shares_the_room = service.title_maxlen <= 0 or service.overflow_amalgamate_title
    form = service.resolve_format(apprise.NotifyFormat.TEXT)

    def fits(text: str) -> bool:
        sent: str = convert_between(  # type: ignore[no-untyped-call]
            apprise.NotifyFormat.TEXT, form, f"{title}\n{text}" if shares_the_room else text
        )
        lines_fit = not 0 < service.body_max_line_count <= sent.count("\n")
        length = len(sent) + AROUND_A_TITLE if shares_the_room else len(sent)
        return lines_fit and length <= service.body_maxlen

    return fits


def send(channel: Channel, message: Message, timeout_seconds: float) -> None:
    service = _service(channel.url)
    if service is None:
        raise Unreachable("Apprise no longer accepts the channel's URL")
    if service.overflow_mode == apprise.OverflowMode.UPSTREAM:
        # Left to itself, a service refuses a long text or cuts it, maybe inside a figure.
        service.overflow_mode = apprise.OverflowMode.SPLIT
    if message.recipients:
        _address(service, message.recipients, channel)
    files: Any = [
        AttachMemory(file.content, file.name, file.media_type)  # type: ignore[no-untyped-call]
        for file in message.attachments
    ]
    with apprise.Apprise(service).notify(
        message.body,
        message.title,
        body_format="text",
        attach=files or None,
        timeout=timeout_seconds,
    ) as result:
        if result.status == apprise.AppriseResultStatus.TIMEOUT:
            raise Unreachable(f"no answer within {timeout_seconds:g} s")
        if not result:
            reasons = " ".join(dict.fromkeys(entry.message for entry in result.logs()))
            raise Undelivered(channel.mask_secrets(reasons) or "the service refused the message")


def sender_of(channel: Channel) -> str:
    """The address that a channel's mail comes from."""
    service: Any = _service(channel.url)
    return str(service.from_addr[1]) if service else ""


def _address(service: Any, recipients: list[str], channel: Channel) -> None:
    """One plain mail to all of them. Only a channel for orders keeps its own copies."""
    first, *others = recipients
    if not channel.for_orders:
        service.cc, service.bcc = set(), set()
    service.targets, service.cc = [(False, first)], service.cc | set(others)
    service.notify_format = apprise.NotifyFormat.TEXT
    if service.from_addr[0] == service.app_id:  # which means nothing to a supplier
        service.from_addr = [False, service.from_addr[1]]


def _service(url: str) -> apprise.NotifyBase | None:
    sender = apprise.AppriseAsset(app_id="Planner", app_desc="Planner", app_url="")
    return apprise.Apprise.instantiate(url, asset=sender)
