"""When suppliers take orders, how small, and when they are closed."""

from dataclasses import dataclass, field

import numpy as np
import polars as pl

from planner.lazy import cached_property
from planner.planning.arrays import NEVER, Days, Flags, Floats, Ints, Texts, item_days, texts
from planner.planning.formulas import whole_days

WEEKDAYS = ("Thu", "Fri", "Sat", "Sun", "Mon", "Tue", "Wed")  # by a day's number modulo 7
NOTICE_DAYS = 7  # so that the order that must last through a closure can still be placed
LONGEST_CLOSURE = 183  # days that are stocked up for. A longer one is the end of a supplier.

TERMS = pl.Schema(
    {
        "supplier_id": pl.Int64,
        "order_days": pl.String,
        "min_order_value": pl.Float64,  # in the company's currency
        "unrated_currency": pl.String,  # where that is not known for want of a rate
        "payment_days": pl.Float64,  # after delivery
    }
)
CLOSURES = pl.Schema(dict.fromkeys(("supplier_id", "first_day", "last_day"), pl.Int64))


@dataclass(frozen=True)
class Suppliers:
    """Methods take a column of supplier ids, and give a value for each."""

    terms: pl.DataFrame = field(default_factory=TERMS.to_frame)
    closures: pl.DataFrame = field(default_factory=CLOSURES.to_frame)  # none touches another

    @property
    def has_minimums(self) -> bool:
        return bool((self.terms["min_order_value"] > 0).any())

    def min_order_value(self, supplier_id: Ints) -> Floats:
        return self._of(supplier_id, self.terms["min_order_value"].to_numpy())

    def payment_days(self, supplier_id: Ints) -> Ints:
        """Where none are given, goods are paid for when they come."""
        days = self._of(supplier_id, self.terms["payment_days"].to_numpy())
        return whole_days(np.nan_to_num(days))

    def unrated_currency(self, supplier_id: Ints) -> Texts:
        """That of a minimum value which is not known for want of a rate, or else blank."""
        found = texts(len(supplier_id), "")
        unrated = self.terms.drop_nulls("unrated_currency")
        for supplier, currency in unrated.select("supplier_id", "unrated_currency").iter_rows():
            found[supplier_id == supplier] = currency
        return found

    def longest_gap(self, supplier_id: Ints) -> Floats:
        """The days from one order day to the next, at worst. NaN if it has no order days."""
        return self._of(supplier_id, self._waits.max(axis=1) + 1)

    def next_order_day(self, supplier_id: Ints, today: int) -> Days:
        day = today + self._of(supplier_id, self._waits[:, today % 7])
        return np.nan_to_num(day, nan=NEVER).astype(np.int64)

    def takes_orders(self, supplier_id: Ints, days: Days) -> Flags:
        """A grid of these days by these suppliers: it is an order day, and they are open."""
        by_weekday = np.array([self._of(supplier_id, wait) for wait in self._waits.T])
        closed = self.closed_between(supplier_id, days[:, None], days[:, None] + 1)
        is_open: Flags = ~(by_weekday[days % 7] > 0) & (closed == 0)
        return is_open

    def days_to_arrive(self, supplier_id: Ints, today: int, lead_time_days: Floats) -> Floats:
        """In how many days an order comes, if placed at the first chance. NaN if not known."""
        order_on = self.next_order_day(supplier_id, today)
        placed, lead = (
            np.where(order_on < NEVER, order_on, today),
            whole_days(np.nan_to_num(lead_time_days)),
        )
        days = placed - today + lead + self.delay(supplier_id, placed, lead)
        return np.where(np.isnan(lead_time_days), np.nan, days)

    def latest_order_day(self, supplier_id: Ints, needed_on: Days, lead_time_days: Floats) -> Days:
        """The last day on which an order is in time, whether or not it is an order day."""
        without_closures: Days = needed_on - whole_days(lead_time_days)
        placed = without_closures
        while True:
            closed = np.minimum(
                self.closed_between(supplier_id, placed, needed_on), LONGEST_CLOSURE
            )
            placed, later = without_closures - closed, placed
            if (placed == later).all():
                return placed

    def closed_ahead(self, supplier_id: Ints, today: int | Days, days_to_cover: Floats) -> Floats:
        """What remains of the closures that have begun, or that an order of today must outlast."""
        latest_start = today + np.floor(days_to_cover).astype(np.int64) + NOTICE_DAYS
        started = np.searchsorted(
            self._keys("first_day"), item_days(supplier_id, latest_start), "right"
        )
        before = self._closed_before(supplier_id, np.asarray(today))
        return (self._closed_so_far[started] - before).astype(np.float64)

    def closed_between(self, supplier_id: Ints, first_day: Days, stop: Days) -> Ints:
        return self._closed_before(supplier_id, stop) - self._closed_before(supplier_id, first_day)

    def open_between(self, supplier_id: Ints, first_day: Days, stop: Days) -> Ints:
        return stop - first_day - self.closed_between(supplier_id, first_day, stop)

    def delay(self, supplier_id: Ints, placed: Days, lead_time_days: Ints) -> Floats:
        """The closed days that an order is under way during. They may push it into more."""
        due = placed + lead_time_days
        before, delay = self._closed_before(supplier_id, placed), np.zeros(len(due), np.int64)
        while True:
            started = np.searchsorted(self._keys("first_day"), item_days(supplier_id, due + delay))
            delay, earlier = self._closed_so_far[started] - before, delay
            if (delay == earlier).all():
                return delay.astype(np.float64)

    def _closed_before(self, supplier_id: Ints, day: Days) -> Ints:
        """With those of all earlier suppliers, so that only differences mean anything."""
        key = item_days(supplier_id, day)
        started = np.searchsorted(self._keys("first_day"), key)
        last_key = np.concatenate([[-1], self._keys("last_day")])[started]
        closed: Ints = self._closed_so_far[started] - np.maximum(last_key + 1 - key, 0)
        return closed

    def _keys(self, day: str) -> Ints:
        return self._closure_keys[day]

    @cached_property
    def _closure_keys(self) -> dict[str, Ints]:
        supplier_id, ends = self.closures["supplier_id"].to_numpy(), ("first_day", "last_day")
        return {day: item_days(supplier_id, self.closures[day].to_numpy()) for day in ends}

    @cached_property
    def _closed_so_far(self) -> Ints:
        return np.concatenate(
            [[0], np.cumsum(self._keys("last_day") - self._keys("first_day") + 1)]
        )

    @cached_property
    def _waits(self) -> Floats:
        """For each supplier and weekday, the days until it next takes an order."""
        named = [self.terms["order_days"].str.contains(day).fill_null(False) for day in WEEKDAYS]
        wait = (np.arange(7) - np.arange(7)[:, None]) % 7
        waits: Floats = np.fmin.reduce(np.where(np.array(named).T[:, None], wait, np.nan), axis=2)
        return waits

    def _of(self, supplier_id: Ints, values: Floats) -> Floats:
        known = np.append(self.terms["supplier_id"].to_numpy(), np.iinfo(np.int64).max)
        row = np.searchsorted(known, supplier_id)
        return np.where(known[row] == supplier_id, np.append(values, np.nan)[row], np.nan)
