"""A time that names its clock counts on the user's day."""

import pytest

from planner.calendars.timezones import zone_called

LOS_ANGELES = "America/Los_Angeles"


@pytest.mark.parametrize(
    ("zone", "title", "written", "day"),
    [
        (LOS_ANGELES, "date", "2026-03-01T02:30:00Z", "2026-02-28"),
        (LOS_ANGELES, "date", "2026-03-01T08:00:00+00:00", "2026-03-01"),
        (LOS_ANGELES, "date", "2026-07-01T07:30:00.5Z", "2026-07-01"),  # summer time
        (LOS_ANGELES, "date", "1 Mar 2026 12:30 AM GMT", "2026-02-28"),
        (LOS_ANGELES, "date", "2026-03-01 01:00:00 -0500", "2026-02-28"),
        (LOS_ANGELES, "Date (UTC)", "2026-03-01 02:30", "2026-02-28"),
        (LOS_ANGELES, "date", "2026-03-01 02:30", "2026-03-01"),
        (LOS_ANGELES, "date", "2026-03-01 02:30 CST", "2026-03-01"),
        (LOS_ANGELES, "date", "2026-03-01T00:00:00Z", "2026-03-01"),  # a date, as programs write it
        ("Asia/Kathmandu", "date", "2026-02-28T18:14:59Z", "2026-02-28"),
        ("Asia/Kathmandu", "date", "2026-02-28T18:15:00Z", "2026-03-01"),
        ("JST-9", "date", "2026-02-28 3:00 PM UTC", "2026-03-01"),
        ("UTC", "date", "2026-02-28 23:50:00 -0500", "2026-02-28"),
    ],
)
def test_the_day_of_a_time(read, zone, title, written, day):
    text = f"sku,{title}\nA,{written}"
    assert read.rows("stockouts", text, zone=zone_called(zone)) == [("A", day)]


def test_files_that_end_at_midnight_in_utc_each_add_their_part_of_a_day(planner, load, demand):
    planner.env["PLANNER_TIMEZONE"] = LOS_ANGELES
    first = "sku,date,quantity\nA,2026-02-28T20:00:00Z,5"
    second = "sku,date,quantity\nA,2026-03-01T02:30:00Z,2\nA,2026-03-01T20:00:00Z,1"
    load("demand", first)
    assert f"the day that it was in {LOS_ANGELES}" in load("demand", second)
    load("demand", second)
    load("demand", first.replace(",5", ",4"))
    assert demand() == [("A", "2026-02-28", 6), ("A", "2026-03-01", 1)]


def test_amazons_times_are_utc_even_where_they_do_not_say_so(read):
    text = "order-id\tpurchase-date\tsku\tquantity-purchased\n1\t2026-03-01 02:30:00\tA\t2"
    assert read.rows("demand", text, zone=zone_called(LOS_ANGELES)) == [("A", "2026-02-28", 2)]
