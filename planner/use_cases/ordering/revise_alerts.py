"""Bring the alerts, and so the lists, in line with orders that have changed since the run."""

from collections.abc import Sequence
from datetime import date

from planner.alerts import runs
from planner.db.copying.bulk import allow_nested_loops
from planner.db.database import Connection
from planner.db.results import revised_plans
from planner.db.results.current_plan import Run, current_run, existing_run
from planner.db.running.families import chunk_items
from planner.db.running.inputs import read_inputs, read_parameters, stop_forcing_indexes
from planner.planning.inputs import NO_CHANGE
from planner.planning.network.linking import link
from planner.planning.revise import revise


def revise_alerts(
    connection: Connection, today: date, item_ids: Sequence[int], who: str, cause: str
) -> runs.AlertChanges:
    """For these items and all that are linked to them. The caller has kept runs out."""
    if not (run := current_run(connection)):
        return runs.AlertChanges(0, 0, [])
    revised = revise_plans(connection, run, today, item_ids)
    return runs.plan_revised(connection, run.id, revised, who, cause)


def catch_up(connection: Connection, today: date) -> None:
    """For a plan that is being published, with the orders that changed while it was made."""
    run = existing_run(connection)
    if item_ids := revised_plans.start_afresh(connection, run.id):
        allow_nested_loops(connection, True)
        revise_plans(connection, run, today, item_ids)


def revise_plans(
    connection: Connection, run: Run, today: date, item_ids: Sequence[int]
) -> list[int]:
    """Only the figures. Return the items of all the families that this has reached."""
    parameters, revised = read_parameters(connection, run.as_of, NO_CHANGE), []
    for family in chunk_items(connection, parameters, revised_plans.skus_of(connection, item_ids)):
        inputs = link(read_inputs(connection, family, parameters, orders_until=today))
        stop_forcing_indexes(connection)
        found = revise(inputs, revised_plans.stored_plans(connection, run.id, family), parameters)
        revised_plans.write(connection, run.id, family, found.rows, found.advice)
        revised += family.tolist()
    return revised
