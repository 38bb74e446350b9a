"""The columns that say what has become of a row. A file may have several."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

from planner.importing.formats.sheet import Cells
from planner.importing.layout.names import plain, plain_names

_SURE = plain_names(
    "status, order status, line status, item status, po status, document status, sale status, "
    "product status, sku status, lifecycle status, material status"
)
_MAYBE = {
    "demand": plain_names(
        "state, type, transaction type, document type, entry type, movement type, voucher type, "
        "order type, event type"
    ),
    "orders": plain_names("state"),
    "skus": plain_names("state, lifecycle"),
    "offers": plain_names("state"),
    "stock": plain_names("condition, disposition, stock type"),
}
# The status of something else. A supplier who has been paid in full may not have delivered.
_OTHERS = {
    "orders": "pay|bill|invoice|financ|tax|mail|customer|vendor|supplier",
    "demand": "tax|mail|customer|vendor|supplier|member|marital|stock|product|sku",
    "skus": "tax|vendor|supplier|stock|approval",
    "offers": "tax|stock|pay",
    "stock": "tax|vendor|supplier",
}
_CANCELLED = (
    "cancelled, canceled, is cancelled, is canceled, cancelled at, canceled at, cancelled on, "
    "cancelled date, date cancelled, cancellation date, void, voided, is void, deleted, "
    "deletion indicator"
)
# For each meaning, the titles of the columns that say it with a yes, an X or a date.
_FLAGS = {
    "demand": {"cancelled": _CANCELLED, "return": "is return"},
    "orders": {
        "cancelled": _CANCELLED,
        "closed": "closed, is closed, manually closed, line closed, delivery completed",
        "received": "completely received, fully received, received in full",
    },
    "skus": {
        "inactive": "discontinued, is discontinued, inactive, is inactive, disabled, obsolete, "
        "archived, blocked, purchasing blocked, do not reorder"
    },
    "offers": {
        "inactive": f"{_CANCELLED}, discontinued, inactive, is inactive, disabled, obsolete, "
        "archived, blocked, is blocked, purchasing blocked, expired, on hold, suspended, "
        "deletion flag, marked for deletion, is marked for deletion, flagged for deletion"
    },
}


@dataclass(frozen=True)
class StatusColumn:
    place: int
    title: str
    style: Literal["sure", "maybe", "flag"] = "sure"
    """A "maybe", such as State, is a status only if it holds some word that is one."""
    meaning: str = ""
    """What a flag says when it is set."""


def status_columns(kind: str, titles: Cells, taken: Collection[int]) -> list[StatusColumn]:
    if kind not in _MAYBE:
        return []
    flags = {
        name: meaning
        for meaning, names in _FLAGS.get(kind, {}).items()
        for name in plain_names(names)
    }
    found = []
    for place, title in enumerate(titles):
        name = plain(title)
        if place in taken or re.search(_OTHERS[kind], name):
            continue
        if name in _SURE:
            found.append(StatusColumn(place, title))
        elif name in flags:
            found.append(StatusColumn(place, title, "flag", flags[name]))
        elif name in _MAYBE[kind] or name.endswith("status"):
            found.append(StatusColumn(place, title, "maybe"))
    return found
