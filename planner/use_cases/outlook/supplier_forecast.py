"""What we expect to order from one supplier, to be sent to them."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from planner.config import Config
from planner.db.buying import quotes
from planner.db.catalogue.codes import known_codes
from planner.db.catalogue.preferences import read_preferences
from planner.db.database import Connection, Database
from planner.db.results import outlook
from planner.db.results.current_plan import Run, notes_on
from planner.db.results.outlook import PlannedLine
from planner.presenting.words import count
from planner.purchasing.forecast import Article, SupplierForecast
from planner.use_cases.outlook.planned_orders import purchases
from planner.use_cases.outlook.projected_run import days_by_month, last_day, projected_run
from planner.use_cases.planning.browse_plan import PlanIndexCache
from planner.use_cases.planning.plan_gaps import Gaps


def supplier_forecast(
    database: Database, config: Config, indexes: PlanIndexCache, supplier: str
) -> tuple[SupplierForecast, list[str]]:
    """The forecast, and what its sender should know, which is no part of it."""
    with database.snapshot() as connection:
        run, codes = projected_run(connection), known_codes(connection, supplier=supplier)
        months, end = list(days_by_month(run.as_of)), last_day(run.as_of)
        quantities: dict[Article, dict[date, float]] = defaultdict(lambda: defaultdict(float))
        for batch in purchases(connection, run.id, codes):
            lines = [line for line in batch if line.order_date <= end]  # a snooze may be longer
            for article, line in _as_they_sell_them(connection, run.id, lines):
                quantities[article][line.order_date.replace(day=1)] += line.quantity
        forecast = SupplierForecast(
            supplier=codes["supplier"],
            company=read_preferences(connection).company,
            first_day=run.as_of,
            last_day=end,
            months=months,
            quantities={
                article: {month: round(units, 6) for month, units in quantities[article].items()}
                for article in sorted(quantities, key=Article.in_order)
            },
        )
        index = indexes.current(connection)
    gaps = index.gaps.get(("supplier", forecast.supplier), Gaps()) if index else Gaps()
    return forecast, _for_the_sender(run, config, gaps)


def _as_they_sell_them(
    connection: Connection, run_id: int, lines: list[PlannedLine]
) -> Iterator[tuple[Article, PlannedLine]]:
    """With the code and the pack that an order for each line would have."""
    if not lines:
        return
    wanted = list({quotes.Wanted(line.item_id, line.supplier_id, line.quantity) for line in lines})
    quoted = quotes.for_lines(connection, run_id, wanted)
    offers = dict(zip(wanted, quoted, strict=True))
    skus = outlook.skus_of(connection, list({line.item_id for line in lines}))
    for line in lines:
        offer = offers[quotes.Wanted(line.item_id, line.supplier_id, line.quantity)]
        sku = skus[line.item_id]
        pack = sku.purchase_unit if offer.pack_size else None
        code = offer.supplier_sku or line.sku
        yield Article(code, line.sku, sku.name, offer.pack_size, pack), line


def _for_the_sender(run: Run, config: Config, gaps: Gaps) -> list[str]:
    """The run's own warnings are only counted, since they name customers' orders and the like."""
    warnings = (run.warnings or "").splitlines()
    notes = [note for note in notes_on(run, config.today()) if note not in warnings]
    if warnings:
        notes.append(f"The run gave {count(len(warnings), 'warning')}, which the outlook shows.")
    if gaps.uncounted:
        notes.append(f"It leaves out {count(gaps.uncounted, 'item')} with no stock figure.")
    return notes
