"""kill -9, at statements chosen by a lock and at moments chosen by the clock."""

import threading
import time

from standardwebhooks import Webhook

from tests.alerts.shop import day, until
from tests.service.gates import OWN_SESSIONS, closed_gate, kill

SKUS = [f"S{number:03}" for number in range(600)]
SECONDS_AFTER_BEGINNING = (0.05, 0.15, 0.3, 0.6)
RUN_LOCK = """
    SELECT objid FROM pg_locks JOIN pg_database ON pg_database.oid = database
    WHERE locktype = 'advisory' AND datname = current_database()
"""


def killings(planner, command, gates, has_begun=OWN_SESSIONS):
    """Start the command and kill it, yielding after each death. `has_begun` starts the clock."""
    for table in gates:
        with closed_gate(planner, table) as await_arrival:
            process = planner.start(*command)
            await_arrival()
            kill(process)
        until(lambda: not planner.sql(OWN_SESSIONS))
        yield table
    for seconds in SECONDS_AFTER_BEGINNING:
        process = planner.start(*command)
        until(lambda: planner.sql(has_begun) or process.poll() is not None)  # noqa: B023
        time.sleep(seconds)
        kill(process)
        until(lambda: not planner.sql(OWN_SESSIONS))
        yield seconds


def test_an_import_that_is_killed_stores_all_or_nothing(planner):
    planner.load("demand", "sku,date,quantity", [[SKUS[0], day(-1), 7]])
    rows = [[sku, day(-back), 1] for sku in SKUS for back in range(1, 51)]
    command = ("import", "demand", planner.write("sales.csv", "sku,date,quantity", rows))
    stored = "SELECT (SELECT count(*) FROM skus) AS skus, sum(quantity) AS sold FROM daily_demand"
    nothing, everything = [{"skus": 1, "sold": 7}], [{"skus": 600, "sold": 30_000}]
    for moment in killings(planner, command, ["skus", "items", "demand_observations"]):
        allowed = [nothing] if isinstance(moment, str) else [nothing, everything]
        assert planner.sql(stored) in allowed, moment
    planner(*command)
    assert planner.sql(stored) == everything


def test_a_run_that_is_killed_leaves_no_half_plan_and_loses_no_alert(shop, planner, receiver):
    secret = shop.listen(receiver)
    shop.run(dict.fromkeys(SKUS, 40), on=day(-1))
    shop.stock(dict.fromkeys(SKUS, 10))
    visible = """
        SELECT array_agg(DISTINCT action) AS actions, count(*) AS items,
            (SELECT count(*) FROM reorder_alerts) AS alerts,
            (SELECT coalesce(sum(jsonb_array_length(body::jsonb #> '{data,alerts}')), 0)
                FROM outbox WHERE type = 'alerts.opened') AS announced
        FROM plan
    """
    old = [{"actions": ["ok"], "items": 600, "alerts": 0, "announced": 0}]
    new = [{"actions": ["buy"], "items": 600, "alerts": 600, "announced": 600}]
    # The outbox comes first: later runs would stop there already, to report the dead one.
    # At item_plans, a run is still clearing the dead one away, and has not been recorded.
    gates = ["outbox", "item_plans", "alerts", "scorecard_lists"]
    for moment in killings(planner, ["run"], gates, has_begun=RUN_LOCK):
        assert planner.sql(visible) in ([old] if isinstance(moment, str) else [old, new]), moment
        if moment == "alerts":
            assert "was interrupted" in planner.attempt("status").out

    planner("run")
    assert planner.sql(visible) == new
    runs = [run["status"] for run in planner.sql("SELECT status FROM runs ORDER BY id")]
    assert runs[:4] == ["succeeded", "failed", "failed", "failed"]
    assert "running" not in runs
    assert receiver.accepted("run.failed")
    assert set(receiver.skus()) == set(SKUS)
    assert all(Webhook(secret).verify(call.body, call.headers) for call in receiver.calls)


def test_a_delivery_that_is_killed_loses_nothing_and_repeats_under_the_same_id(
    shop, planner, receiver
):
    shop.listen(receiver)
    receiver.answer = 503
    for sku in "ABCD":
        shop.run({sku: 10})
    receiver.calls.clear()

    # Killed while it waits for the first answer, then for the second of what is left, and so on.
    for fatal_call in (1, 3, 5):
        arrived = threading.Event()

        def answer(call, fatal_call=fatal_call, arrived=arrived):
            if len(receiver.calls) + 1 < fatal_call:
                return 204
            arrived.set()
            return "hang"

        receiver.answer = answer
        process = planner.start("deliver", "--now")
        assert arrived.wait(120)
        kill(process)

    # And killed after an answer, before it could be written down.
    receiver.answer = 204
    with closed_gate(planner, "outbox") as await_arrival:
        process = planner.start("deliver", "--now")
        await_arrival()
        kill(process)

    planner("deliver", "--now")
    assert receiver.skus() == ["A", "B", "C", "C", "D"]
    assert len({(call.id, call.body) for call in receiver.calls}) == 4
    assert {message["state"] for message in shop.messages()} == {"delivered"}
