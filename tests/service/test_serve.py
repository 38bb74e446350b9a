"""`planner serve` as a real process. A sixth field in a schedule gives the seconds."""

from contextlib import suppress

import psycopg

from tests.alerts.shop import Shop, day, until
from tests.service.gates import closed_gate

EVERY_TWO_SECONDS = "* * * * * */2"
YEARLY = "0 0 1 1 *"


def statuses(planner):
    return [run["status"] for run in planner.sql("SELECT status FROM runs ORDER BY id")]


def test_two_services_fire_on_schedule_and_run_each_slot_once(shop, planner, receiver, serve):
    shop.listen(receiver)
    shop.stock({"A": 10})
    services = [serve(planner, EVERY_TWO_SECONDS) for _ in range(2)]
    until(lambda: all("The schedule is" in service.log for service in services))
    before = len(statuses(planner))
    until(lambda: len(statuses(planner)) >= before + 3 and receiver.calls)
    for service in services:
        service.stop()
    slots = planner.sql("SELECT attempts, retry_at FROM schedule_slots")
    assert slots == [{"attempts": 1, "retry_at": None}] * len(slots)
    assert statuses(planner) == ["succeeded"] * len(slots)
    assert sum(service.log.count("Starting the run") for service in services) == len(slots)
    assert receiver.skus() == ["A"]


def test_a_missed_slot_is_made_up_at_start_and_a_stop_lets_that_run_finish(shop, planner, serve):
    shop.stock({"A": 10})
    with closed_gate(planner, "item_plans") as await_arrival:
        service = serve(planner, YEARLY)
        await_arrival()
        service.process.terminate()
        until(lambda: "Stopping" in service.log)
    assert service.process.wait(120) == 0
    assert statuses(planner) == ["succeeded"]
    assert "Traceback" not in service.log


def test_the_slot_of_a_service_that_was_killed_is_taken_over(shop, planner, receiver, serve):
    shop.listen(receiver)
    shop.stock({"A": 10})
    with closed_gate(planner, "alerts") as await_arrival:
        first = serve(planner, YEARLY)
        await_arrival()
        second = serve(planner, YEARLY)
        first.kill()
    until(lambda: receiver.skus() and receiver.accepted("run.failed"))
    second.stop()
    assert (statuses(planner), receiver.skus()) == (["failed", "succeeded"], ["A"])


def test_the_service_keeps_trying_while_another_channel_hangs(
    shop, planner, receiver, other_receiver, serve
):
    shop.listen(receiver, name="hangs")
    shop.listen(other_receiver, name="recovers")
    receiver.answer = "hang"
    other_receiver.answer = lambda call: 204 if other_receiver.calls else 503
    shop.stock({"A": 10})
    planner.env["PLANNER_DELIVERY_TIMEOUT_SECONDS"] = "300"
    service = serve(planner, YEARLY)
    until(lambda: "recovers: 1 message delivered" in service.log)
    assert [call.answer for call in other_receiver.calls] == [503, 204]
    assert len(receiver.calls) == 1


def test_a_database_restart_in_the_middle_of_a_run_is_survived(embedded_planner, serve):
    server = embedded_planner
    # Named as an external server, so that the service cannot simply start it again itself.
    planner = type(server)(server.folder, PLANNER_DATABASE_URL=server.url)
    Shop(planner).stock({"A": 10})
    with suppress(psycopg.OperationalError), closed_gate(planner, "item_plans") as await_arrival:
        service = serve(planner, YEARLY)
        await_arrival()
        server("db", "stop")
    until(lambda: "Cannot reach the database" in service.log)
    server("db", "start")
    until(lambda: statuses(planner) == ["failed", "succeeded"])
    service.stop()
    assert "Traceback" not in service.log


def test_the_inbox_is_imported_before_the_run(planner, serve):
    inbox = planner.folder / "inbox"
    (inbox / "stock").mkdir(parents=True)
    planner.write("inbox/stock/count.csv", "sku,date,on_hand", [["A", day(0), 7]])
    planner.env |= {"PLANNER_INBOX": str(inbox), "PLANNER_INBOX_QUIET_SECONDS": "0"}
    service = serve(planner, YEARLY)
    until(planner.plan)
    service.stop()
    assert planner.plan()["A"]["on_hand"] == 7
    assert (inbox / "done/stock/count.csv").exists()
    assert "Imported 1 row of stock" in service.log
