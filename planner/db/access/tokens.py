"""Tokens and sessions as they are stored: by the hash of their secret alone."""

import hashlib
from datetime import timedelta
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from planner.db.tables import sessions, tokens
from planner.presenting.rows import Rows

SESSION_LASTS = timedelta(days=14)

_is_live = sessions.c.started_at > sa.func.now() - SESSION_LASTS
_holders = sa.select(tokens.c.id.label("token_id"), tokens.c.name, tokens.c.role)


def add(connection: sa.Connection, name: str, role: str, secret: str) -> bool:
    """False if the name is taken."""
    new = insert(tokens).values(name=name, role=role, secret_hash=_hashed(secret))
    return bool(connection.scalar(new.on_conflict_do_nothing().returning(tokens.c.id)))


def remove(connection: sa.Connection, name: str) -> bool:
    return bool(connection.execute(tokens.delete().where(_is_called(name))).rowcount)


def every_token(connection: sa.Connection) -> Rows:
    columns = ("name", "role", "created_at")
    query = sa.select(*tokens.c[columns]).order_by(tokens.c.key)
    return Rows(columns, connection.execute(query).all())


def called(connection: sa.Connection, name: str) -> Any:
    """This and the next two give the token's id, name and role."""
    return connection.execute(_holders.where(_is_called(name))).one()


def with_secret(connection: sa.Connection, secret: str) -> Any:
    return connection.execute(_holders.where(tokens.c.secret_hash == _hashed(secret))).first()


def behind_session(connection: sa.Connection, secret: str) -> Any:
    own = sessions.c.secret_hash == _hashed(secret)
    return connection.execute(_holders.join(sessions).where(own, _is_live)).first()


def start_session(connection: sa.Connection, token_id: int, secret: str) -> None:
    connection.execute(sessions.delete().where(~_is_live))
    connection.execute(sessions.insert().values(secret_hash=_hashed(secret), token_id=token_id))


def end_session(connection: sa.Connection, secret: str) -> None:
    connection.execute(sessions.delete().where(sessions.c.secret_hash == _hashed(secret)))


def _is_called(name: str) -> sa.ColumnElement[bool]:
    return tokens.c.key == sa.func.planner.code_key(name)


def _hashed(secret: str) -> str:
    """A fast hash will do: secrets are 256 random bits, so there is nothing to guess."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
