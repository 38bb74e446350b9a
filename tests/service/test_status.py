import json
from zoneinfo import ZoneInfo

from planner.calendars.timetable import Timetable
from planner.use_cases.operating.scheduled_run import record_heartbeat
from tests.alerts.shop import TODAY, day


def attention(planner):
    outcome = planner.attempt("status", "--format=json")
    [status] = json.loads(outcome.out)
    assert outcome.code == (1 if status["attention"] else 0)
    return " ".join(status["attention"])


def test_a_healthy_installation_shows_its_runs_and_data_and_succeeds(shop, planner):
    shop.run({"A": 10, "B": 40})
    shown = planner("status").out
    assert f"for {TODAY}: succeeded, 2 items, 1 to buy" in shown
    assert "02:00 UTC" in shown
    assert f"up to {day(-1)} (1 day old)" in shown
    assert "Nothing needs attention" in shown


def test_having_no_plan_needs_attention(planner):
    assert "no plan yet" in attention(planner)


def test_a_nightly_job_that_silently_stopped_needs_attention(shop, planner):
    shop.run({"A": 40}, on=day(-3))
    assert f"is missing: the plan is for {day(-3)}" in attention(planner)


def test_the_services_own_schedule_counts_unless_the_shell_names_one(shop, planner, database):
    shop.run({"A": 40}, on=day(-3))
    record_heartbeat(database, Timetable(f"15 4 * * {day(-4):%w}", ZoneInfo("UTC")))
    assert f"Next run:     {day(3)} 04:15" in planner("status").out
    planner.env["PLANNER_SCHEDULE"] = "0 2 * * *"
    assert "is missing" in attention(planner)


def test_a_failed_run_needs_attention_until_one_succeeds(shop, planner):
    shop.run({"A": 40})
    planner.sql("ALTER TABLE alerts ADD CONSTRAINT broken CHECK (false)")
    shop.stock({"A": 10})
    planner.refusal("run")
    assert "Run 2 failed" in attention(planner)
    shop.run({"A": 40})
    assert not attention(planner)


def test_old_sales_and_stock_need_attention(shop, planner):
    shop.stock({"A": 40}, on=day(-8))
    shop.run()
    assert "late feed" in attention(planner)
    assert "stock figure is 8 days old" in attention(planner)


def test_an_undelivered_message_needs_attention_until_it_is_delivered(shop, planner, receiver):
    shop.listen(receiver)
    receiver.answer = 500
    shop.run({"A": 10})
    assert '1 message to "erp" could not be delivered yet' in attention(planner)
    receiver.answer = 204
    planner("deliver", "--now")
    assert not attention(planner)
