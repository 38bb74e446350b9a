"""A run's part in the scorecard: keep what its plan says, and score the months that are open."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from functools import partial

import polars as pl

from planner.compute.choice import Workers
from planner.db.copying.bulk import Progress
from planner.db.database import Connection, Database
from planner.db.running import scorecard_record as record
from planner.planning.arrays import as_date, day_number
from planner.planning.history.feeds import Feeds, feeds_of
from planner.planning.network.linking import link
from planner.scoring import calendar, kept
from planner.scoring.advice import advice_taken
from planner.scoring.outcomes import outcomes_of
from planner.scoring.sums import month_sums
from planner.use_cases.planning.read_catalogue import Catalogue, read_catalogue

PASSES = 3  # over the chunks: for the feeds, for the outcomes, and to link them afterwards


@dataclass(frozen=True)
class Past:
    months: list[date]
    outcomes: pl.DataFrame
    sales_until: date | None


@contextmanager
def read_and_look_back(
    database: Database, as_of: date, workers: Workers, progress: Progress
) -> Iterator[tuple[Catalogue, Past | None]]:
    """The catalogue to plan, and what has happened in the open months if they are due a score.

    That is seen before the items are linked, while each has only its own sales.
    """
    with database.snapshot() as connection:
        last, items = record.last_scored(connection), record.items_last_planned(connection)
    due = calendar.is_due(as_of, last, items)
    with read_catalogue(
        database,
        as_of,
        workers=workers,
        progress=progress,
        linked=not due,
        more=PASSES if due else 0,
    ) as catalogue:
        if due:
            past = _look_back(catalogue, as_of)
            yield replace(catalogue, chunks=catalogue.chunks.map(link, last=True)), past
        else:
            yield catalogue, None


def record_scorecard(
    connection: Connection,
    run_id: int,
    as_of: date,
    today: date,
    said: pl.DataFrame,
    past: Past | None,
) -> None:
    """Within the transaction that publishes the run's plan. `said` is from `kept.said_by`."""
    first = as_of.replace(day=1)
    stored = record.read_items(connection, since=date.min if past else first)
    before, said = stored.filter(month=first), record.with_supplier_names(connection, said)
    after = kept.with_a_new_plan(before, said, as_of, refresh=past is not None)
    record.store_items(connection, before, after)
    record.store_stock(connection, as_of, kept.stock_by_group(said, after, as_of))
    record.keep_list(connection, run_id, as_of, made_on=min(as_of, today))
    if past:
        _score(connection, as_of, pl.concat([stored.filter(pl.col("month") != first), after]), past)


def _score(connection: Connection, as_of: date, planned: pl.DataFrame, past: Past) -> None:
    stock = record.read_stock(connection)
    lists, lines, orders = record.read_advice(connection)
    hosts = past.outcomes.filter(month=past.months[-1]).select("item_id", "host_id")
    orders = orders.join(hosts, "item_id").with_columns(item_id="host_id")
    last_order = record.last_order_date(connection) or date.min
    planned = planned.with_columns(
        orders_known=pl.col("month") <= last_order + calendar.ORDERS_FORGOTTEN
    )
    sums = month_sums(planned, past.outcomes, advice_taken(lists, lines, orders), stock)

    month, until = pl.col("month"), pl.lit(past.sales_until, pl.Date)
    final = [each for each in past.months if calendar.is_final(each, as_of, past.sales_until)]
    sums = sums.with_columns(
        scored_on=as_of,
        sales_until=pl.when(until >= month).then(pl.min_horizontal(until, month.dt.month_end())),
        is_final=month.is_in(final),
    )
    record.store_sums(connection, sums, final)


def _look_back(catalogue: Catalogue, as_of: date) -> Past:
    firsts = record.open_months(catalogue.connection, as_of)
    months, stockouts = record.read_months(catalogue.connection, firsts, as_of)
    feeds = Feeds.merged(catalogue.chunks.gather(feeds_of))
    score = partial(
        outcomes_of, feeds=feeds, months=months, stockouts=stockouts, as_of=day_number(as_of)
    )
    outcomes = pl.concat(catalogue.chunks.gather(score))
    return Past(firsts, outcomes, None if feeds.last is None else as_date(feeds.last))
