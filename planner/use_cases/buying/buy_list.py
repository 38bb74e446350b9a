"""The buy list of the current plan, less what has been ordered or snoozed since."""

from planner.alerts.checks import read_checks
from planner.config import Config
from planner.db.buying import buy_list as stored
from planner.db.catalogue.codes import known_codes
from planner.db.catalogue.currencies import minimum_values
from planner.db.catalogue.preferences import read_preferences
from planner.db.database import Connection, Database
from planner.db.results.current_plan import Run, existing_run, notes_on
from planner.presenting.words import count
from planner.purchasing.buy_list import BuyList, line_for
from planner.use_cases.buying.budget import checked_amount, within_budget


def buy_list(
    database: Database,
    config: Config,
    *,
    supplier: str | None = None,
    location: str | None = None,
    budget: str | float | None = None,
) -> BuyList:
    amount = None if budget is None else checked_amount(budget)
    with database.snapshot() as connection:
        run = existing_run(connection)
        codes = known_codes(connection, supplier=supplier, location=location)
        whole = whole_list(connection, run, config, codes.get("supplier"), codes.get("location"))
        return whole if amount is None else within_budget(connection, run.id, whole, amount)


def whole_list(
    connection: Connection, run: Run, config: Config, supplier: str | None, location: str | None
) -> BuyList:
    rows, currency = (
        stored.lines(connection, run, supplier, location),
        read_preferences(connection).currency,
    )
    awake = [row for row in rows if row["state"] != "snoozed"]
    checks = read_checks(connection, run.id, [row["item_id"] for row in awake if row["to_check"]])
    lines = [line_for(row, checks.get(row["item_id"]), currency) for row in awake]
    notes, gaps = notes_on(run, config.today()), stored.gaps(connection, run.id, supplier, location)
    if snoozed := len(rows) - len(lines):
        notes.append(f"The list leaves out {count(snoozed, 'snoozed item')}.")
    if gaps.joined:
        notes.append(
            f"The list leaves out {count(gaps.joined, 'item')} to buy whose stock is here, and "
            "whose sales are at another location. The list for all locations has them."
        )
    minimums = {} if location else minimum_values(connection)
    return BuyList(run.as_of, lines, notes, gaps.uncounted, minimums, currency)
