"""Notice that a record has another code now, so that its history is read again under that one."""

import hashlib
import json
from collections.abc import Mapping

from planner.sources.source import Bookmark


def mark_of(codes: Mapping[int, str], up_to: int | None = None) -> Bookmark:
    """`codes` are by id. Ids only rise, so new records leave the mark of the earlier ones alone."""
    last = max(codes, default=0) if up_to is None else up_to
    listed = json.dumps(sorted(each for each in codes.items() if each[0] <= last))
    return {"last": last, "digest": hashlib.sha256(listed.encode()).hexdigest()}


def are_as_marked(codes: Mapping[int, str], mark: Bookmark | None) -> bool:
    return mark is not None and mark_of(codes, mark["last"]) == mark
