"""The company's currency, its suppliers', and their rates."""

from collections.abc import Sequence
from typing import NamedTuple

import sqlalchemy as sa

from planner.db.statements import execute
from planner.db.tables import offers, rates, skus, supplier_terms, suppliers


class Minimum(NamedTuple):
    """The least value of an order."""

    value: float
    currency: str | None = None  # None for the one that it is compared with
    rate: float | None = 1

    @property
    def worth(self) -> float:
        """In the company's currency. 0 if that is not known."""
        return self.value * (self.rate or 0)


def own(connection: sa.Connection) -> str | None:
    code: str | None = connection.scalar(sa.select(sa.func.planner.own_currency()))
    return code


def codes_of(connection: sa.Connection, written: Sequence[str]) -> dict[str, str | None]:
    """For codes and signs."""
    text = sa.func.unnest(sa.literal(written, sa.ARRAY(sa.Text))).column_valued()
    found = connection.execute(sa.select(text, sa.func.planner.currency_code(text)))
    return dict(found.all())


def named(connection: sa.Connection) -> set[str]:
    """By any price or supplier."""
    query = sa.union(*(sa.select(table.c.currency) for table in (offers, skus, supplier_terms)))
    return set(connection.scalars(query)) - {None}


def rated(connection: sa.Connection) -> set[str]:
    return set(connection.scalars(sa.select(rates.c.currency)))


def of_suppliers(connection: sa.Connection) -> dict[str, str]:
    """By the key of each supplier that names one."""
    query = sa.select(suppliers.c.key, supplier_terms.c.currency).join(supplier_terms)
    return {key: code for key, code in connection.execute(query) if code}


def minimum_values(connection: sa.Connection) -> dict[str | None, Minimum]:
    found = execute(connection, "minimum_values")
    return {row.supplier: Minimum(row.min_order_value, row.currency, row.rate) for row in found}
