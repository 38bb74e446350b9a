"""Kinds of column, each with the constraint that keeps nonsense out of it."""

from typing import Any

import sqlalchemy as sa

metadata = sa.MetaData(schema="planner")

BytewiseText = sa.Text(collation="C")


def identity() -> sa.Column[int]:
    return sa.Column("id", sa.Integer, sa.Identity(always=True), primary_key=True)


def reference(name: str, table: str, ondelete: str | None = None, **options: Any) -> sa.Column[int]:
    return sa.Column(name, sa.Integer, sa.ForeignKey(f"{table}.id", ondelete=ondelete), **options)


def checked(name: str, type_: Any, rule: str, **options: Any) -> sa.Column[Any]:
    return sa.Column(name, type_, sa.CheckConstraint(rule), **options)


def unchecked(type_: Any, names: str, *, nullable: bool = True) -> list[sa.Column[Any]]:
    """Several columns of one type, for a table that only runs write."""
    return [sa.Column(name, type_, nullable=nullable) for name in names.split()]


def code(name: str, **options: Any) -> sa.Column[str]:
    rule = (
        f"length({name}) BETWEEN 1 AND 255 AND {name} = btrim({name}) AND {name} !~ '[\\x01-\\x1f]'"
    )
    return checked(name, sa.Text, rule, **options)


def key_of(name: str, called: str = "key", **options: Any) -> sa.Column[str]:
    """The form in which a code is compared."""
    computed = sa.Computed(f"planner.code_key({name})", persisted=True)
    return sa.Column(called, BytewiseText, computed, info={"key_of": name}, **options)


def number(name: str, low: str = "0", high: str = "1e12", **options: Any) -> sa.Column[float]:
    """A bounded number. PostgreSQL sorts NaN above infinity, so the bounds exclude both."""
    return checked(name, sa.Double, f"{name} BETWEEN {low} AND {high}", **options)


def positive(name: str, **options: Any) -> sa.Column[float]:
    return number(name, low="1e-6", **options)


def currency(**options: Any) -> sa.Column[str]:
    return checked("currency", sa.Text, "currency ~ '^[A-Z]{3}$'", **options)


def day(name: str, **options: Any) -> sa.Column[Any]:
    return checked(name, sa.Date, f"{name} BETWEEN '1900-01-01' AND '2199-12-31'", **options)


def choice(name: str, *allowed: str, **options: Any) -> sa.Column[str]:
    return checked(name, sa.Text, f"{name} IN ({', '.join(map(repr, allowed))})", **options)


def moment(name: str, *, stamped: bool = False) -> sa.Column[Any]:
    """A point in time. If `stamped`, that at which the row was written."""
    default = sa.func.now() if stamped else None
    return sa.Column(name, sa.DateTime(timezone=True), nullable=not stamped, server_default=default)
