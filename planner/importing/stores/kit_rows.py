"""From the rows of a bill of materials to what one kit takes today."""

import polars as pl

from planner.importing.formats.sheet import listed
from planner.importing.kinds import LARGEST, SMALLEST
from planner.importing.stores.load import Load, with_all
from planner.importing.stores.repeats import contradiction
from planner.presenting.words import count

OPTIONAL: dict[str, type[pl.DataType]] = {
    "output_quantity": pl.Float64,
    "version": pl.String,
    "status": pl.String,
    **dict.fromkeys(("active", "is_default"), pl.Boolean),
    **dict.fromkeys(("valid_from", "valid_to"), pl.Date),
}
KIT, BILL = "kit_key", ["kit_key", "version"]
QUANTITY, OUTPUT, VERSION = pl.col("quantity"), pl.col("output_quantity"), pl.col("version")
KITS_NAMED = 3


def current_rows(load: Load) -> tuple[pl.DataFrame, pl.Series]:
    """The good rows that hold today, each for one kit, and the kits that have no such row."""
    rows = with_all(load.reading.rows, **OPTIONAL)
    rows = rows.with_columns(load.catalogue.keys(rows[name]) for name in ("kit", "component"))
    rows = _with_fields_of_each_bill(rows)
    current = _in_use(load, rows)
    ended = rows.join(current, KIT, "anti").unique(KIT, maintain_order=True)["kit"]
    if len(ended):
        load.notes.append(f"No longer kits, since none of their rows is in use: {named(ended)}.")
    current = _for_one_kit(load, _of_one_bill(load, current))
    return load.good_rows(current).select(load.reading.rows.columns), ended


def named(kits: pl.Series) -> str:
    names = kits.cast(pl.String).unique(maintain_order=True).to_list()
    named, more = listed(names[:KITS_NAMED]), len(names) - KITS_NAMED
    return f"{named} and {more:,} more" if more > 0 else named


def _with_fields_of_each_bill(rows: pl.DataFrame) -> pl.DataFrame:
    """Some exports give them in a bill's first row alone."""
    own = pl.col("output_quantity", "status", "active", "is_default")
    only_in_first = own.first().is_not_null() & (own.count() == 1)
    fields = pl.when(only_in_first).then(own.first()).otherwise(own)
    begins = VERSION.first().is_not_null()
    rows = rows.with_columns(
        pl.when(begins).then(VERSION.forward_fill()).otherwise(VERSION).over(KIT)
    )
    # With no version, a lone "obsolete" may be about that row's part, and not about the bill.
    return pl.concat(
        [
            rows.filter(VERSION.is_not_null()).with_columns(fields.over(BILL)),
            rows.filter(VERSION.is_null()),
        ]
    ).sort("line")


def _in_use(load: Load, rows: pl.DataFrame) -> pl.DataFrame:
    is_default = pl.col("is_default")
    reasons = {
        "inactive or obsolete": ~pl.col("active") | (pl.col("status") == "inactive"),
        "not valid today": (pl.col("valid_from") > load.today) | (pl.col("valid_to") < load.today),
        "not the kit's default bill of materials": ~is_default & is_default.any().over(KIT),
    }
    for reason, applies in reasons.items():
        kept = rows.remove(applies)
        if left_out := rows.height - kept.height:
            load.notes.append(f"Left out {count(left_out, 'row')}: {reason}.")
        rows = kept
    return rows


def _of_one_bill(load: Load, rows: pl.DataFrame) -> pl.DataFrame:
    """Two that share a part are rivals. If they share none, the column may be the part's own."""
    are_rivals = VERSION.drop_nulls().n_unique().over(KIT, "component_key") > 1
    rows = rows.with_columns(are_rivals=are_rivals)
    words = (
        'kit "{}" has several bills of materials, such as "{}", and none is marked as the one in '
        "use: keep only its rows"
    )
    fault = pl.when(pl.col("are_rivals").any().over(KIT)).then(pl.format(words, "kit", VERSION))
    rows = load.reading.bad_rows.sift(rows, fault)
    if len(several := rows.filter(VERSION.drop_nulls().n_unique().over(KIT) > 1)["kit"]):
        load.notes.append(
            f"Mind {named(several)}: the rows are of several versions, and all of them count. "
            "If some are old, remove them."
        )
    if len(twice := rows.filter(pl.struct(KIT, "component_key").is_duplicated())["kit"]):
        load.notes.append(f"Added up the rows that repeat a component of {named(twice)}.")
    return rows


def _for_one_kit(load: Load, rows: pl.DataFrame) -> pl.DataFrame:
    if "output_quantity" not in load.reading.rows:
        return rows
    compared = {"output_quantity": "output_quantity"}
    rows = load.reading.bad_rows.sift(
        rows, contradiction("kit", [KIT], compared, blanks_count=False)
    )
    rows = rows.with_columns(OUTPUT.max().over(KIT).fill_null(1))
    if len(in_batches := rows.filter(OUTPUT != 1)["kit"]):
        load.notes.append(
            f'Divided the quantities of {named(in_batches)} by "'
            f'{load.reading.title("output_quantity")}", which is how many they make. '
            'If they are for one already, pass --column "output_quantity=".'
        )
    rows = rows.with_columns(QUANTITY / OUTPUT)
    words = "the quantity for one kit is too small or too large"
    fault = pl.when(~QUANTITY.is_between(SMALLEST, LARGEST)).then(pl.lit(words))
    return load.reading.bad_rows.sift(rows, fault)
