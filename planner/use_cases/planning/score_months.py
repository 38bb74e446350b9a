"""A run's part in the scorecard: keep what its plan says, and score the months that are open."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from functools import partial

import polars as pl

from planner.compute.choice import Workers
from planner.compute.threads import meanwhile
from planner.db.copying.bulk import Progress
from planner.db.database import Connection, Database
from planner.db.running import runs
from planner.db.running import scorecard_record as record
from planner.planning.arrays import as_date, day_number
from planner.planning.history.feeds import Feeds, feeds_of
from planner.planning.inputs import NO_CHANGE
from planner.planning.network.linking import link
from planner.scoring import calendar, kept
from planner.scoring.advice import Followed, advice_taken
from planner.scoring.outcomes import CatalogueDays, Month, outcomes_of
from planner.scoring.sums import month_sums
from planner.use_cases.planning.read_catalogue import Catalogue, open_catalogue

PASSES = 3  # over the chunks: for the feeds, for the outcomes, and to link them afterwards


@dataclass(frozen=True)
class _Record:
    """What the scorecard's tables hold before the run."""

    as_of: date
    made_on: date  # of the date's buy list
    items: pl.DataFrame  # of this month, or of all open ones if they are due a score
    earlier_list: kept.EarlierList | None


@dataclass(frozen=True)
class _Open:
    """The months that are due a score."""

    months: list[Month]
    stockouts: CatalogueDays
    followed: Followed


@dataclass(frozen=True)
class _Happened:
    months: list[date]
    outcomes: pl.DataFrame
    sales_until: date | None
    followed: Followed


@dataclass(frozen=True)
class Past:
    record: _Record
    happened: _Happened | None  # only if the open months are due a score


@dataclass(frozen=True)
class _Entries:
    """What a run changes in the scorecard's tables."""

    gone: pl.Series  # the ids of the items whose rows of this month are out of date
    added: pl.DataFrame
    stock: pl.DataFrame
    lines: pl.DataFrame
    sums: pl.DataFrame | None = None
    final: Sequence[date] = ()


@contextmanager
def read_and_look_back(
    database: Database, as_of: date, today: date, workers: Workers, progress: Progress
) -> Iterator[tuple[Catalogue, Past]]:
    """What has happened is seen before the items are linked, while each has only its own sales."""
    with database.snapshot() as connection:
        last, items = record.last_scored(connection), runs.items_last_planned(connection)
    due = calendar.is_due(as_of, last, items)
    passes = PASSES if due else 0
    with open_catalogue(database, as_of, NO_CHANGE, workers, progress, passes) as unread:
        with meanwhile(partial(_read_record, unread.connection, as_of, today, due)) as reading:
            catalogue = unread.read(linked=not due)
        stored, to_score = reading.result()
        happened = _look_back(catalogue, as_of, to_score) if to_score else None
        if due:
            catalogue = replace(catalogue, chunks=catalogue.chunks.map(link, last=True))
        yield catalogue, Past(stored, happened)


@contextmanager
def keeping_score(connection: Connection, said: pl.DataFrame, past: Past) -> Iterator[None]:
    """Around the statements that publish the run's plan, during which the sums are worked out.

    `said` is from `kept.said_by`.
    """
    as_of, said = past.record.as_of, record.with_supplier_names(connection, said)
    with meanwhile(partial(_entries, said, past.record, past.happened)) as working_out:
        yield
    entries = working_out.result()
    record.store_items(connection, as_of.replace(day=1), entries.gone, entries.added)
    record.store_stock(connection, as_of, entries.stock)
    record.store_list(connection, as_of, past.record.made_on, entries.lines)
    if entries.sums is not None:
        record.store_sums(connection, entries.sums, entries.final)


def _read_record(
    connection: Connection, as_of: date, today: date, due: bool
) -> tuple[_Record, _Open | None]:
    items = record.read_items(connection, since=date.min if due else as_of.replace(day=1))
    earlier = record.read_earlier_list(connection, as_of)
    stored = _Record(as_of, earlier.made_on if earlier else min(as_of, today), items, earlier)
    if not due:
        return stored, None
    followed = record.read_followed(connection, as_of, stored.made_on)
    return stored, _Open(*record.read_months(connection, items, as_of), followed)


def _look_back(catalogue: Catalogue, as_of: date, to_score: _Open) -> _Happened:
    feeds, months = Feeds.merged(catalogue.chunks.gather(feeds_of)), to_score.months
    score = partial(
        outcomes_of,
        feeds=feeds,
        months=months,
        stockouts=to_score.stockouts,
        as_of=day_number(as_of),
    )
    return _Happened(
        months=[as_date(month.first) for month in months],
        outcomes=pl.concat(catalogue.chunks.gather(score)),
        sales_until=None if feeds.last is None else as_date(feeds.last),
        followed=to_score.followed,
    )


def _entries(said: pl.DataFrame, stored: _Record, happened: _Happened | None) -> _Entries:
    as_of, first = stored.as_of, stored.as_of.replace(day=1)
    before = stored.items.filter(month=first)
    after = kept.with_a_new_plan(before, said, as_of, refresh=happened is not None)
    stock, lines = (
        kept.stock_by_group(said, after, as_of),
        kept.list_lines(said, stored.earlier_list),
    )
    entries = _Entries(*kept.changes(before, after), stock, lines)
    if not happened:
        return entries
    planned = pl.concat([stored.items.filter(pl.col("month") != first), after])
    followed = happened.followed.with_a_run(as_of, stored.made_on, lines, stock)
    until = happened.sales_until
    final = [each for each in happened.months if calendar.is_final(each, as_of, until)]
    sums = _sums(planned, happened, followed)
    sums = sums.with_columns(scored_on=as_of, is_final=pl.col("month").is_in(final))
    return replace(entries, sums=sums, final=final)


def _sums(planned: pl.DataFrame, happened: _Happened, followed: Followed) -> pl.DataFrame:
    month, until = pl.col("month"), pl.lit(happened.sales_until, pl.Date)
    hosts = happened.outcomes.filter(month=happened.months[-1]).select("item_id", "host_id")
    orders = followed.orders.join(hosts, "item_id").with_columns(item_id="host_id")
    last_order = followed.last_order_date or date.min
    planned = planned.with_columns(orders_known=month <= last_order + calendar.ORDERS_FORGOTTEN)
    advice = advice_taken(followed.lists, followed.lines, orders)
    return month_sums(planned, happened.outcomes, advice, followed.stock).with_columns(
        sales_until=pl.when(until >= month).then(pl.min_horizontal(until, month.dt.month_end()))
    )
