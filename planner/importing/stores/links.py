"""Kits, supplied locations and successors. None of them may lead in a circle."""

import polars as pl

from planner.db.copying import bulk
from planner.db.statements import execute
from planner.db.tables import kits, supply_routes
from planner.errors import Refusal
from planner.importing.stores.by_day import total
from planner.importing.stores.kit_rows import current_rows, named
from planner.importing.stores.lists import Staged, one_row_each
from planner.importing.stores.load import Load, with_all
from planner.importing.summary import Changes
from planner.planning.network.graphs import circles
from planner.presenting.words import count, one_line

LINKS_NAMED = 12
PHANTOM_TYPES = "kit phantom phantombom kitphantom kitpackage virtual virtualkit salesbom".split()


def store_kits(load: Load) -> Changes:
    """The rows of a kit are all of it. A component that it has twice adds up."""
    rows, ended = current_rows(load)
    ids = (load.catalogue.ids(rows[name], of="sku") for name in ("kit", "component"))
    parts = rows.select("quantity", *ids, phantom=is_phantom(rows))
    # Some exports give a kit's type in its first row alone.
    parts = parts.with_columns(pl.max("phantom").over("kit_id"))
    parts = parts.group_by("kit_id", "component_id").agg(total("quantity"), pl.first("phantom"))
    if "type" not in rows and "phantom" not in rows:
        parts = parts.drop("phantom")
    elif phantoms := parts.filter("phantom")["kit_id"].n_unique():
        load.notes.append(
            f"Never assembled, so with no stock of their own: {count(phantoms, 'kit')}."
        )
    staged = Staged(load, kits, parts, ["kit_id", "component_id"])
    changes = staged.store(superseded=staged.alike("kit_id"))
    refuse_circles(load, "import_sku_links", parts["kit_id"])
    _note_inactive_kits(load, parts["kit_id"])
    ended_ids = load.catalogue.ids(ended, of="sku", create=False).drop_nulls().to_list()
    removed = load.connection.execute(kits.delete().where(kits.c.kit_id.in_(ended_ids)))
    return changes + Changes(removed=removed.rowcount)


def _note_inactive_kits(load: Load, kit_ids: pl.Series) -> None:
    if woken := execute(load.connection, "import_activate_kits").rowcount:
        load.notes.append(f"Active again, so that their parts are bought: {count(woken, 'kit')}.")
    found = execute(load.connection, "import_inactive_kits", kit_ids=kit_ids.unique().to_list())
    if inactive := found.scalars().all():
        load.notes.append(
            f"Inactive, so no parts are bought for them: {named(pl.Series(inactive))}."
        )


def is_phantom(rows: pl.DataFrame) -> pl.Expr:
    """Null where the rows do not say."""
    by_type = pl.col("type").str.to_lowercase().str.replace_all("[^a-z]", "").is_in(PHANTOM_TYPES)
    by_column = {"phantom": pl.col("phantom"), "type": by_type}
    said = [answer for column, answer in by_column.items() if column in rows]
    return pl.coalesce(*said, pl.lit(None, pl.Boolean))


def store_locations(load: Load) -> Changes:
    """A location with a blank source buys for itself."""
    if "supplied_from" not in load.reading.rows:
        raise Refusal(
            f"{load.file_name} has no column for supplied_from. Nothing was imported.\n"
            'Add it to the header, or say which it is: --column "supplied_from=Your header".'
        )
    rows = with_all(load.reading.rows, transit_days=pl.Float64)
    lacks = pl.col("supplied_from").is_not_null() & pl.col("transit_days").is_null()
    rows = load.reading.bad_rows.sift(rows, pl.when(lacks).then(pl.lit("transit_days is blank")))
    rows = one_row_each(load, rows, "location", ["location"])
    ids = (load.catalogue.ids(rows[name], of="location") for name in ("location", "supplied_from"))
    routes = rows.select("transit_days", *ids)
    buyers = routes.filter(pl.col("supplied_from_id").is_null())["location_id"].to_list()
    ended = load.connection.execute(
        supply_routes.delete().where(supply_routes.c.location_id.in_(buyers))
    )
    changes = Staged(load, supply_routes, routes.drop_nulls(), ["location_id"]).store()
    refuse_circles(load, "import_location_links", routes["location_id"])
    return changes + Changes(removed=ended.rowcount)


def refuse_circles(load: Load, statement: str, given: pl.Series) -> None:
    """Only those that the file has a part in: one written by SQL must not block other files."""
    links = bulk.read_frame(load.connection, statement)
    circle = circles(links["start_id"].to_numpy(), links["end_id"].to_numpy())
    links = links.with_columns(circle=circle).filter(pl.col("circle") >= 0)
    own = links.filter(pl.col("start_id").is_in(given.cast(pl.Int64).implode()))
    if own.height:
        words = links.filter(circle=own["circle"][0])["words"].sort().head(LINKS_NAMED)
        raise Refusal(
            f"{load.file_name} would make a circle: {one_line('; '.join(words))}. "
            "Nothing was imported.\nCorrect the file, or remove one of the stored links."
        )
