"""How many stock units a price is for: one by the box or per 100 is not by the piece."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from math import isnan

import polars as pl

from planner.db.copying import bulk
from planner.importing.formats.sheet import listed
from planner.importing.kinds import LARGEST, SMALLEST
from planner.importing.layout.price_titles import price_title
from planner.importing.stores.load import Load, with_all
from planner.importing.values.unit_words import CONTAINERS, Unit, read_unit
from planner.presenting.words import count

TEXTS = ("unit", "price_per", "price_uom", "stock_unit", "purchase_unit")
SIZES = {"unit_size": pl.Float64, "price_per": pl.Float64, "fault": pl.String, "taken": pl.String}
SAYS_NOTHING = ("unit", "item", "uom")  # as in "Cost per unit"


class _Unreadable(Exception):
    pass


@dataclass(frozen=True)
class _Terms:
    """What a row and its SKU say of units."""

    unit: str | None  # that it is ordered in
    unit_size: float | None
    price_per: str | None
    price_uom: str | None
    stock_unit: str | None
    purchase_unit: str | None
    pack_size: float | None  # the row's
    sku_pack_size: float | None
    decimal: str | None

    def size_of(self, unit: Unit) -> float | None:
        """In stock units. None for a word that may well be the stock unit, such as kg."""
        pack = self.pack_size if (self.pack_size or 0) > 1 else self.sku_pack_size
        if unit.number is None and unit.is_called(self.stock_unit):
            return 1
        if unit.is_piece or (unit.number is not None and unit.word in CONTAINERS):
            return unit.number or 1
        if pack and (unit.is_called(self.purchase_unit) or (unit.word in CONTAINERS and pack > 1)):
            return pack
        if unit.word in CONTAINERS:
            raise _Unreadable(
                f'the price is by the "{unit.word}", and no pack_size says how many that holds. '
                "If stock is counted so too, give the SKU that purchase_unit and a pack_size of 1"
            )
        return None

    def read(self, name: str, text: str) -> Unit:
        unit = read_unit(text, self.decimal)
        if unit.number is not None and isnan(unit.number):
            raise _Unreadable(
                f'{name} "{text}" could be several quantities: write one such as 1000'
            )
        return unit

    def offered_in(self) -> float | None:
        if self.unit_size or not self.unit:
            return self.unit_size
        return 1 if self.unit == self.stock_unit else self.size_of(self.read("unit", self.unit))

    def costed_in(self) -> float | None:
        """A SKU's unit is mostly the one that its stock is counted in, unless it is its pack."""
        if not self.unit or self.unit == self.stock_unit:
            return None
        unit, pack = read_unit(self.unit, self.decimal), self.pack_size or self.sku_pack_size
        is_pack = unit.is_called(self.purchase_unit) or unit.word in CONTAINERS
        return pack if is_pack and unit.number in (None, pack) and not unit.is_piece else None

    def priced_for(self, order_unit: float) -> float:
        """In the units that it is ordered in."""
        text = " ".join(filter(None, (self.price_per, self.price_uom)))
        if text.upper() == "C":
            return 100 / order_unit
        if text.upper() == "M" and (self.unit or self.stock_unit or "").upper() != "M":
            raise _Unreadable('the price is per "M", which could be a metre or 1000: write which')
        unit = self.read("price_per", text)
        if unit.word in CONTAINERS and unit.number and not self.price_uom and text[0].isalpha():
            return unit.number / order_unit  # "box of 24", and not "24 boxes"
        number = unit.number or 1  # some systems write 0 for 1
        if not unit.word or unit.word in SAYS_NOTHING or unit.is_called(self.unit):
            return number
        size = self.size_of(Unit(None, unit.word))
        if size is None and self.unit:
            raise _Unreadable(f'the price is per "{unit.word}", but the unit is "{self.unit}"')
        return number * (size or 1) / order_unit


def with_sizes(load: Load, rows: pl.DataFrame, *, of_offers: bool) -> pl.DataFrame:
    """With `unit_size` in stock units, and `price_per` in such units. Both are null for 1."""
    rows = with_all(
        rows, **dict.fromkeys(TEXTS, pl.String), unit_size=pl.Float64, pack_size=pl.Float64
    )
    titled = pl.lit(price_title(load.reading.title("unit_cost")).per, pl.String)
    rows = rows.with_columns(pl.col(TEXTS).cast(pl.String))
    rows = rows.with_columns(
        pl.col("price_per").fill_null(titled), pl.col("unit_size").replace(0, None)
    )
    terms = _terms_of_each(load, rows)
    order_unit = _Terms.offered_in if of_offers else _Terms.costed_in
    distinct = terms.unique(maintain_order=True)
    sizes = [_sizes(_Terms(*each), order_unit) for each in distinct.iter_rows()]
    known = distinct.hstack(
        pl.DataFrame(sizes, SIZES, orient="row").select(pl.all().name.prefix("found_"))
    )
    found = terms.join(known, terms.columns, "left", nulls_equal=True, maintain_order="left")
    rows = rows.with_columns(**{name: found[f"found_{name}"] for name in SIZES})
    rows = load.reading.bad_rows.sift(rows.rename({"fault": "why"}), pl.col("why"))

    is_divided = pl.col("unit_size").is_not_null() | pl.col("price_per").is_not_null()
    if divided := rows.filter(is_divided, pl.col("unit_cost").is_not_null()).height:
        load.notes.append(
            f"Took {count(divided, 'price')} to be for a pack or several units, not for one."
        )
    if of_offers and (words := rows["taken"].drop_nulls().unique().sort().to_list()):
        load.notes.append(f"Took {listed(words)} for the units that stock is counted in.")
    return rows.drop("why", "taken", "price_uom", "stock_unit")


def _sizes(
    terms: _Terms, order_unit: Callable[[_Terms], float | None]
) -> tuple[float | None, float | None, str | None, str | None]:
    try:
        size = order_unit(terms)
        per = terms.priced_for(size or 1)
    except _Unreadable as why:
        return None, None, str(why), None
    if not all(SMALLEST <= each <= LARGEST for each in (size or 1, per)):
        return None, None, "its unit is too large or too small", None
    return (
        None if size == 1 else size,
        None if per == 1 else per,
        None,
        None if size else terms.unit,
    )


def _terms_of_each(load: Load, rows: pl.DataFrame) -> pl.DataFrame:
    ids = load.catalogue.ids(rows["sku"], create=False).to_frame()
    bulk.stage(load.connection, "packed", ids.with_row_index("place"))
    stored = bulk.read_frame(load.connection, "import_sku_packs")
    terms = rows.with_columns(
        pl.col("purchase_unit").fill_null(stored["purchase_unit"]),
        sku_pack_size=stored["pack_size"],
        decimal=pl.lit(load.reading.decimal, pl.String),
    )
    return terms.select(field.name for field in fields(_Terms))
