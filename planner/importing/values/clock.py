"""Times that say which clock they are by, and the user's day at such a time."""

import re
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import polars as pl

_TIME = (
    r"(?:T| )(?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})(?::(?P<second>[0-9]{2})(?:[.,][0-9]+)?)?"
    r"\s*(?:(?P<half>[AaPp])\.?[Mm]\.?)?\s*(?P<zone>[A-Z]{1,5})?"
    r"\s*(?:(?P<sign>[-+])(?P<hours>[0-9]{1,2})(?::?(?P<minutes>[0-9]{2}))?)?(?: [A-Z]{3,5})?$"
)
UTC_NAMES = ("Z", "UTC", "GMT")  # other names, such as CST and IST, stand for several zones
STEP_MINUTES = 15  # every zone's day begins on one of these


def stamps(texts: pl.Series, *, in_utc: bool) -> pl.DataFrame:
    """For each text, `offset` and `minute`, which is UTC's from the start of the written day.

    Both are null if it names no clock, unless all times are known to be `in_utc`.
    """
    parts = texts.str.extract_groups(_TIME).struct.unnest()
    hour, minute, second, hours, minutes = (
        pl.col(name).cast(pl.Int32) for name in ("hour", "minute", "second", "hours", "minutes")
    )
    half, zone = pl.col("half").str.to_lowercase(), pl.col("zone")
    hour = pl.when(half.is_null()).then(hour).otherwise(hour % 12 + 12 * (half == "p"))
    ahead = (60 * hours + minutes.fill_null(0)) * pl.when(sign="-").then(-1).otherwise(1)
    is_utc = zone.is_in(UTC_NAMES) | (zone.is_null() & hour.is_not_null() & in_utc)
    offset = pl.coalesce(ahead, pl.when(is_utc).then(0))
    return parts.select(
        offset=offset,
        minute=(60 * hour + minute - offset) // STEP_MINUTES * STEP_MINUTES,
        is_midnight=hour + minute + second.fill_null(0) == 0,
    )


def is_local(zone: ZoneInfo) -> bool:
    """UTC is the zone of a server that nobody has told. A shop's own offset is then the better."""
    return not re.fullmatch(r"(Etc/)?(UTC|UCT|GMT|Universal|Zulu)0?", zone.key or "")


def day_in(zone: ZoneInfo, written: date, minute: int) -> date:
    """
    >>> day_in(ZoneInfo("America/Los_Angeles"), date(2026, 3, 1), 150)
    datetime.date(2026, 2, 28)
    """
    moment = datetime.combine(written, time(), UTC) + timedelta(minutes=minute)
    return moment.astimezone(zone).date()


def is_clock_of(zone: ZoneInfo, offsets: set[int]) -> bool:
    """Whether times with these offsets, in minutes, are written as the zone's clocks show them."""
    year = datetime.now(zone).year
    own = {datetime(year, month, 1, tzinfo=zone).utcoffset() for month in (1, 7)}
    given = {timedelta(minutes=offset) for offset in offsets}
    # London's winter time looks like UTC, which does not follow it into the summer.
    return given == own if offsets == {0} else given <= own
