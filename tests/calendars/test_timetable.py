import pickle
from collections import Counter
from datetime import UTC, date, datetime, timedelta
from itertools import islice, takewhile
from zoneinfo import ZoneInfo

import pytest

from planner.calendars.timetable import Timetable
from planner.calendars.timezones import zone_called
from planner.config import Config
from planner.use_cases.operating.scheduled_run import record_heartbeat

PARIS = ZoneInfo("Europe/Paris")


def slots_after(timetable, moment):
    while True:
        moment = timetable.next_slot(moment)
        yield moment


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


@pytest.mark.parametrize("schedule", ["0 0 * * *", "30 1 * * *", "0 2 * * *", "30 2 * * *"])
@pytest.mark.parametrize(
    "zone", ["Europe/Paris", "America/New_York", "America/Havana", "Australia/Lord_Howe"]
)
def test_clock_changes_neither_skip_nor_double_a_day(schedule, zone):
    timetable = Timetable(schedule, ZoneInfo(zone))
    slots = slots_after(timetable, utc("2025-12-30"))
    days = (slot.astimezone(timetable.timezone).date() for slot in slots)
    runs = Counter(day for day in takewhile(lambda d: d.year < 2027, days) if day.year == 2026)
    assert runs == {date(2026, 1, 1) + timedelta(days=n): 1 for n in range(365)}


def test_a_skipped_time_falls_when_the_clocks_jump_and_a_repeated_one_on_its_first_pass():
    timetable = Timetable("30 2 * * *", PARIS)
    assert timetable.next_slot(utc("2026-03-28 12:00")) == utc("2026-03-29 01:00")
    assert timetable.next_slot(utc("2026-10-24 12:00")) == utc("2026-10-25 00:30")


@pytest.mark.parametrize("night", ["2026-03-28 22:00", "2026-10-24 22:00"])
@pytest.mark.parametrize("schedule", ["30 2 * * *", "*/20 * * * *"])
def test_at_any_moment_of_such_a_night_the_latest_slot_is_the_last_that_fired(night, schedule):
    timetable, start = Timetable(schedule, PARIS), utc(night)
    end = start + timedelta(hours=6)
    fired = [*takewhile(lambda s: s < end, slots_after(timetable, start - timedelta(days=1)))]
    for moment in (start + timedelta(minutes=minutes) for minutes in range(0, 360, 5)):
        assert timetable.latest_slot(moment) == max(slot for slot in fired if slot <= moment)


def test_days_are_read_as_cron_reads_them():
    thursday = utc("2026-01-01 12:00")
    assert Timetable("0 2 * * 0", PARIS).next_slot(thursday).strftime("%A") == "Sunday"
    either = slots_after(Timetable("0 2 6 * 1", PARIS), thursday)
    assert [next(either).day for _ in range(3)] == [5, 6, 12]


@pytest.mark.parametrize(
    ("given", "same"),
    [
        ("0 2-2 * * *", "0 2 * * *"),
        ("5-05/10 2-2,7-8 * * *", "5 2,7,8 * * *"),
        ("0 2 * * MON-1", "0 2 * * 1"),
        ("0 2 3-3 feb-feb *", "0 2 3 2 *"),
    ],
)
def test_a_range_of_one_value_is_that_value(given, same):
    one, other = (slots_after(Timetable(each, PARIS), utc("2026-01-01")) for each in (given, same))
    assert list(islice(one, 5)) == list(islice(other, 5))


@pytest.mark.parametrize(
    ("zone", "winter", "summer"),
    [
        ("JST-9", 9, 9),
        ("CET-1CEST,M3.5.0,M10.5.0/3", 1, 2),
        ("<+0330>-3:30", 3.5, 3.5),
        (":America/New_York", -5, -4),
    ],
)
def test_tz_is_read_as_other_programs_read_it(monkeypatch, zone, winter, summer):
    monkeypatch.setenv("TZ", zone)
    monkeypatch.delenv("PLANNER_TIMEZONE", raising=False)
    timezone = pickle.loads(pickle.dumps(Config())).timezone  # as a worker gets it
    offsets = [utc(f"2026-{month}-15").astimezone(timezone).utcoffset() for month in ("01", "07")]
    assert offsets == [timedelta(hours=winter), timedelta(hours=summer)]


def test_a_rule_in_tz_reaches_status_and_queries_and_nonsense_is_refused(planner, database):
    record_heartbeat(database, Timetable("0 2 * * *", zone_called("JST-9")))
    del planner.env["PLANNER_TIMEZONE"]
    planner.env["TZ"] = "JST-9"
    assert "T17:00:00+00:00" in planner.attempt("status", "--format", "json").out
    assert "09:00:00+09:00" in planner("sql", "SELECT timestamptz '2026-01-01 00:00Z'").out
    planner.env["TZ"] = "Europe/Pariss"
    assert 'TZ cannot be "Europe/Pariss"' in planner.refusal("status")


@pytest.mark.parametrize(
    "schedule", ["nightly", "0 2 * *", "61 2 * * *", "0 2 31 2 *", "R 2 * * *"]
)
def test_a_schedule_that_cannot_be_kept_is_refused(planner, schedule):
    planner.env["PLANNER_SCHEDULE"] = schedule
    assert f'PLANNER_SCHEDULE cannot be "{schedule}"' in planner.refusal("status")
