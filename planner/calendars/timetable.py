"""The moments at which a cron schedule fires, right through changes of the clock."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from croniter import CroniterError, croniter

from planner.errors import Refusal

# Cron reads 2-2 as 2, and croniter as every hour.
ONE_VALUE_RANGE = re.compile(r"(\w+)-(\w+)(?:/\d+)?")
NAMES = {name: str(number) for number, name in enumerate("sun mon tue wed thu fri sat".split())} | {
    name: str(number)
    for number, name in enumerate("jan feb mar apr may jun jul aug sep oct nov dec".split(), 1)
}


@dataclass(frozen=True)
class Timetable:
    """Cron is read on the wall clock, and each of its times is then placed once.

    A time that the clocks skip falls at the moment they jump; one that they repeat falls on its
    first pass. Slots are given in UTC, since Python compares local times by the wall clock.
    """

    schedule: str
    timezone: ZoneInfo

    def __post_init__(self) -> None:
        try:
            now = datetime.now(UTC)
            # croniter's own R for "random" would make every look at the schedule differ.
            if not any(field[0] in "Rr" for field in self.schedule.split()):
                self.latest_slot(now)
                return
        except (CroniterError, ValueError):
            pass
        raise Refusal(
            f'PLANNER_SCHEDULE cannot be "{self.schedule}": it is not a cron schedule that fires.\n'
            'Give minute, hour, day, month and weekday, such as "0 2 * * *" for 02:00 each day.'
        )

    def next_slot(self, after: datetime) -> datetime:
        return next(slot for slot in self._slots_from(after) if slot > after)

    def latest_slot(self, until: datetime) -> datetime:
        slots = self._slots_from(until)
        latest = next(slots)
        while (slot := next(slots)) <= until:
            latest = slot
        return latest

    def _slots_from(self, moment: datetime) -> Iterator[datetime]:
        """Beginning with one that is not after the moment."""
        wall = moment.astimezone(self.timezone).replace(tzinfo=None, microsecond=0)
        times = croniter(ONE_VALUE_RANGE.sub(_one_value, self.schedule), wall)
        yield self._place(times.get_prev(datetime))
        while True:
            yield self._place(times.get_next(datetime))

    def _place(self, wall: datetime) -> datetime:
        while True:
            moment = wall.replace(tzinfo=self.timezone, fold=0).astimezone(UTC)
            if moment.astimezone(self.timezone).replace(tzinfo=None) == wall:
                return moment
            wall = wall.replace(second=0) + timedelta(minutes=1)


def _one_value(span: re.Match[str]) -> str:
    low, high = (NAMES.get(end.lower(), end).lstrip("0") for end in span.groups())
    return span[1] if low == high else span[0]
