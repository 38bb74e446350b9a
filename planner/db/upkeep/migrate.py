"""Bring a database's schema up to this release, or say why it cannot be used."""

from pathlib import Path

import sqlalchemy as sa

from planner.db.access import analyst_rights
from planner.db.connections.locks import Lock, take_turn
from planner.errors import Refusal


def migrations_folder() -> Path:
    """Beside the package in a checkout, inside it in a wheel."""
    package = Path(__file__).resolve().parents[2]
    in_wheel = package / "migrations"
    return in_wheel if (in_wheel / "env.py").exists() else package.parent / "migrations"


def revisions() -> list[str]:
    """Oldest first. Read from the file names, which spares most commands from loading Alembic."""
    return sorted(path.name[:4] for path in migrations_folder().glob("versions/[0-9]*.py"))


def is_current(connection: sa.Connection) -> bool:
    if not connection.scalar(sa.text("SELECT to_regclass('planner.alembic_version')")):
        return False
    found = connection.scalar(sa.text("SELECT version_num FROM planner.alembic_version"))
    if found is not None and found not in revisions():
        raise Refusal(
            f"The database was written by a newer release of planner: its schema is at revision "
            f"{found}, and this release knows up to {revisions()[-1]}. Nothing was changed.\n"
            "Install the newer release."
        )
    return bool(found == revisions()[-1])


def migrate(connection: sa.Connection, revision: str = "head") -> None:
    """Move to a revision, up or down, within the connection's transaction."""
    from alembic import command
    from alembic.config import Config

    take_turn(connection, Lock.MIGRATION)
    is_current(connection)
    connection.exec_driver_sql("SET LOCAL planner.journal = 'off'")  # this is nobody's change
    # CREATE SCHEMA IF NOT EXISTS would need rights that the owner of a ready schema may lack.
    if not connection.scalar(sa.text("SELECT to_regnamespace('planner')")):
        connection.execute(sa.schema.CreateSchema("planner"))
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(migrations_folder()).replace("%", "%%"))
    config.set_main_option("path_separator", "os")
    if revision == "base":
        command.downgrade(config, revision)
    else:
        command.upgrade(config, revision)
        analyst_rights.follow_the_schema(connection)
