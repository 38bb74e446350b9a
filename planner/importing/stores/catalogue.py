"""From codes to ids, creating what is new. Only `planner.code_key` says which are the same."""

from collections import Counter

import polars as pl
import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from planner.db import tables
from planner.db.copying import bulk
from planner.db.statements import execute
from planner.presenting.words import some_of

MAIN = "main"
ROWS_IN_A_JOIN = 2_000_000
_TABLES = {
    "sku": (tables.skus, "SKU"),
    "location": (tables.locations, "location"),
    "supplier": (tables.suppliers, "supplier"),
}


class Catalogue:
    def __init__(self, connection: sa.Connection) -> None:
        self._connection = connection
        self.created: Counter[str] = Counter()
        self.items_created = 0
        self.named: dict[sa.Table, pl.Series] = {}
        """The ids that the file has, new or not."""
        self.notes: list[str] = []

    def ids(self, codes: pl.Series, *, create: bool = True, of: str | None = None) -> pl.Series:
        """`sku_id` for a series named `sku`, and so on. `of` is the kind, if the name is not."""
        table, noun = _TABLES[of := of or codes.name]
        distinct, staged = self._stage(codes)
        self._keep_stored_apostrophes(table, staged)
        same = table.c.key == sa.func.planner.code_key(staged.c.code)
        if create:
            new = sa.select(staged.c.code).where(~sa.exists().where(same)).order_by(staged.c.place)
            # Of two spellings of one new code, the later conflicts with the earlier.
            adding = insert(table).from_select([of], new).on_conflict_do_nothing()
            added = self._connection.execute(adding.execution_options(preserve_rowcount=True))
            self.created[noun] += added.rowcount
        found = sa.select(table.c.id).select_from(staged.outerjoin(table, same))
        ids = pl.Series(
            self._connection.scalars(found.order_by(staged.c.place)).all(), dtype=pl.Int32
        )
        if create:
            self.note_named(table, ids)
            if added.rowcount:
                self._note_look_alikes(distinct.cast(pl.String), of)
        return _mapped(codes, distinct, ids).alias(f"{codes.name}_id")

    def keys(self, codes: pl.Series) -> pl.Series:
        """The form in which each code is compared. Nothing is created."""
        distinct, staged = self._stage(codes)
        keyed = sa.select(sa.func.planner.code_key(staged.c.code)).order_by(staged.c.place)
        keys = pl.Series(self._connection.scalars(keyed).all(), dtype=pl.String)
        return _mapped(codes, distinct, keys).alias(f"{codes.name}_key")

    def item_ids(self, rows: pl.DataFrame, *, create: bool = True) -> pl.Series:
        """`item_id` for each row's `sku` and `location`. No location means the main one."""
        location = pl.col("location") if "location" in rows else pl.lit(None, pl.Categorical)
        codes = ["sku", "location"]
        parts = [
            part.lazy().select("sku", location=location.fill_null(MAIN))
            for part in list(rows.iter_slices(ROWS_IN_A_JOIN)) or [rows]
        ]
        pairs = pl.concat(part.unique(maintain_order=True).collect() for part in parts)
        pairs = pairs.unique(maintain_order=True)
        ids = pl.DataFrame([self.ids(pairs[name], create=create) for name in codes])
        bulk.stage(self._connection, "pairs", ids.with_row_index("place"))
        if create:
            self.items_created += execute(self._connection, "import_add_items").rowcount
        found = bulk.read_frame(self._connection, "import_find_items")
        if create:
            self.note_named(tables.items, found["item_id"].cast(pl.Int32))
        items = pairs.with_columns(found["item_id"].cast(pl.Int32)).lazy()
        joined = (part.join(items, codes, how="left", maintain_order="left") for part in parts)
        return pl.concat(part.select("item_id").collect() for part in joined).to_series()

    def skus_named(self) -> int:
        return len(self.named.get(tables.skus, ()))

    def items_named(self) -> int:
        return len(self.named.get(tables.items, ()))

    def skus_stored(self) -> int:
        return self._connection.scalar(sa.select(sa.func.count()).select_from(tables.skus)) or 0

    def note_named(self, table: sa.Table, ids: pl.Series) -> None:
        self.named[table] = pl.concat([self.named.get(table, ids), ids]).drop_nulls().unique()

    def _note_look_alikes(self, codes: pl.Series, of: str) -> None:
        """A stray full stop, or letters of full width, make a code another one."""
        plain = codes.str.normalize("NFKC").str.strip_chars(" .,;:")
        odd = pl.DataFrame({"code": codes, of: plain}).filter(pl.col("code") != pl.col(of))
        if odd.is_empty():
            return
        twins = odd.filter(self.ids(odd[of], create=False).is_not_null())
        if twins.height:
            pairs = [f'"{code}" and "{twin}"' for code, twin in twins.iter_rows()]
            self.notes.append(
                f"These look alike, but are two {_TABLES[of][1]}s: {some_of(pairs, 3)}."
            )

    def _keep_stored_apostrophes(self, table: sa.Table, staged: sa.Table) -> None:
        """A code that is stored only with a leading apostrophe is still the one that is meant."""
        if self._connection.scalar(sa.select(sa.exists().where(table.c.key.like("'%")))):
            key = sa.func.planner.code_key(staged.c.code, type_=sa.Text)
            marked, bare = (sa.exists().where(table.c.key == each) for each in ("'" + key, key))
            self._connection.execute(
                staged.update().where(marked, ~bare).values(code="'" + staged.c.code)
            )

    def _stage(self, codes: pl.Series) -> tuple[pl.Series, sa.Table]:
        distinct = codes.drop_nulls().unique(maintain_order=True)
        numbered = distinct.cast(pl.String).to_frame("code").with_row_index("place")
        return distinct, bulk.stage(self._connection, "codes", numbered)


def _mapped(codes: pl.Series, distinct: pl.Series, values: pl.Series) -> pl.Series:
    lookup = pl.DataFrame({"code": distinct, "value": values})
    return codes.to_frame("code").join(lookup, "code", how="left", maintain_order="left")["value"]
