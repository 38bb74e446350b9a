"""Settle a doubtful line by excluding its sale or counting its stock, and take either back."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date, timedelta
from typing import NamedTuple

from planner.config import Config
from planner.db.buying import checks
from planner.db.buying.alerts import item_of
from planner.db.buying.checks import Sale, Shelf
from planner.db.connections.locks import Lock, take_turn
from planner.db.database import Connection, Database
from planner.db.results.current_plan import existing_run
from planner.errors import Conflict, NotFound, Refusal
from planner.planning.supply.stock import STALE_DAYS
from planner.presenting.words import figure, one_line

LARGEST_COUNT = 1e12
BESIDE_A_COUNT = ("reserved", "incoming")


class Count(NamedTuple):
    """What was counted at one location."""

    location: str | None  # None if the item has only one
    on_hand: float
    reserved: float | None = None
    incoming: float | None = None


def exclude_sale(database: Database, alert_id: int, day: date, *, who: str) -> list[Sale]:
    """Leave a day out for whoever sold on it: the alert's item, or its shops, kits or old SKUs.

    Return those sales.
    """
    with _changing_data(database) as connection:
        sales, reason = _sales(connection, alert_id, day), f"a one-off sale, says {who}"
        for sale in sales:
            checks.exclude(connection, sale.seller_id, sale.first_day, sale.last_day, reason)
        return sales


def restore_sale(database: Database, alert_id: int, day: date) -> list[Sale]:
    """Take back `exclude_sale`."""
    with _changing_data(database) as connection:
        sales = [sale for sale in _sales(connection, alert_id, day) if sale.is_excluded]
        if not sales:
            raise NotFound(f"{day} is not excluded. Nothing was changed.\nCheck the date.")
        for sale in sales:
            checks.remove_exclusions(connection, sale.seller_id, sale.first_day, sale.last_day)
        return sales


def restore_days(database: Database, item_id: int, first_day: date, last_day: date) -> None:
    with _changing_data(database) as connection:
        if not checks.remove_exclusions(connection, item_id, first_day, last_day):
            raise NotFound("Those days are no longer excluded.\nLoad the page again.")


def shelves_to_count(database: Database, config: Config, alert_id: int) -> list[Shelf]:
    """There are several where locations are planned as one item."""
    with database.snapshot() as connection:
        return _shelves(connection, alert_id, config.today())


def enter_counts(
    database: Database, config: Config, alert_id: int, counts: Sequence[Count]
) -> None:
    """Store today's stock figures for the alert's item, all or none."""
    today = config.today()
    with _changing_data(database) as connection:
        for each in counts:
            shelf = shelf_at(_shelves(connection, alert_id, today), each.location)
            if shelf.counted_on == today:
                raise Conflict(
                    f"{shelf.sku} at {shelf.location} has a stock figure for today. "
                    "Nothing was changed.\nTo correct it, take it back first."
                )
            checks.add_count(connection, shelf.item_id, today, **_figures(each, shelf))


def take_back_todays_counts(database: Database, config: Config, alert_id: int) -> None:
    shelves = shelves_to_count(database, config, alert_id)
    take_back_counts(database, config, [shelf.item_id for shelf in shelves], config.today())


def take_back_counts(database: Database, config: Config, item_ids: list[int], day: date) -> None:
    if day < oldest_to_take_back(config.today()):
        raise Refusal(
            f"The figure of {day} is over {STALE_DAYS} days old. Nothing was changed.\n"
            "Enter a fresh count, or have an admin remove it."
        )
    with _changing_data(database) as connection:
        if not checks.remove_counts(connection, item_ids, day):
            raise NotFound(f"There is no stock figure for {day}.\nNothing was changed.")


def oldest_to_take_back(today: date) -> date:
    """Older figures are history, which is not a buyer's to change."""
    return today - timedelta(STALE_DAYS)


def shelf_at(shelves: Sequence[Shelf], location: str | None) -> Shelf:
    named = [s for s in shelves if not location or s.location.casefold() == location.casefold()]
    if len(named) != 1:
        places = " and ".join(one_line(shelf.location) for shelf in shelves)
        raise Refusal(
            f"The stock of {shelves[0].sku} is counted at {places}. Nothing was changed.\n"
            "Give the location of each count."
        )
    return named[0]


def sales_in_words(sales: Sequence[Sale]) -> str:
    def days(sale: Sale) -> str:
        return " to ".join(map(str, sorted({sale.first_day, sale.last_day})))

    return "; ".join(f"{days(sale)} for {sale.sku} at {sale.location}" for sale in sales)


@contextmanager
def _changing_data(database: Database) -> Iterator[Connection]:
    with database.transaction() as connection:
        take_turn(connection, Lock.LOAD)
        yield connection


def _sales(connection: Connection, alert_id: int, day: date) -> list[Sale]:
    item_id = item_of(connection, alert_id)
    if not (sales := checks.sales_on(connection, existing_run(connection).id, {item_id: day})):
        raise NotFound(
            f"The item of alert {alert_id} has no sale on {day}. Nothing was changed.\n"
            "Check the date. To leave out other days, import an exclusions file."
        )
    return sales


def _shelves(connection: Connection, alert_id: int, today: date) -> list[Shelf]:
    item_id = item_of(connection, alert_id)
    return checks.shelves(connection, existing_run(connection).id, item_id, today)


def _figures(given: Count, shelf: Shelf) -> Mapping[str, float]:
    """A new figure replaces the last one whole, so what that had beside its count must be said."""
    figures = {"on_hand": given.on_hand}
    for name in BESIDE_A_COUNT:
        now, before = getattr(given, name), getattr(shelf, name)
        if now is None and before:
            raise Refusal(
                f"The figure of {shelf.counted_on} also had {figure(before)} {name}. "
                f"Nothing was changed.\nSay how many are {name} now, even if that is 0."
            )
        figures[name] = now or 0
    for name, units in figures.items():
        if not 0 <= units <= LARGEST_COUNT:
            raise Refusal(
                f"There cannot be {units:g} {name.replace('_', ' ')}. Nothing was changed.\n"
                "Give a number from 0 to a million million."
            )
    return figures
