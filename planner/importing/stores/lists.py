"""What the kinds have in common whose rows are kept as they are given, one for each key."""

from collections.abc import Sequence
from datetime import date

import polars as pl
import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from planner.db.copying import bulk
from planner.importing.stores.load import Load
from planner.importing.stores.repeats import contradiction
from planner.importing.summary import Changes

BLANKS = {str: "", date: date.min}
ENDS_TOO_SOON = pl.when(pl.col("end_date") < pl.col("start_date")).then(
    pl.format("end_date {} is before start_date {}", "end_date", "start_date")
)


def one_row_each(load: Load, rows: pl.DataFrame, subject: str, key: Sequence[str]) -> pl.DataFrame:
    """The good rows. One that repeats an earlier row's key must agree with it."""
    codes = [name for name, held in rows.schema.items() if held == pl.Categorical]
    keyed = rows.with_columns(load.catalogue.keys(rows[name]) for name in codes)
    by = {name: f"{name}_key" if name in codes else name for name in rows.drop("line").columns}
    same = [by.pop(name) for name in key]
    good = load.good_rows(keyed, contradiction(subject, same, by, blanks_count=True))
    return good.unique(same, keep="first", maintain_order=True).select(rows.columns)


def with_ids(load: Load, rows: pl.DataFrame) -> pl.DataFrame:
    codes = [name for name in ("sku", "supplier") if name in rows]
    return rows.with_columns(load.catalogue.ids(rows[name]) for name in codes).drop("line", *codes)


class Staged:
    """A file's rows under the names of a table's columns, beside that table."""

    def __init__(self, load: Load, table: sa.Table, rows: pl.DataFrame, key: Sequence[str]) -> None:
        """`key` are the columns of the table's unique constraint, which may be keys of codes."""
        self._load, self._table, self._key, self._given = load, table, key, rows.height
        texts = rows.with_columns(pl.col(pl.Categorical).cast(pl.String))
        self.rows = bulk.stage(load.connection, "listed", texts, load.progress)

    def alike(self, *names: str) -> sa.ColumnElement[bool]:
        """That a staged and a stored row agree in these columns, in a form that can be hashed."""
        return sa.and_(*(self._alike(self._table.c[name]) for name in names))

    def overlap(self) -> sa.ColumnElement[bool]:
        new, old = self.rows.c, self._table.c
        return (new.start_date <= old.end_date) & (new.end_date >= old.start_date)

    def remove(self, superseded: sa.ColumnElement[bool] | None = None) -> int:
        """Of the stored rows that the file lacks, remove those that one of its rows supersedes.

        With --replace, remove them all.
        """
        if self._load.options.replace:
            gone: sa.ColumnElement[bool] = ~self._is_given
        elif superseded is None:
            return 0
        else:
            gone = self.gives_way(superseded)
        return self._load.connection.execute(self._table.delete().where(gone)).rowcount

    def gives_way(self, superseded: sa.ColumnElement[bool]) -> sa.ColumnElement[bool]:
        """That the file lacks a stored row, and has one that supersedes it."""
        return ~self._is_given & sa.exists().where(superseded).correlate(self._table)

    def store(self, superseded: sa.ColumnElement[bool] | None = None) -> Changes:
        connection, table, removed = self._load.connection, self._table, self.remove(superseded)
        known = connection.scalar(
            sa.select(sa.func.count()).select_from(table).where(self._is_given)
        )
        names = self.rows.c.keys()
        write = insert(table).from_select(names, sa.select(self.rows))
        write = write.on_conflict_do_update(
            index_elements=self._key,
            set_={name: write.excluded[name] for name in names},
            where=sa.or_(*(table.c[name].is_distinct_from(write.excluded[name]) for name in names)),
        )
        written = connection.execute(write.execution_options(preserve_rowcount=True)).rowcount
        added = self._given - (known or 0)
        return Changes(added, written - added, self._given - written, removed)

    @property
    def _is_given(self) -> sa.Exists:
        return sa.exists().where(self.alike(*self._key)).correlate(self._table)

    def _alike(self, stored: sa.Column[object]) -> sa.ColumnElement[bool]:
        given: sa.ColumnElement[object]
        if stored.computed is None:
            given = self.rows.c[stored.name]
        else:
            given = sa.func.planner.code_key(self.rows.c[stored.info["key_of"]])
        if not stored.nullable:
            return stored == given
        blank = BLANKS.get(stored.type.python_type, -1)
        return sa.func.coalesce(stored, blank) == sa.func.coalesce(given, blank)
