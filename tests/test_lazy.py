from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from threading import Barrier

from planner.lazy import cached_property


@dataclass(frozen=True)
class Guest:
    door: Barrier
    arrivals: list = field(default_factory=list)

    @cached_property
    def seat(self):
        self.arrivals.append(self.door.wait(timeout=20))
        return self.arrivals[-1]


def test_two_objects_work_out_an_attribute_at_the_same_time_and_only_once():
    door = Barrier(2)
    guests = [Guest(door), Guest(door)]
    with ThreadPoolExecutor(2) as threads:
        seats = list(threads.map(lambda guest: guest.seat, guests))
    assert sorted(seats) == [0, 1]
    assert [guest.seat for guest in guests] == seats
    assert [len(guest.arrivals) for guest in guests] == [1, 1]
