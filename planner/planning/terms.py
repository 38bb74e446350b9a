"""When suppliers take orders, how small, and when they are closed."""

from dataclasses import dataclass, field

import numpy as np
import polars as pl

from planner.lazy import cached_property
from planner.planning.arrays import NEVER, Days, Floats, Ints, Texts, item_days, texts, tidy

WEEKDAYS = ("Thu", "Fri", "Sat", "Sun", "Mon", "Tue", "Wed")  # by a day's number modulo 7
NOTICE_DAYS = 7  # so that the order that must last through a closure can still be placed
LONGEST_CLOSURE = 183  # days that are stocked up for. A longer one is the end of a supplier.

TERMS = pl.Schema(
    {
        "supplier_id": pl.Int64,
        "order_days": pl.String,
        "min_order_value": pl.Float64,  # in the company's currency
        "unrated_currency": pl.String,  # where that is not known for want of a rate
    }
)
CLOSURES = pl.Schema(dict.fromkeys(("supplier_id", "first_day", "last_day"), pl.Int64))


@dataclass(frozen=True)
class Suppliers:
    """Methods take a column of supplier ids, and give a value for each."""

    terms: pl.DataFrame = field(default_factory=TERMS.to_frame)
    closures: pl.DataFrame = field(default_factory=CLOSURES.to_frame)  # none touches another

    def min_order_value(self, supplier_id: Ints) -> Floats:
        return self._of(supplier_id, self.terms["min_order_value"].to_numpy())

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

    def closed_ahead(self, supplier_id: Ints, today: int, days_to_cover: Floats) -> Floats:
        """What remains of the closures that have begun, or that an order of today must outlast."""
        latest_start = today + np.floor(days_to_cover).astype(np.int64) + NOTICE_DAYS
        started = np.searchsorted(
            self._keys("first_day"), item_days(supplier_id, latest_start), "right"
        )
        before = self._closed_before(supplier_id, np.full(len(supplier_id), today))
        return (self._closed_so_far[started] - before).astype(np.float64)

    def closed_between(self, supplier_id: Ints, first_day: Days, stop: Days) -> Ints:
        return self._closed_before(supplier_id, stop) - self._closed_before(supplier_id, first_day)

    def open_between(self, supplier_id: Ints, first_day: Days, stop: Days) -> Ints:
        return stop - first_day - self.closed_between(supplier_id, first_day, stop)

    def delay(self, supplier_id: Ints, placed: Days, lead_time_days: Floats) -> Floats:
        """The closed days that an order is under way during. They may push it into more."""
        due = placed + np.ceil(tidy(np.nan_to_num(lead_time_days))).astype(np.int64)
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
        return item_days(self.closures["supplier_id"].to_numpy(), self.closures[day].to_numpy())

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
