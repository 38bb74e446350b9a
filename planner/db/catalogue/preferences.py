"""What the user has said of their business, for pages and documents."""

from dataclasses import dataclass

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from planner.db.tables import preferences


@dataclass(frozen=True)
class Preferences:
    currency: str = ""  # the company's own, as a code or a sign
    company: str = ""  # the name and address on a purchase order


def read_preferences(connection: sa.Connection) -> Preferences:
    return Preferences(**{row.name: row.value for row in connection.execute(preferences.select())})


def write_preference(connection: sa.Connection, name: str, value: str) -> None:
    write = insert(preferences).values(name=name, value=value)
    connection.execute(write.on_conflict_do_update(index_elements=["name"], set_={"value": value}))
