"""What the analysts' login may do: read every view, and nothing else."""

from contextlib import suppress
from dataclasses import dataclass

import sqlalchemy as sa
from psycopg import errors, sql

from planner.db.access.analyst_login import Login, find
from planner.db.connections.sessions import Session, driver
from planner.db.statements import statement


@dataclass(frozen=True)
class Loophole:
    """A right that every role has."""

    allows: str
    remedy: str  # in SQL
    is_default: bool  # of PostgreSQL, and not something that anyone chose to grant


def admit(connection: sa.Connection, login: Login) -> list[Loophole]:
    """Return the loopholes that are left for an administrator to close.

    PostgreSQL cannot deny one role what it gives to all. So its defaults are taken from all, but
    only in a database in which no other role has a part.
    """
    session = driver(connection)
    [(database,)] = session.execute("SELECT current_database()")
    may_connect = sql.SQL("GRANT CONNECT ON DATABASE {} TO {}")
    session.execute(may_connect.format(sql.Identifier(database), login.role))
    session.execute(sql.SQL("GRANT USAGE ON SCHEMA planner TO {}").format(login.role))
    _grant_views(session, login)
    [(has_neighbours,)] = session.execute(statement("analyst_neighbours"), {"role": login.name})
    for loophole in _loopholes(session, login):
        if loophole.is_default and not has_neighbours:
            with suppress(errors.InsufficientPrivilege), session.transaction():
                session.execute(loophole.remedy.encode())
    return _loopholes(session, login)


def follow_the_schema(connection: sa.Connection) -> None:
    """After a migration, which may have added views and triggers or made them anew."""
    session = driver(connection)
    # Triggers fire without this right. With it, a role could put them on a temporary table of its
    # own, and so write to the journal.
    for (name,) in session.execute(statement("definer_triggers")).fetchall():
        function = sql.Identifier("planner", name)
        session.execute(sql.SQL("REVOKE EXECUTE ON FUNCTION {}() FROM PUBLIC").format(function))
    if (login := find(session)).is_admitted:
        _grant_views(session, login)


def _grant_views(session: Session, login: Login) -> None:
    names = session.execute(statement("analyst_views")).fetchall()
    views = sql.SQL(", ").join(sql.Identifier("planner", name) for (name,) in names)
    session.execute(sql.SQL("GRANT SELECT ON {} TO {}").format(views, login.role))


def _loopholes(session: Session, login: Login) -> list[Loophole]:
    found = session.execute(statement("analyst_loopholes"), {"role": login.name})
    return [Loophole(*row) for row in found]
