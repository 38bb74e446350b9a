"""Settings, a scope to a row. A blank cell unsets; a column that is absent is left alone."""

from typing import Any

import polars as pl
import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from planner.db.copying import bulk
from planner.db.tables import policy_settings
from planner.errors import Refusal
from planner.importing.stores.load import Load, with_all
from planner.importing.stores.repeats import contradiction
from planner.importing.summary import Changes
from planner.planning.settings.definitions import KEYS, check_settings
from planner.planning.settings.scope import Scope
from planner.presenting.rows import as_json

SCOPE = ("sku", "location", "category", "supplier", "abc")
SCOPE_KEYS = [f"{name}_key" for name in SCOPE]


def store_policies(load: Load) -> Changes:
    settings = [key for key in KEYS if key in load.reading.rows]
    if not settings:
        raise Refusal(
            f"{load.file_name} has no column for any setting. "
            f"Nothing was imported.\nAdd one or more of {', '.join(KEYS)}."
        )
    rows = _checked(load, settings)
    is_set = pl.any_horizontal(pl.col(settings).is_not_null())
    same = pl.all_horizontal(pl.col(key).eq_missing(pl.col(f"stored_{key}")) for key in settings)
    differing = rows.filter(~same)
    _write(load, differing, settings)
    added = differing.filter(pl.col("stored").is_null(), is_set).height
    return Changes(
        added, changed=differing.height - added, unchanged=rows.height - differing.height
    )


def _checked(load: Load, settings: list[str]) -> pl.DataFrame:
    """One good row for each scope, beside what is stored for it."""
    rows = with_all(load.reading.rows, **dict.fromkeys(SCOPE, pl.Categorical))
    rows = rows.with_columns(
        *(load.catalogue.keys(rows[name]) for name in SCOPE),
        pl.col(pl.String).str.to_lowercase(),
    ).with_columns(pl.col("^country$").str.to_uppercase())
    stored = bulk.read_frame(load.connection, "import_stored_policies")
    stored = stored.select(*SCOPE_KEYS, pl.col(KEYS).name.prefix("stored_"), stored=True)
    rows = rows.join(stored, SCOPE_KEYS, how="left", nulls_equal=True, maintain_order="left")
    faults = pl.Series(
        [_fault(row, settings) for row in rows.iter_rows(named=True)], dtype=pl.String
    )
    rows = load.reading.bad_rows.sift(rows, pl.lit(faults))
    compared = {key: key for key in settings}
    rows = load.good_rows(rows, contradiction("scope", SCOPE_KEYS, compared, blanks_count=True))
    return rows.unique(SCOPE_KEYS, keep="first", maintain_order=True)


def _fault(row: dict[str, Any], settings: list[str]) -> str | None:
    levels = {key: row[f"stored_{key}"] for key in ("min_level", "max_level")}
    try:
        scope = Scope(**{name: row[name] for name in SCOPE})
        check_settings(levels | {key: as_json(row[key]) for key in settings}, scope)
    except Refusal as refusal:
        return str(refusal).partition("\n")[0].removesuffix(".")
    return None


def _write(load: Load, rows: pl.DataFrame, settings: list[str]) -> None:
    scoped = rows.select(
        *(load.catalogue.ids(rows[name]) for name in ("sku", "location", "supplier")),
        pl.col("category").cast(pl.String),
        pl.col("abc").cast(pl.String).str.to_uppercase(),
        *settings,
    )
    staged = bulk.stage(load.connection, "policies", scoped, load.progress)
    write = insert(policy_settings).from_select(scoped.columns, sa.select(staged))
    updates = {key: write.excluded[key] for key in settings}
    load.connection.execute(write.on_conflict_do_update("one_row_for_each_scope", set_=updates))
    sets_nothing = sa.and_(*(policy_settings.c[key].is_(None) for key in KEYS))
    load.connection.execute(policy_settings.delete().where(sets_nothing))
