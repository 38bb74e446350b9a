"""What is known about each SKU. A blank cell leaves what is stored."""

import polars as pl

from planner.db.copying import bulk
from planner.db.statements import execute
from planner.importing.kinds import LARGEST, SMALLEST
from planner.importing.layout.meanings import known
from planner.importing.layout.names import plain, plain_names
from planner.importing.stores.currencies import adopt_the_sign, note_currencies, with_currency
from planner.importing.stores.kit_rows import named
from planner.importing.stores.links import is_phantom, refuse_circles
from planner.importing.stores.load import Load, with_all
from planner.importing.stores.price_units import with_sizes
from planner.importing.stores.repeats import contradiction
from planner.importing.stores.sku_lives import with_last_days, without_likeness_to_itself
from planner.importing.summary import Changes
from planner.presenting.words import count

OTHER_SKUS = ("replaced_by", "planned_like")
DETAILS: dict[str, type[pl.DataType]] = {
    "name": pl.String,
    "category": pl.Categorical,
    "supplier": pl.Categorical,
    "unit_cost": pl.Float64,
    "lead_time_days": pl.Float64,
    "pack_size": pl.Float64,
    "min_order_quantity": pl.Float64,
    "active": pl.Boolean,
    "active_from": pl.Date,
    "purchase_unit": pl.Categorical,
    "replaced_by": pl.Categorical,
    "unit_price": pl.Float64,
    "conversion_factor": pl.Float64,
    "currency": pl.String,
    "phantom": pl.Boolean,
    "is_bought": pl.Boolean,
    "shelf_life_days": pl.Float64,
    "active_until": pl.Date,
    "planned_like": pl.Categorical,
    "like_factor": pl.Float64,
}


def store_skus(load: Load) -> Changes:
    rows = _by_status(load, with_all(load.reading.rows, **DETAILS))
    rows = _with_what_is_bought(load, rows)
    rows = with_last_days(load, without_likeness_to_itself(load, rows))
    rows = _with_factors(load, _with_cost_of_one(load, rows)).with_columns(phantom=is_phantom(rows))
    rows = _one_row_each(load, rows.select("line", "sku", *DETAILS))
    is_new = load.catalogue.ids(rows["sku"], create=False).is_null().alias("is_new")
    details = rows.with_columns(
        is_new,
        load.catalogue.ids(rows["sku"]),
        load.catalogue.ids(rows["supplier"]),
        pl.col("category", "purchase_unit").cast(pl.String),
    )
    added = load.catalogue.created.pop("SKU")
    details = details.with_columns(load.catalogue.ids(rows[name], of="sku") for name in OTHER_SKUS)
    bulk.stage(
        load.connection,
        "details",
        details.drop("sku", "supplier", *OTHER_SKUS),
        load.progress,
    )
    changed = execute(load.connection, "import_skus").scalar_one()
    if (replaced := details.drop_nulls("replaced_by_id")).height:
        refuse_circles(load, "import_sku_links", replaced["sku_id"])
    note_currencies(load, rows["currency"])
    return Changes(added=added, changed=changed, unchanged=rows.height - added - changed)


def _with_cost_of_one(load: Load, rows: pl.DataFrame) -> pl.DataFrame:
    """That of one stock unit, after its discount."""
    given = load.reading.rows
    if "unit_price" in given and "currency" in given and "unit_cost" not in given:
        load.notes.append("Ignored the currency: a selling price is taken to be in your own.")
        return rows.with_columns(currency=pl.lit(None, pl.String))
    adopt_the_sign(load)
    rows = with_currency(load, rows, "unit_cost", of_suppliers=False)
    if "unit_cost" not in given:
        return rows
    rows = with_all(with_sizes(load, rows, of_offers=False), discount_percent=pl.Float64)
    cost, discount = pl.col("unit_cost"), pl.col("discount_percent")
    net = pl.when(discount > 0).then(cost * (100 - discount) / 100).otherwise(cost)
    rows = rows.with_columns(
        pl.col("purchase_unit").cast(pl.Categorical),
        unit_cost=net / (pl.col("unit_size").fill_null(1) * pl.col("price_per").fill_null(1)),
    )
    return load.reading.bad_rows.sift(
        rows, pl.when(cost > LARGEST).then(pl.lit("unit_cost is too large"))
    )


def _with_factors(load: Load, rows: pl.DataFrame) -> pl.DataFrame:
    """Exports fill the column for every SKU, and it means something only beside a successor."""
    factor = pl.col("conversion_factor")
    rows = rows.with_columns(
        pl.when(pl.col("replaced_by").is_not_null()).then(factor).alias("conversion_factor")
    )
    words = "conversion_factor must be above 0: it is the new units that one old unit makes"
    return load.reading.bad_rows.sift(rows, pl.when(factor < SMALLEST).then(pl.lit(words)))


def _by_status(load: Load, rows: pl.DataFrame) -> pl.DataFrame:
    """A SKU is active unless `active` or its status says otherwise."""
    if "status" not in rows:
        return rows
    if ended := int((rows["status"] == "inactive").sum()):
        load.notes.append(f"Not to be bought, by their status: {count(ended, 'SKU')}.")
    active = pl.min_horizontal("active", pl.col("status") == "active")
    return rows.with_columns(active=active)


def _with_what_is_bought(load: Load, rows: pl.DataFrame) -> pl.DataFrame:
    """`is_bought` is null where the row does not say. A type can only say no."""
    never_stocked = plain_names(known("item_types")["not_stocked"])
    signs = [pl.col(name) for name in ("purchasable", "stocked") if name in rows]
    for name in {"type", "product_type"} & set(rows.columns):
        words = [word for word in rows[name].drop_nulls().unique() if plain(word) in never_stocked]
        signs.append(pl.when(pl.col(name).is_in(words)).then(False))
    rows = rows.with_columns(is_bought=pl.min_horizontal("is_bought", *signs))
    if len(unbought := rows.filter(~pl.col("is_bought"))["sku"]):
        load.notes.append(
            "Inactive unless they are kits, since they are services, not stocked or not to be "
            f"purchased: {named(unbought)}."
        )
    return rows


def _one_row_each(load: Load, rows: pl.DataFrame) -> pl.DataFrame:
    """Rows for the same SKU may complete each other, but not disagree."""
    keys = load.catalogue.keys
    rows = rows.with_columns(keys(rows["sku"]))
    if not rows["sku_key"].is_duplicated().any():
        return load.good_rows(rows).drop("sku_key")
    rows = rows.with_columns(keys(rows[name]) for name in ("category", "supplier", *OTHER_SKUS))
    compared = {name: f"{name}_key" if f"{name}_key" in rows else name for name in DETAILS}
    rows = load.good_rows(rows, contradiction("sku", ["sku_key"], compared, blanks_count=False))
    filled = pl.col("line", "sku", *DETAILS).drop_nulls().first()
    return rows.group_by("sku_key", maintain_order=True).agg(filled).drop("sku_key")
