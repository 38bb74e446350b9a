"""The company's own currency, and its name on purchase orders."""

from collections.abc import Mapping

from planner.db.catalogue.preferences import Preferences, read_preferences, write_preference
from planner.db.database import Database
from planner.errors import Refusal
from planner.presenting.words import one_line

LONGEST = {"currency": 8, "company": 500}


def preferences(database: Database) -> Preferences:
    with database.snapshot() as connection:
        return read_preferences(connection)


def change_preferences(database: Database, changes: Mapping[str, str]) -> Preferences:
    """An empty value unsets one."""
    with database.transaction() as connection:
        for name, value in changes.items():
            if name not in LONGEST:
                raise Refusal(
                    f'"{one_line(name)}" is not a preference.\nChoose from {", ".join(LONGEST)}.'
                )
            if len(value) > LONGEST[name] or not value.isprintable():
                raise Refusal(
                    f"The {name} is too long, or not on one line. Nothing was changed.\n"
                    f"Give at most {LONGEST[name]} characters."
                )
            write_preference(connection, name, value.strip())
        return read_preferences(connection)
