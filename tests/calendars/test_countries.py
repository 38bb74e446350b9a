"""The calendar library is asked by name, so these guard against its names changing."""

import subprocess
import sys
from datetime import date

import holidays
import pytest

from planner.calendars.countries import moving_days
from tests.catalogues import AS_OF


def in_2026(country):
    found = moving_days(country, AS_OF)
    return {each.name: f"{day:%m-%d}" for each in found for day in each.dates if day.year == 2026}


@pytest.mark.parametrize(
    ("country", "days"),
    [
        ("US", {"Easter": "04-05", "Mother's Day": "05-10"}),
        ("DE", {"Easter": "04-05", "Mother's Day": "05-10"}),
        ("GB", {"Easter": "04-05", "Mother's Day": "03-15"}),
        ("GR", {"Easter": "04-12"}),
        ("CR", {"Easter": "04-05"}),  # its Mother's Day keeps to one date
        ("KR", {"Lunar New Year": "02-17"}),
        ("CN", {"Lunar New Year": "02-17", "Mother's Day": "05-10"}),
        ("SA", {"the end of Ramadan": "03-19", "Eid al-Adha": "05-27"}),  # its first day off
    ],
)
def test_a_country_has_its_own_moving_days_and_black_friday(country, days):
    assert in_2026(country) == days | {"Black Friday": "11-27"}


def test_a_holiday_of_several_days_is_dated_by_its_first():
    [new_year] = [each for each in moving_days("CN", AS_OF) if each.name == "Lunar New Year"]
    assert new_year.dates[4:8] == (
        date(2023, 1, 22), date(2024, 2, 10), date(2025, 1, 29), date(2026, 2, 17),
    )  # fmt: skip


def test_every_countrys_easter_is_a_sunday_whatever_the_users_language(monkeypatch):
    monkeypatch.setenv("LANGUAGE", "uk")
    countries = [code for code in holidays.list_supported_countries() if len(code) == 2]
    found = [each for code in countries for each in moving_days(code, AS_OF)]
    easters = [each for each in found if each.name == "Easter"]
    assert len(easters) > 170
    assert {day.isoweekday() for each in easters for day in each.dates} == {7}
    assert "Diwali" in in_2026("IN")


def test_the_library_is_not_loaded_by_a_run_without_a_country(planner):
    script = (
        "import atexit, sys; atexit.register(lambda: print('holidays' in sys.modules));"
        "from planner.cli.main import main; main()"
    )

    def loads_it():
        command = [sys.executable, "-c", script, "run"]
        done = subprocess.run(command, env=planner.env, capture_output=True, text=True, check=True)
        return done.stdout.split()[-1]

    assert loads_it() == "False"
    planner("policy", "set", "country=US")
    assert loads_it() == "True"
