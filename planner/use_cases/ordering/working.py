"""Take hold of one order, change its lines, and store that whole or not at all."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, date, datetime

from planner.alerts import outbox
from planner.config import Config
from planner.db.buying.alert_changes import keep_runs_out
from planner.db.connections.sessions import show_times_in
from planner.db.database import Connection, Database
from planner.db.orders import history, lines
from planner.errors import Conflict, Refusal
from planner.lazy import cached_property
from planner.presenting.words import count, some_of
from planner.purchasing.naming import Item, Names, in_words
from planner.purchasing.order import OrderLine, PurchaseOrder
from planner.purchasing.parts import Part, Parts, total
from planner.purchasing.reading import Which, find_order
from planner.purchasing.revisions import revision_of
from planner.use_cases.ordering.revise_alerts import revise_alerts


@dataclass(frozen=True)
class Worked:
    order: PurchaseOrder
    """As it is now."""
    done: str
    notes: list[str]


@dataclass
class Work:
    connection: Connection
    order: PurchaseOrder
    today: date
    who: str
    edited: dict[int, Parts] = field(default_factory=dict)
    changes: list[history.Change] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @cached_property
    def _names(self) -> Names[OrderLine]:
        return Names((each.item_id, each.sku, each.location, each) for each in self.order.all_lines)

    def lines_named(self, items: Sequence[Item]) -> list[OrderLine]:
        """All of them, if none is named. A SKU stands for its lines at every location."""
        for item in items:
            if not self._names[item]:
                raise Refusal(
                    f"{in_words(item)} is not on {self.order}. Nothing was changed.\n"
                    "Check the code against the order."
                )
        named = {line.item_id: line for item in items for line in self._names[item]}
        return list(named.values()) if items else self.order.all_lines

    def quantities(self, given: Sequence[tuple[Item, float]]) -> list[tuple[OrderLine, float]]:
        found: dict[int, tuple[OrderLine, float]] = {}
        for item, quantity in given:
            line, *others = self.lines_named([item])
            if others or line.item_id in found:
                raise Refusal(
                    f"{line.sku} is named twice, or is on the {self.order.source.noun} for several "
                    f"locations. Nothing was changed.\n"
                    f"Name each line once, as in {line.sku}@{line.location}."
                )
            found[line.item_id] = line, quantity
        return list(found.values())

    def parts_of(self, line: OrderLine) -> Parts:
        return self.edited.get(line.item_id, line.parts)

    def still_open(self, named: Sequence[OrderLine]) -> list[OrderLine]:
        """Those of some lines that are. If none is, the request is refused."""
        if found := [line for line in named if total(self.parts_of(line), "open")]:
            return found
        states = [f"{line} is {line.state.replace('_', ' ')}" for line in named]
        raise Conflict(
            f"Nothing of that is open on {self.order}: {some_of(states, 3)}. Nothing was changed.\n"
            "Look at the order again."
        )

    def edit(self, line: OrderLine, parts: Parts, change: str, detail: str | None) -> None:
        """Parts that are the same as before are no change."""
        before = self.parts_of(line)
        if len(parts) != len(before) or any(part not in before for part in parts):
            self.edited[line.item_id] = parts
            self.changes.append(history.Change(change, detail, line.item_id))

    def finish(self, verb: str) -> Worked:
        """Store the edits, and let the alerts follow. The verb is as in "Received 2 lines of"."""
        if not self.edited:
            return Worked(self.order, f"The {self.order} was like that already.", [])
        self._store()
        done = f"{verb} {count(len(self.edited), 'line')} of {self.order}."
        alerts = revise_alerts(self.connection, self.today, list(self.edited), self.who, done)
        if alerts.opened or alerts.resolved:
            self.notes.append(
                f"{count(alerts.opened, 'alert')} opened, {alerts.resolved:,} resolved."
            )
        if self.order.pushed_as:
            self.notes.append(
                f"It is also in {self.order.pushed_as}. Do the same there, since a sync takes "
                "that one's figures."
            )
        return Worked(self._with_its_mail_settled(), done, self.notes)

    def withdraw_mail(self, detail: str) -> bool:
        """Tell whether any had yet to be delivered."""
        waiting = [
            mail.message_id for mail in self.order.mails if mail.state in ("pending", "failed")
        ]
        if not any(outbox.withdraw(self.connection, each) for each in filter(None, waiting)):
            return False
        history.note(
            self.connection, self.order.id, self.who, [history.Change("withdrawn", detail)]
        )
        return True

    def as_it_is_now(self) -> PurchaseOrder:
        return find_order(self.connection, Which(self.order.id))

    def _store(self) -> None:
        now = datetime.now(UTC)

        def stamped(part: Part) -> Part:
            is_settled = part.state != "open" and part.receipt_date is None
            return replace(part, is_settled=is_settled, changed_by=self.who, changed_at=now)

        after = [
            (item_id, part if part.id else stamped(part))
            for item_id, parts in self.edited.items()
            for part in parts
        ]
        kept = {part.id for _, part in after if not part.is_settled}
        before = (line for line in self.order.all_lines if line.item_id in self.edited)
        moving_ids = (part.id for line in before for part in line.parts if not part.is_settled)
        rows = [asdict(part) | {"item_id": item_id} for item_id, part in after]
        lines.replace_parts(
            self.connection,
            self.order.id,
            list(self.edited),
            gone=[each for each in moving_ids if each and each not in kept],
            moving=[row for row in rows if not (row["is_settled"] or row["id"])],
            settled=[row for row in rows if row["is_settled"]],
        )
        history.note(self.connection, self.order.id, self.who, self.changes)

    def _with_its_mail_settled(self) -> PurchaseOrder:
        """A mail that is still waiting must not go out with the figures from before."""
        order = self.as_it_is_now()
        if not order.mails or revision_of(order).last_mail:
            return order
        if self.withdraw_mail("the order changed before it was delivered"):
            self.notes.append("Its mail had not been delivered, and is withdrawn.")
            order = self.as_it_is_now()
        if any(mail.state == "delivered" for mail in order.mails):
            self.notes.append("The supplier has an earlier version. Send it again to tell them.")
        return order


@contextmanager
def working_on(database: Database, config: Config, which: Which, who: str) -> Iterator[Work]:
    """Buyers take turns, and each sees what the one before has done."""
    with database.transaction() as connection:
        lines.keep_others_out(connection)
        keep_runs_out(connection)
        show_times_in(connection, config.timezone.key)
        yield Work(connection, find_order(connection, which), config.today(), who)
