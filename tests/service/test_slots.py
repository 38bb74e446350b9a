from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from planner.calendars.timetable import Timetable
from planner.config import Config
from planner.errors import Refusal
from planner.use_cases.operating.prune import prune
from planner.use_cases.operating.scheduled_run import run_if_due, wake_on_a_day_without_a_run
from tests.alerts.shop import TODAY, day

CONFIG = Config(timezone="UTC", inbox=None)
MIDNIGHTS = Timetable("0 0 * * *", ZoneInfo("UTC"))


@pytest.fixture
def look(database, planner):
    """Look at the schedule as the service would, some days from now. Return the runs so far."""

    def look(days=0):
        run_if_due(database, CONFIG, MIDNIGHTS, datetime.now(UTC) + timedelta(days=days))
        return [run["status"] for run in planner.sql("SELECT status FROM runs ORDER BY id")]

    return look


def test_slots_that_were_missed_are_made_up_by_one_run(shop, look):
    shop.stock({"A": 10})
    assert look(-5) == ["succeeded"]
    assert look() == look() == ["succeeded"] * 2


def test_a_first_start_does_not_repeat_a_run_made_by_hand_since_the_slot(shop, look):
    shop.run({"A": 10})
    assert look() == ["succeeded"]
    assert look(1) == ["succeeded"] * 2


def test_a_first_start_replaces_a_plan_that_is_out_of_date(shop, planner, look):
    shop.run({"A": 10}, on=day(-1))
    look()
    assert planner.plan()["A"]["as_of"] == TODAY


def test_a_plan_made_ahead_for_tomorrow_is_refreshed_and_not_an_error(shop, planner, look):
    shop.stock({"A": 10})
    look(-1)
    shop.run(on=day(1))
    assert look() == ["succeeded"] * 3
    assert planner.plan()["A"]["as_of"] == day(1)


def test_a_failed_run_is_retried_after_growing_waits(shop, planner, look):
    shop.stock({"A": 10})
    planner.sql("ALTER TABLE alerts ADD CONSTRAINT broken CHECK (false)")
    for _ in range(3):
        planner.sql("UPDATE schedule_slots SET retry_at = now()")
        with pytest.raises(Refusal):
            look()
    [slot] = planner.sql("SELECT retry_at - now() AS wait FROM schedule_slots")
    assert timedelta(minutes=2) < slot["wait"] <= timedelta(minutes=5)
    planner.sql("ALTER TABLE alerts DROP CONSTRAINT broken")
    assert look() == ["failed"] * 3
    planner.sql("UPDATE schedule_slots SET retry_at = now()")
    assert look() == look() == [*["failed"] * 3, "succeeded"]


def test_a_slot_whose_process_died_after_publishing_is_not_run_again(shop, planner, look):
    shop.stock({"A": 10})
    look()
    planner.sql("UPDATE schedule_slots SET retry_at = now()")
    assert look() == ["succeeded"]


def test_a_snoozed_alert_wakes_on_its_date_though_no_run_falls_on_it(shop, database):
    shop.run({"A": 10})
    shop.act("snooze", "A", "--until", day(2))
    weekly = Timetable(f"0 0 * * {TODAY:%w}", ZoneInfo("UTC"))
    for days, state in ((1, "snoozed"), (2, "open")):
        now = datetime.now(UTC) + timedelta(days=days)
        wake_on_a_day_without_a_run(database, CONFIG, weekly, now)
        assert shop.alert("A")["state"] == state


def test_only_what_is_old_and_settled_is_pruned(shop, planner, database, receiver, other_receiver):
    shop.listen(receiver)
    shop.listen(other_receiver, name="dead")
    other_receiver.answer = 500
    shop.run({"SETTLED": 10, "OPEN": 10})
    shop.run({"SETTLED": 40})
    planner.sql("UPDATE outbox SET delivered_at = delivered_at - interval '10 days'")
    planner.sql("UPDATE alerts SET resolved_at = resolved_at - interval '10 days'")
    prune(database, CONFIG)
    assert (len(shop.messages()), len(planner.sql("SELECT id FROM alerts"))) == (4, 2)

    planner.env |= {"PLANNER_KEEP_MESSAGE_DAYS": "9", "PLANNER_KEEP_PLAN_DAYS": "9"}
    shop.run()
    assert [message["channel"] for message in shop.messages()] == ["dead", "dead"]
    assert planner.sql("SELECT sku FROM reorder_alerts") == [{"sku": "OPEN"}]
