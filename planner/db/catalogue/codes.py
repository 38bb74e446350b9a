"""Look up the codes that a user has typed."""

import sqlalchemy as sa

from planner.db import tables
from planner.errors import NotFound
from planner.presenting.words import one_line

CODE_TABLES = {"sku": tables.skus, "location": tables.locations, "supplier": tables.suppliers}


def spelling(connection: sa.Connection, kind: str, code: str) -> str | None:
    """How a SKU, location or supplier is stored, or None if there is no such one."""
    table = CODE_TABLES[kind]
    same = table.c.key == sa.func.planner.code_key(code)
    stored: str | None = connection.scalar(sa.select(table.c[kind]).where(same))
    return stored


def known_codes(connection: sa.Connection, **codes: str | None) -> dict[str, str]:
    """The filters that were given, as stored. A typo is refused: it would look like all is well."""
    known = {}
    for kind, code in codes.items():
        if code is None:
            continue
        noun = kind.removeprefix("from_")
        if not (stored := spelling(connection, noun, code)):
            raise NotFound(
                f'There is no {noun} "{one_line(code)}".\nCheck the code against `planner plan`.'
            )
        known[kind] = stored
    return known
