"""The secrets that browsers keep: that of a session, and that which makes a browser known."""

from dataclasses import dataclass
from datetime import timedelta

import sqlalchemy as sa

from planner.db import tables
from planner.db.access import people, tokens
from planner.db.access.hashes import hashed

SESSION_LASTS = timedelta(days=14)
BROWSER_STAYS_KNOWN = timedelta(days=365)


@dataclass(frozen=True)
class Cookies:
    """A table of secrets, each of which stands for a person or a token for a time."""

    owner: sa.Column[int]
    lasts: timedelta

    def add(self, connection: sa.Connection, owner_id: int, secret: str) -> None:
        table = self.owner.table
        connection.execute(table.delete().where(~self._is_live))
        row = {"secret_hash": hashed(secret), self.owner.name: owner_id}
        connection.execute(table.insert().values(row))

    def remove(self, connection: sa.Connection, secret: str) -> None:
        connection.execute(self.owner.table.delete().filter_by(secret_hash=hashed(secret)))

    def owner_of(self, secret: str) -> sa.ScalarSelect[int]:
        query = sa.select(self.owner).filter_by(secret_hash=hashed(secret))
        return query.where(self._is_live).scalar_subquery()

    @property
    def _is_live(self) -> sa.ColumnElement[bool]:
        return self.owner.table.c.started_at > sa.func.now() - self.lasts


token_sessions = Cookies(tables.sessions.c.token_id, SESSION_LASTS)
person_sessions = Cookies(tables.person_sessions.c.person_id, SESSION_LASTS)
known_browsers = Cookies(tables.known_browsers.c.person_id, BROWSER_STAYS_KNOWN)


def token_behind(connection: sa.Connection, session: str) -> tokens.Token | None:
    return tokens.matching(connection, tables.tokens.c.id == token_sessions.owner_of(session))


def person_behind(connection: sa.Connection, session: str) -> people.Person | None:
    is_theirs = tables.people.c.id == person_sessions.owner_of(session)
    return people.matching(connection, is_theirs & (tables.people.c.state == "active"))


def is_known(connection: sa.Connection, browser: str, name: str) -> bool:
    """Whether the person of that name was the last to sign in with this browser."""
    is_theirs = tables.people.c.id == known_browsers.owner_of(browser)
    return people.matching(connection, is_theirs & people.is_called(name)) is not None
