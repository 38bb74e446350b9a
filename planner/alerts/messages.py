"""What there is to tell, in its two forms: words for people, and JSON for webhooks."""

import json
import uuid
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from itertools import chain
from typing import Any, NamedTuple

from planner.alerts.channels import Channel
from planner.presenting.rows import as_json
from planner.presenting.words import one_line

LARGEST_CALL = 19_000  # bytes. Standard Webhooks advises under 20 kB.
LONGEST_ERROR = 4_000
MOST_WORDS = 1_000


class Attachment(NamedTuple):
    name: str
    media_type: str
    content: bytes


@dataclass(frozen=True)
class Message:
    """As it goes to one channel, the same at every attempt."""

    id: str
    type: str
    title: str
    body: str
    recipients: list[str] | None = None  # of a mail, in place of the channel's own
    attachments: Sequence[Attachment] = ()


@dataclass(frozen=True)
class News:
    type: str
    data: dict[str, Any]
    title: str = ""
    text: str = ""
    shorter_texts: Sequence[str] = ()  # for channels that cannot take the whole, longest first
    rows: str | None = None  # the list in `data` that may be spread over several webhooks

    def messages_for(self, channel: Channel) -> list[Message]:
        title = one_line(self.title)
        if channel.is_webhook:
            return [Message(new_id(), self.type, title, body) for body in self._events()]
        message_id = new_id()
        return [Message(message_id, self.type, title, self._words(channel, message_id))]

    def _events(self) -> Iterator[str]:
        event = {"type": self.type, "timestamp": datetime.now(UTC)}
        if not self.rows:
            yield _json(event | {"data": self.data})
            return
        frame = _json(event | {"data": self.data | {self.rows: []}})
        for rows in _within(LARGEST_CALL - len(frame.encode()), self.data[self.rows]):
            yield _json(event | {"data": self.data | {self.rows: rows}})

    def _words(self, channel: Channel, message_id: str) -> str:
        """One message: of several, a failure of any would repeat them all."""
        from planner.alerts.apprise_services import room_in  # slow to load

        texts = (self.text, *self.shorter_texts)
        bodies = [
            "\n".join(map(one_line, f"{text}{footer}".split("\n")))
            for text in texts
            for footer in (f"\n\nMessage {message_id}", "")
        ]
        words = bodies[-1].split()[:MOST_WORDS]
        cut = (" ".join([*words[:kept], "..."]) for kept in range(len(words), 0, -1))
        fits = room_in(channel.url, one_line(self.title))
        return next(filter(fits, chain(bodies, cut)), "...")


def run_failure(run_id: int, as_of: date, error: str) -> News:
    return News(
        "run.failed",
        {"run_id": run_id, "as_of": as_of, "error": error[:LONGEST_ERROR]},
        f"Planner: the run for {as_of} failed",
        f"Run {run_id} failed: {error}\n\n"
        "The plan and the alerts stay as the last good run left them. "
        "`planner status` shows whether a later run has succeeded.",
    )


def late_feed(run_id: int, as_of: date, details: dict[str, str]) -> News:
    """`details` holds the problem in words for each location."""
    lines = "\n".join(f"- {location}: {detail}" for location, detail in details.items())
    feeds = [{"location": location, "detail": detail} for location, detail in details.items()]
    return News(
        "feed.late",
        {"run_id": run_id, "as_of": as_of, "feeds": feeds},
        "Planner: the sales feed is late",
        f"The plan for {as_of} lacks recent sales, so it may buy too little or too late.\n\n"
        f"{lines}\n\nImport the missing sales, and run again.",
        rows="feeds",
    )


def import_failure(file: str, error: str) -> News:
    return News(
        "import.failed",
        {"file": file, "error": error[:LONGEST_ERROR]},
        f"Planner: could not import {file}",
        f"{error}\n\nRuns go on with the data that is already loaded.",
    )


def import_warning(file: str, import_id: int, warnings: list[str]) -> News:
    lines = "\n".join(warnings)
    return News(
        "import.warned",
        {"file": file, "import_id": import_id, "warnings": warnings},
        f"Planner: {file} may be the wrong file",
        f"{lines}\n\nIt was imported, and the plan rests on it. "
        f"`planner undo {import_id}` or the Data page takes it back.",
    )


def sync_failure(source: str, error: str) -> News:
    return News(
        "sync.failed",
        {"source": source, "error": error[:LONGEST_ERROR]},
        f"Planner: could not sync {source}",
        f"{error}\n\nRuns go on with the data that is already loaded.",
    )


def channel_trial(name: str) -> News:
    return News(
        "channel.test",
        {"channel": name},
        "Planner: a test message",
        f'The channel "{name}" works. New alerts will arrive here.',
    )


def new_id() -> str:
    """Random, so that ids do not repeat between installations or after a restore."""
    return f"msg_{uuid.uuid4().hex}"


def _json(value: Any) -> str:
    return json.dumps(value, default=as_json, ensure_ascii=False, separators=(",", ":"))


def _within(room: int, rows: Sequence[Any]) -> Iterator[list[Any]]:
    """Runs of rows whose JSON has at most so many bytes. A row that alone has more goes alone."""
    batch: list[Any] = []
    used = 0
    for row in rows:
        size = len(_json(row).encode()) + 1
        if batch and used + size > room:
            yield batch
            batch, used = [], 0
        batch.append(row)
        used += size
    yield batch
