"""What there is to tell, in its two forms: words for people, and JSON for webhooks."""

import json
import uuid
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Any

from planner.alerts.channels import Channel
from planner.rows import as_json
from planner.words import one_line


@dataclass(frozen=True)
class Message:
    """As it goes to one channel, the same at every attempt."""

    id: str
    type: str
    title: str
    body: str


@dataclass(frozen=True)
class News:
    type: str
    data: dict[str, Any]
    title: str = ""
    text: str = ""

    def message_for(self, channel: Channel) -> Message:
        # Random, so that ids do not repeat between installations or after a restore.
        message_id = f"msg_{uuid.uuid4().hex}"
        if channel.is_webhook:
            event = {"type": self.type, "timestamp": datetime.now(UTC), "data": self.data}
            body = json.dumps(event, default=as_json, ensure_ascii=False, separators=(",", ":"))
        else:
            body = "\n".join(map(one_line, f"{self.text}\n\nMessage {message_id}".split("\n")))
        return Message(message_id, self.type, one_line(self.title), body)


def run_failure(run_id: int, as_of: date, error: str) -> News:
    return News(
        "run.failed",
        {"run_id": run_id, "as_of": as_of, "error": error},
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
    )


def import_failure(file: str, error: str) -> News:
    return News(
        "import.failed",
        {"file": file, "error": error},
        f"Planner: could not import {file}",
        f"{error}\n\nRuns go on with the data that is already loaded.",
    )


def channel_trial(name: str) -> News:
    return News(
        "channel.test",
        {"channel": name},
        "Planner: a test message",
        f'The channel "{name}" works. New alerts will arrive here.',
    )
