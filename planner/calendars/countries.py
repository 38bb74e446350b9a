"""A country's holidays that move from year to year, by the calendar library `holidays`.

That is slow to load, so it is imported only once a country is named.
"""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

from planner.errors import Refusal

YEARS_BEFORE, YEARS_AFTER = 7, 3  # as far as seasons look back, and ahead
SAME_HOLIDAY = timedelta(60)  # dates within it are further days off

# For each holiday: the days before and after it on which sales may follow it.
REACH = {
    "Easter": (21, 7),
    "Mother's Day": (21, 3),
    "Black Friday": (10, 6),
    "Lunar New Year": (21, 14),
    "the end of Ramadan": (37, 7),
    "Eid al-Adha": (14, 7),
    "Diwali": (21, 7),
}
# What the library calls it in one country or another. Any day of Easter will do.
LISTED_AS = {
    "Easter": (
        *("Easter Sunday", "Easter Monday", "Good Friday", "Easter", "Easter Sunday (Pascha)"),
        *("Orthodox Easter", "Catholic Easter Sunday", "Catholic Easter Monday"),
    ),
    "Mother's Day": ("Mother's Day",),
    "Lunar New Year": (
        *("Lunar New Year", "Korean New Year", "Chinese New Year", "Chinese New Year's Day"),
        *("Chinese New Year (Spring Festival)", "Chinese Spring Festival"),
    ),
    "the end of Ramadan": ("Eid al-Fitr", "Eid al-Fitr Holiday"),
    "Eid al-Adha": ("Eid al-Adha", "Eid al-Adha Holiday"),
    "Diwali": ("Diwali",),
}
# Mother's Day is seldom a day off, so the library lacks it for most countries.
MOTHERS_DAY_AS_IN_THE_US = "AT AU BE BR CA CH CN CZ DE DK IN IT JP MY NZ PH SG TR TW ZA".split()
MOTHERING_SUNDAY = ("GB", "IE", "UK")  # three weeks before Easter

Listed = dict[str, list[date]]


@dataclass(frozen=True)
class MovingDay:
    name: str
    dates: tuple[date, ...]
    days_before: int
    days_after: int


def check_country(country: str) -> None:
    import holidays

    if len(country) != 2 or country not in holidays.list_supported_countries():
        raise Refusal(
            f'country cannot be "{country}": no calendar is known for it.\n'
            "Give a country's two-letter ISO code, such as US, GB or DE."
        )


def moving_days(country: str, around: date) -> tuple[MovingDay, ...]:
    """Black Friday counts everywhere, since shops hold it wherever they are."""
    check_country(country)
    years = range(around.year - YEARS_BEFORE, around.year + YEARS_AFTER + 1)
    own, american = _listed(country, years), _listed("US", years)
    found = {name: _dates(own, names) for name, names in LISTED_AS.items()}
    found["Easter"] = [_nearest_sunday(day) for day in found["Easter"]]
    found["Black Friday"] = [day + timedelta(1) for day in american["Thanksgiving Day"]]
    if country in MOTHERS_DAY_AS_IN_THE_US:
        found["Mother's Day"] = american["Mother's Day"]
    elif country in MOTHERING_SUNDAY:
        found["Mother's Day"] = [easter - timedelta(21) for easter in found["Easter"]]
    return tuple(
        MovingDay(name, tuple(found[name]), *reach)
        for name, reach in REACH.items()
        if len({(day.month, day.day) for day in found[name]}) > 1
    )


def _listed(country: str, years: range) -> Listed:
    """Days off and other days of note, on their own dates and not on those of a day off in lieu."""
    import holidays

    every = holidays.country_holidays(country).supported_categories
    calendar = holidays.country_holidays(
        country, years=years, categories=every, observed=False, language="en_US"
    )
    listed = defaultdict(list)
    for day in sorted(calendar):
        for name in calendar.get_list(day):
            listed[name.removesuffix(" (estimated)")].append(day)
    return listed


def _dates(listed: Listed, names: tuple[str, ...]) -> list[date]:
    """The holiday's first day in each year, by the name that is listed for the most years."""

    def first_days(name: str) -> list[date]:
        pairs = pairwise([date.min, *listed[name]])
        return [day for before, day in pairs if day - before > SAME_HOLIDAY]

    return max(map(first_days, names), key=len)


def _nearest_sunday(day: date) -> date:
    return day + timedelta(3 - (day.isoweekday() + 3) % 7)
