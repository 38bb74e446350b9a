"""The open orders to chase, those that are late but harm nothing, and those that can wait."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from planner.config import Config
from planner.db.catalogue.codes import known_codes
from planner.db.catalogue.preferences import read_preferences
from planner.db.database import Database
from planner.db.orders import advice
from planner.db.orders.advice import AdvisedLine
from planner.db.results.current_plan import existing_run, notes_on
from planner.presenting.rows import Rows
from planner.presenting.words import count
from planner.purchasing.order import Source

COLUMNS = """advice po supplier from_location sku name location due_date quantity value needed_on
    units_at_risk sales_at_risk order_id""".split()


@dataclass(frozen=True)
class LateOrder:
    lines: list[AdvisedLine]
    """Those that put most at risk come first."""

    @property
    def order_id(self) -> int:
        return self.lines[0]["order_id"]

    @property
    def po(self) -> str:
        return self.lines[0]["po"]

    @property
    def source(self) -> Source:
        return Source.of(self.lines[0])

    @property
    def due_date(self) -> date:
        return min(line["due_date"] for line in self.lines)

    @property
    def units_at_risk(self) -> float:
        return float(sum(line["units_at_risk"] or 0 for line in self.lines))

    @property
    def sales_at_risk(self) -> float:
        """Without the lines that have neither a price nor a cost."""
        return float(sum(line["sales_at_risk"] or 0 for line in self.lines))


@dataclass(frozen=True)
class Chase:
    as_of: date
    to_expedite: list[LateOrder]
    """The greatest risk first, each with only its lines that do harm."""
    harmless: list[LateOrder]
    """The oldest first."""
    not_needed: list[AdvisedLine]
    """To put off or cancel, the dearest first."""
    notes: list[str]
    currency: str
    is_complete: bool

    def rows(self) -> Rows:
        late = [line for order in self.to_expedite + self.harmless for line in order.lines]
        return Rows.of(COLUMNS, late + self.not_needed)


def chase_orders(
    database: Database, config: Config, supplier: str | None = None, location: str | None = None
) -> Chase:
    with database.snapshot() as connection:
        run = existing_run(connection)
        codes = known_codes(connection, supplier=supplier, location=location)
        lines = advice.lines(connection, codes.get("supplier"), codes.get("location"))
        currency = read_preferences(connection).currency
        notes = notes_on(run, config.today())
        if is_lacking := advice.is_lacking(connection):
            notes.append("This plan was made before the upgrade. The next run fills the list.")
    late = [line for line in lines if line["advice"] in ("expedite", "late")]
    if snoozed := sum(line["is_snoozed"] for line in late):
        notes.append(f"The list leaves out {count(snoozed, 'snoozed line')}.")
    to_expedite, harmless = (_by_order(late, each) for each in ("expedite", "late"))
    not_needed = [line for line in lines if line["advice"] in ("cancel", "put_off")]
    return Chase(
        run.as_of,
        sorted(to_expedite, key=lambda order: (-order.sales_at_risk, -order.units_at_risk)),
        sorted(harmless, key=lambda order: order.due_date),
        sorted(not_needed, key=lambda line: -(line["value"] or 0)),
        notes,
        currency,
        not is_lacking,
    )


def _by_order(lines: list[AdvisedLine], with_advice: str) -> list[LateOrder]:
    orders = defaultdict(list)
    for line in lines:
        if line["advice"] == with_advice and not line["is_snoozed"]:
            orders[line["order_id"]].append(line)
    return [LateOrder(own) for own in orders.values()]
