"""After a small change, plan only the items that it affects, by what the last run has learned."""

from dataclasses import dataclass
from datetime import date
from functools import partial

import numpy as np

from planner.alerts.runs import items_replanned
from planner.compute.threads import in_threads
from planner.db.connections.locks import Lock, take_turn, try_turn
from planner.db.database import Connection, Database
from planner.db.journal.entries import mark_seen
from planner.db.orders.lines import keep_others_out
from planner.db.results.current_plan import current_run
from planner.db.running import replans
from planner.db.running.families import add_linked_items, chunk_items, with_relatives
from planner.db.running.inputs import read_inputs, read_parameters
from planner.db.running.runs import items_last_planned
from planner.errors import Conflict
from planner.planning.again import Knowledge, NeedsFullRun, plan_again
from planner.planning.arrays import Ints
from planner.planning.inputs import NO_CHANGE
from planner.planning.network.linking import link
from planner.planning.plan import Plan
from planner.presenting.words import count

MOST_ITEMS = 5_000  # beyond which a full run is hardly slower
# Changes to more SKUs than both of these would change what the catalogue teaches, too.
FEW_SKUS, SMALL_SHARE = 100, 0.1


@dataclass(frozen=True)
class Replanned:
    run_id: int
    as_of: date
    items: int = 0
    alerts_opened: int = 0
    alerts_resolved: int = 0

    def __str__(self) -> str:
        if not self.items:
            return f"The plan for {self.as_of} is up to date."
        return (
            f"Planned {count(self.items, 'item')} again for {self.as_of}. "
            f"{count(self.alerts_opened, 'alert')} opened, {self.alerts_resolved:,} resolved."
        )


def replan(database: Database, day: date, *, wait: bool = True) -> Replanned:
    """Take in all that has changed since the plan was made, or raise `NeedsFullRun`.

    The plan must be for that day or a later one. Without `wait`, other work is a `Conflict`.
    """
    with database.transaction() as connection:
        _take_turns(connection, wait)
        add_linked_items(connection)
    with database.transaction() as connection:
        _take_turns(connection, wait)
        keep_others_out(connection)
        if not (run := current_run(connection)):
            raise NeedsFullRun("there is no plan yet")
        if run.as_of < day:
            raise NeedsFullRun(f"the plan is for {run.as_of}")
        if not (known := replans.read_knowledge(connection, run.id)):
            raise NeedsFullRun("there has been none since the last upgrade, restore or crash")
        mark_seen(connection, run.id)  # first, so that nothing counts as seen that is not taken
        changes = replans.take_changes(connection)
        with database.snapshot() as moment:
            sku_ids = _affected(moment, run.id, changes)
            if not len(sku_ids):
                return Replanned(run.id, run.as_of)
            item_ids, plans = _plan(moment, run.as_of, sku_ids, known)
        replans.replace_rows(connection, run.id, item_ids, plans)
        alerts = items_replanned(connection, run.id, item_ids.tolist())
    items = sum(plan.rows.height for plan in plans)
    return Replanned(run.id, run.as_of, items, alerts.opened, alerts.resolved)


def _take_turns(connection: Connection, wait: bool) -> None:
    for lock in (Lock.RUN, Lock.LOAD):
        if wait:
            take_turn(connection, lock)
        elif not try_turn(connection, lock):
            raise Conflict("A run or an import is under way.\nTry again when it has ended.")


def _affected(connection: Connection, run_id: int, changes: replans.Changes) -> Ints:
    """The SKUs that have changed, with their relatives, and all that could top up their orders."""
    if changes.is_of_all_items:
        raise NeedsFullRun("a change may affect every item")
    if len(changes.sku_ids) > max(FEW_SKUS, SMALL_SHARE * items_last_planned(connection)):
        raise NeedsFullRun(f"{len(changes.sku_ids):,} SKUs have changed")
    sku_ids, supplier_ids, done = changes.sku_ids, changes.supplier_ids, np.zeros(0, np.int64)
    while True:
        if len(supplier_ids):
            sku_ids = np.union1d(sku_ids, replans.skus_sold_by(connection, supplier_ids))
        sku_ids, done = with_relatives(connection, sku_ids), np.union1d(done, supplier_ids)
        _check_is_few(sku_ids)
        with_a_minimum = replans.suppliers_with_a_minimum(connection, run_id, sku_ids)
        if not len(supplier_ids := np.setdiff1d(with_a_minimum, done)):
            return sku_ids


def _plan(
    connection: Connection, as_of: date, sku_ids: Ints, known: Knowledge
) -> tuple[Ints, list[Plan]]:
    """The ids of the SKUs' items, and the plans of their chunks."""
    parameters = read_parameters(connection, as_of, NO_CHANGE)
    chunks = chunk_items(connection, parameters, sku_ids)
    _check_is_few(item_ids := np.concatenate(chunks))
    read = partial(read_inputs, connection, parameters=parameters)
    with in_threads([link(read(ids)) for ids in chunks], on_step=lambda: None) as families:
        return item_ids, plan_again(families, parameters, known)


def _check_is_few(ids: Ints) -> None:
    if len(ids) > MOST_ITEMS:
        raise NeedsFullRun(f"the changes affect more than {MOST_ITEMS:,} items")
