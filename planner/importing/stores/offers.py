"""Suppliers' price lists."""

import polars as pl
import sqlalchemy as sa

from planner.db.tables import further_offers, offers
from planner.db.tables.sourcing import FURTHER_KEY, OFFER_KEY
from planner.importing.stores.currencies import note_currencies, with_currency
from planner.importing.stores.lists import Staged, one_row_each, with_ids
from planner.importing.stores.load import Load, with_all
from planner.importing.stores.price_units import with_sizes
from planner.importing.summary import Changes
from planner.presenting.words import count

KEY = (*OFFER_KEY, *FURTHER_KEY)
OF_THE_PRICE = ("unit_cost", "currency", "discount_percent", "price_per")
SIZE, PACK, FIRST, LAST = map(pl.col, ("unit_size", "pack_size", "valid_from", "valid_to"))


def store_offers(load: Load) -> Changes:
    """The rows of a SKU and supplier are its whole price list, so an old break does not stay."""
    rows = one_row_each(
        load, _read(load), "offer", ["sku", "supplier", "min_order_quantity", *FURTHER_KEY]
    )
    staged = Staged(load, offers, with_ids(load, rows), KEY)
    begins = staged.rows.c.valid_from
    # A list that is yet to begin leaves the one that holds until then.
    is_due = begins.is_(None) | (begins <= load.today) | (begins <= offers.c.valid_from)
    removed = staged.remove(superseded=staged.alike("sku_id", "supplier_id") & is_due)
    added, changed = _write(load, staged)
    ended = _end_those_before(load, staged)

    if unused := rows.filter(~pl.col("active") | (load.today > LAST)).height:
        load.notes.append(f"Not to be bought by, as inactive or over: {count(unused, 'offer')}.")
    if "currency" in rows:
        note_currencies(load, rows["currency"])
    return Changes(added, changed + ended, max(rows.height - added - changed, 0), removed)


def _read(load: Load) -> pl.DataFrame:
    given = load.reading.rows
    rows = with_all(given, min_order_quantity=pl.Float64, unit_cost=pl.Float64, status=pl.String)
    rows = with_all(
        rows, valid_from=pl.Date, valid_to=pl.Date, active=pl.Boolean, discount_percent=pl.Float64
    )
    words = "valid_to {} is before valid_from {}"
    rows = load.reading.bad_rows.sift(
        rows, pl.when(LAST < FIRST).then(pl.format(words, LAST, FIRST))
    )
    rows = with_currency(load, rows, "unit_cost", of_suppliers=True)
    rows = with_sizes(load, rows, of_offers=True)
    # A pack_size that is no multiple of the unit counts such units.
    in_whole_units = pl.when(PACK % SIZE > 0).then(PACK * SIZE).otherwise(pl.coalesce(PACK, SIZE))
    rows = rows.with_columns(
        pl.col("min_order_quantity", "discount_percent").replace(0, None),
        active=pl.all_horizontal(
            pl.col("active").fill_null(True), pl.col("status").ne_missing("inactive")
        ),
        unit=pl.when(SIZE.is_not_null()).then("unit"),
        pack_size=in_whole_units,
    )
    # A column that the file lacks is left alone. But a price always comes with all of its terms.
    absent = [] if "unit_cost" in given else [name for name in OF_THE_PRICE if name not in given]
    if "pack_size" not in given and rows["unit_size"].is_null().all():
        absent.append("pack_size")
    return rows.drop("status", "purchase_unit", *absent)


def _write(load: Load, staged: Staged) -> tuple[int, int]:
    """How many rows were added, and how many changed."""
    new, same, added = staged.rows.c, staged.alike(*KEY), 0
    given = {column.name: column for column in new}
    differs = sa.or_(*(offers.c[name].is_distinct_from(value) for name, value in given.items()))
    changed = load.connection.execute(offers.update().where(same, differs).values(given)).rowcount
    is_plain = (sa.func.num_nonnulls(new.unit_size, new.valid_from, new.valid_to) == 0) & new.active
    for table, belongs in ((offers, is_plain), (further_offers, ~is_plain)):
        missing = sa.select(staged.rows).where(
            belongs, ~sa.exists().where(same).correlate(staged.rows)
        )
        write = table.insert().from_select(list(given), missing, include_defaults=False)
        added += load.connection.execute(write.execution_options(preserve_rowcount=True)).rowcount
    return added, changed


def _end_those_before(load: Load, staged: Staged) -> int:
    """On the day before a coming list that has no end. A price for a while ends no other."""
    new, pair = staged.rows.c, ("sku_id", "supplier_id")
    coming = (
        sa.select(new.sku_id, new.supplier_id, sa.func.min(new.valid_from).label("begins"))
        .group_by(*pair)
        .having(sa.func.bool_and(sa.func.coalesce(new.valid_from > load.today, False)))
        .having(sa.func.bool_or(new.valid_to.is_(None) & new.active))
        .subquery()
    )
    begins = coming.c.begins
    ending = (
        offers.update()
        .values(valid_to=begins - 1)
        .where(
            *(offers.c[name] == coming.c[name] for name in pair),
            sa.func.coalesce(offers.c.valid_from < begins, True),
            offers.c.valid_to.is_(None),
            ~sa.exists()
            .where(*_same_offer(other := offers.alias()), other.c.valid_to == begins - 1)
            .correlate(offers, coming),
        )
    )
    return load.connection.execute(ending).rowcount


def _same_offer(other: sa.FromClause) -> list[sa.ColumnElement[bool]]:
    """But for its last day."""
    same = [other.c[name] == offers.c[name] for name in ("sku_id", "supplier_id", "active")]
    maybe_blank = ("min_order_quantity", "unit_size", "valid_from")
    return same + [other.c[name].is_not_distinct_from(offers.c[name]) for name in maybe_blank]
