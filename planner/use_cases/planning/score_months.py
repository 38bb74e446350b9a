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
from planner.db.running.scorecard_record import Followed
from planner.planning.arrays import as_date, day_number
from planner.planning.history.feeds import Feeds, feeds_of
from planner.planning.inputs import NO_CHANGE
from planner.planning.network.linking import link
from planner.scoring import calendar, kept
from planner.scoring.advice import advice_taken
from planner.scoring.outcomes import CatalogueDays, Month, outcomes_of
from planner.scoring.sums import month_sums
from planner.use_cases.planning.read_catalogue import Catalogue, open_catalogue

PASSES = 3  # over the chunks: for the feeds, for the outcomes, and to link them afterwards


@dataclass(frozen=True)
class Happened:
    """In the months that are still open."""

    months: list[date]
    outcomes: pl.DataFrame
    sales_until: date | None


@dataclass(frozen=True)
class Past:
    items: pl.DataFrame  # the rows of scorecard_items, from before this run
    happened: Happened | None  # only if the open months are due a score


@contextmanager
def read_and_look_back(
    database: Database, as_of: date, workers: Workers, progress: Progress
) -> Iterator[tuple[Catalogue, Past]]:
    """What has happened is seen before the items are linked, while each has only its own sales."""
    with database.snapshot() as connection:
        last, items = record.last_scored(connection), runs.items_last_planned(connection)
    due = calendar.is_due(as_of, last, items)
    passes = PASSES if due else 0
    with open_catalogue(database, as_of, NO_CHANGE, workers, progress, passes) as unread:
        with meanwhile(partial(_read_record, unread.connection, as_of, due)) as reading:
            catalogue = unread.read(linked=not due)
        stored, months = reading.result()
        happened = _look_back(catalogue, as_of, *months) if months else None
        if due:
            catalogue = replace(catalogue, chunks=catalogue.chunks.map(link, last=True))
        yield catalogue, Past(stored, happened)


@contextmanager
def keeping_score(
    connection: Connection, run_id: int, as_of: date, today: date, said: pl.DataFrame, past: Past
) -> Iterator[None]:
    """Around the statements that publish the run's plan, during which the sums are worked out.

    `said` is from `kept.said_by`.
    """
    record.keep_list(connection, run_id, as_of, made_on=min(as_of, today))
    said = record.with_supplier_names(connection, said)
    followed = record.read_followed(connection) if past.happened else None
    with meanwhile(partial(_entries, as_of, said, past, followed)) as working_out:
        yield
    entries = working_out.result()
    record.store_items(connection, as_of.replace(day=1), entries.gone, entries.added)
    record.store_stock(connection, as_of, entries.stock)
    if entries.sums is not None:
        record.store_sums(connection, entries.sums, entries.final)


@dataclass(frozen=True)
class _Entries:
    """What a run changes in the scorecard's tables."""

    gone: pl.Series  # the ids of the items whose rows of this month are out of date
    added: pl.DataFrame
    stock: pl.DataFrame
    sums: pl.DataFrame | None = None
    final: Sequence[date] = ()


def _entries(as_of: date, said: pl.DataFrame, past: Past, followed: Followed | None) -> _Entries:
    first, happened = as_of.replace(day=1), past.happened
    before = past.items.filter(month=first)
    after = kept.with_a_new_plan(before, said, as_of, refresh=happened is not None)
    entries = _Entries(*kept.changes(before, after), kept.stock_by_group(said, after, as_of))
    if not (happened and followed):
        return entries
    planned = pl.concat([past.items.filter(pl.col("month") != first), after])
    stock = pl.concat(
        [followed.stock.filter(pl.col("as_of") != as_of), entries.stock], how="diagonal_relaxed"
    )
    until = happened.sales_until
    final = [each for each in happened.months if calendar.is_final(each, as_of, until)]
    sums = _sums(planned, happened, replace(followed, stock=stock))
    sums = sums.with_columns(scored_on=as_of, is_final=pl.col("month").is_in(final))
    return replace(entries, sums=sums, final=final)


def _sums(planned: pl.DataFrame, happened: Happened, followed: Followed) -> pl.DataFrame:
    month, until = pl.col("month"), pl.lit(happened.sales_until, pl.Date)
    hosts = happened.outcomes.filter(month=happened.months[-1]).select("item_id", "host_id")
    orders = followed.orders.join(hosts, "item_id").with_columns(item_id="host_id")
    last_order = followed.last_order_date or date.min
    planned = planned.with_columns(orders_known=month <= last_order + calendar.ORDERS_FORGOTTEN)
    advice = advice_taken(followed.lists, followed.lines, orders)
    return month_sums(planned, happened.outcomes, advice, followed.stock).with_columns(
        sales_until=pl.when(until >= month).then(pl.min_horizontal(until, month.dt.month_end()))
    )


def _read_record(
    connection: Connection, as_of: date, due: bool
) -> tuple[pl.DataFrame, tuple[list[Month], CatalogueDays] | None]:
    """The kept items of this month. If a score is due, of all open months, with those months."""
    if not due:
        return record.read_items(connection, since=as_of.replace(day=1)), None
    items = record.read_items(connection, since=date.min)
    return items, record.read_months(connection, items, as_of)


def _look_back(
    catalogue: Catalogue, as_of: date, months: list[Month], stockouts: CatalogueDays
) -> Happened:
    feeds = Feeds.merged(catalogue.chunks.gather(feeds_of))
    score = partial(
        outcomes_of, feeds=feeds, months=months, stockouts=stockouts, as_of=day_number(as_of)
    )
    outcomes, firsts = pl.concat(catalogue.chunks.gather(score)), [as_date(m.first) for m in months]
    return Happened(firsts, outcomes, None if feeds.last is None else as_date(feeds.last))
