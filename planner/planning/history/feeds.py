"""How far the demand data reaches. Days that a feed has not delivered are unknown, not zero."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from planner.planning.arrays import NEVER, Days, Flags, Floats, Ints, as_date, texts
from planner.planning.inputs import Inputs, ItemDays, Items
from planner.planning.periods import DAY, MONTH, WEEK, each_day, last_whole_period_end
from planner.planning.problems import Problems, dates

LATE_DAYS = 3
SILENT_DAYS = 7
FORGOTTEN_DAYS = 90
RECENT_DAYS, BUSY_DAYS = 28, 14
ADJECTIVES = {DAY: "daily", WEEK: "weekly", MONTH: "monthly"}

Key = TypeVar("Key")


@dataclass(frozen=True)
class Feed:
    """The demand rows of one location, source or kind of period."""

    first: int
    recent: frozenset[int]  # the days with a row among its own last 28

    @classmethod
    def of(cls, first: int, days: Iterable[int]) -> "Feed":
        known = set(days)
        last = max(known)
        return cls(first, frozenset(day for day in known if day > last - RECENT_DAYS))

    @property
    def last(self) -> int:
        return max(self.recent)

    @property
    def last_if_busy(self) -> int:
        """Silence means something only in a feed that had rows on most days."""
        return self.last if len(self.recent) >= BUSY_DAYS else NEVER


@dataclass(frozen=True)
class Feeds:
    locations: Mapping[int, Feed]
    sources: Mapping[str, Feed]
    periods: Mapping[int, Feed]

    @classmethod
    def merged(cls, parts: list["Feeds"]) -> "Feeds":
        return cls(
            _merge(part.locations for part in parts),
            _merge(part.sources for part in parts),
            _merge(part.periods for part in parts),
        )

    @property
    def last(self) -> int | None:
        return max((feed.last for feed in self.periods.values()), default=None)


def feeds_of(inputs: Inputs) -> Feeds:
    items = inputs.items
    recent = inputs.demand[inputs.demand.rows_after(items.last_demand - RECENT_DAYS)]
    row, day = each_day(recent.day, recent.last_day)
    sold = ItemDays(recent.item[row], day)
    return Feeds(
        locations=_feeds_by(items.location_id, items, sold),
        sources={
            name: Feed.of(source.first_day, source.last_days.tolist())
            for name, source in inputs.sources.items()
        },
        periods=_feeds_by(items.period, items, sold),
    )


def _feeds_by(key: Ints, items: Items, sold: ItemDays) -> dict[int, Feed]:
    """The feed of the items with each key. `sold` holds at least the last days of each item."""
    if not len(sold):
        return {}
    keys, group = np.unique(key, return_inverse=True)
    first, sells = np.full(len(keys), NEVER), np.bincount(sold.item, minlength=len(items)) > 0
    np.minimum.at(first, group[sells], items.first_demand[sells])
    days = np.arange(sold.day.min(), sold.day.max() + 1)
    has_rows = np.zeros((len(keys), len(days)), dtype=bool)
    has_rows.ravel()[group.take(sold.item) * len(days) + (sold.day - days[0])] = True
    return {
        int(keys[row]): Feed.of(int(first[row]), days[has_rows[row]][-RECENT_DAYS:].tolist())
        for row in np.unique(group[sells])
    }


def _merge(parts: Iterable[Mapping[Key, Feed]]) -> dict[Key, Feed]:
    merged: dict[Key, Feed] = {}
    for part in parts:
        for key, feed in part.items():
            other = merged.get(key, feed)
            merged[key] = Feed.of(min(feed.first, other.first), feed.recent | other.recent)
    return merged


def window_ends(items: Items, feeds: Feeds, as_of: int) -> Days:
    """The last day of each item's window."""
    common = _whole_periods(items, as_of - 1 if feeds.last is None else feeds.last)
    own = _look_up(items.location_id, {k: f.last_if_busy for k, f in feeds.locations.items()})
    return np.where(common - own > SILENT_DAYS, _whole_periods(items, own), common)


def history_starts(inputs: Inputs, feeds: Feeds) -> Days:
    """The first day on which each item's lack of sales means something."""
    items = inputs.items
    first_seen = np.minimum(items.first_demand, items.first_stocked)
    np.minimum.at(first_seen, inputs.orders.item, inputs.orders.receipt_date)
    first = np.where(items.active_from < NEVER, items.active_from, first_seen)
    return np.maximum(first, feed_starts(items, feeds))


def feed_starts(items: Items, feeds: Feeds) -> Days:
    """The first day with demand at each item's location."""
    return _look_up(items.location_id, {k: feed.first for k, feed in feeds.locations.items()})


def warn_of_late_feeds(
    inputs: Inputs, feeds: Feeds, end: Days, window_days: Floats, as_of: int, problems: Problems
) -> None:
    items = inputs.items
    if feeds.last is None:
        return
    stopped = end < _whole_periods(items, feeds.last)
    late = ~stopped & (end < _whole_periods(items, as_of - LATE_DAYS))
    problems.add("late_feed", late, "late feed: demand is known only up to {}", dates(end))
    words = "late feed: location {} has sent no demand since {}"
    problems.add("late_feed", stopped, words, items.location, dates(end))

    def counted_as_zero(where: Flags, rows: str, last: int) -> None:
        words = texts(len(items), f"{rows} since {as_date(last)}")
        problems.add("late_feed", where, "late feed: no {}, so later days count as zero", words)

    for period, feed in sorted(feeds.periods.items()):
        lagging = (items.period == period) & (items.last_demand < NEVER)
        lagging &= end - feed.last > LATE_DAYS
        counted_as_zero(lagging, f"{ADJECTIVES[period]} rows", feed.last)
    for name, source in sorted(inputs.sources.items()):
        last = feeds.sources[name].last_if_busy
        silent = np.isin(np.arange(len(items)), source.items) & (end - last > SILENT_DAYS)
        # A source that stopped long ago, such as a first load of old sales, no longer matters.
        silent &= end - last < np.maximum(window_days, FORGOTTEN_DAYS)
        counted_as_zero(silent, f"rows from the source {name}", last)


def _whole_periods(items: Items, day: int | Days) -> Days:
    return last_whole_period_end(np.full(len(items), day), items.period, items.last_demand)


def _look_up(keys: Ints, days: Mapping[int, int]) -> Days:
    distinct, place = np.unique(keys, return_inverse=True)
    return np.array([days.get(key, NEVER) for key in distinct.tolist()], dtype=np.int64)[place]
