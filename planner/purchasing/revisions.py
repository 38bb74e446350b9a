"""What a supplier has been told of an order, and what has changed since."""

from dataclasses import dataclass
from typing import Any

from planner.presenting.words import units
from planner.purchasing.order import Mail, OrderLine, PurchaseOrder

Contents = dict[str, dict[str, Any]]
"""What is asked of each item, by its id. A receipt changes none of it."""


@dataclass(frozen=True)
class Revision:
    number: int  # 0 for the order as first sent
    changes: list[str]  # since the last other one that reached the supplier
    last_mail: Mail | None  # of these very contents

    @property
    def is_sent(self) -> bool:
        return self.last_mail is not None and self.last_mail.state in ("pending", "delivered")


def contents_of(order: PurchaseOrder) -> Contents:
    return {str(line.item_id): _asked(line) for line in order.lines}


def revision_of(order: PurchaseOrder) -> Revision:
    """A mail that timed out may have arrived all the same, so each one uses up its number."""
    if not order.mails:
        return Revision(0, [], None)
    now, last = contents_of(order), order.mails[-1]
    is_the_same = not _changes(last.contents, now)
    number = last.revision if is_the_same else last.revision + 1
    known = [mail for mail in order.mails if mail.state == "delivered" and mail.revision < number]
    changes = _changes(known[-1].contents, now) if known else []
    return Revision(number, changes, last if is_the_same else None)


def _asked(line: OrderLine) -> dict[str, Any]:
    due = {part.due_date for part in line.parts if part.state not in ("cancelled", "surplus")}
    return {
        "item": f"{line.supplier_sku} (our {line})" if line.supplier_sku else str(line),
        "quantity": line.quantity,
        "price": line.unit_cost,
        "due": sorted(str(day) for day in due if day),
    }


def _changes(before: Contents, now: Contents) -> list[str]:
    found = []
    for item_id, line in (before | now).items():
        if item_id not in now:
            found.append(f"{line['item']}: cancelled.")
        elif item_id not in before:
            found.append(f"{line['item']}: {units(line['quantity'])} added.")
        elif differences := _differences(before[item_id], line):
            found.append(f"{line['item']}: {', '.join(differences)}.")
    return found


def _differences(before: dict[str, Any], now: dict[str, Any]) -> list[str]:
    found = []
    if now["quantity"] != before["quantity"]:
        found.append(f"{units(now['quantity'])} instead of {units(before['quantity'])}")
    if now["price"] != before["price"] and now["price"] is not None:
        found.append(f"at {units(now['price'])} each")
    if new_days := [day for day in now["due"] if day not in before["due"]]:
        found.append(f"due on {' and '.join(new_days)}")
    return found
