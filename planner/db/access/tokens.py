"""Tokens as they are stored: by the hash of their secret alone."""

from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from planner.db.access.hashes import hashed
from planner.db.tables import tokens
from planner.presenting.rows import Rows


class Token(NamedTuple):
    id: int
    name: str
    role: str
    manages_access: bool


def add(
    connection: sa.Connection, name: str, role: str, secret: str, *, manages_access: bool
) -> None:
    """Does nothing if the name is taken."""
    new = insert(tokens).values(
        name=name, role=role, secret_hash=hashed(secret), manages_access=manages_access
    )
    connection.execute(new.on_conflict_do_nothing())


def remove(connection: sa.Connection, token: Token) -> None:
    connection.execute(tokens.delete().filter_by(id=token.id))


def every_token(connection: sa.Connection) -> Rows:
    columns = ("name", "role", "created_at", "manages_access")
    query = sa.select(*tokens.c[columns]).order_by(tokens.c.key)
    return Rows(columns, connection.execute(query).all())


def called(connection: sa.Connection, name: str) -> Token | None:
    return matching(connection, tokens.c.key == sa.func.planner.code_key(name))


def with_secret(connection: sa.Connection, secret: str) -> Token | None:
    return matching(connection, tokens.c.secret_hash == hashed(secret))


def matching(connection: sa.Connection, condition: sa.ColumnElement[bool]) -> Token | None:
    row = connection.execute(sa.select(*tokens.c[Token._fields]).where(condition)).first()
    return Token(*row) if row else None
