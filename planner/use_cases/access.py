"""Tokens, their roles, and the browser sessions that they open."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from planner.alerts.codes import checked_code
from planner.db.database import Database
from planner.db.tables import sessions, tokens
from planner.errors import NotFound, Refusal
from planner.rows import Rows

ROLES = ("viewer", "buyer", "admin")  # each may do all that the one before it may
SESSION_LASTS = timedelta(days=14)
TERMINAL = "terminal"  # the token behind the sign-in links that `serve` prints

_is_live = sessions.c.started_at > sa.func.now() - SESSION_LASTS


@dataclass(frozen=True)
class User:
    token_id: int
    name: str
    role: str

    def may_act_as(self, role: str) -> bool:
        return ROLES.index(self.role) >= ROLES.index(role)


def create_token(database: Database, name: str, role: str) -> str:
    """The secret, which cannot be had again."""
    name, secret = checked_code("a token's name", name), f"planner_{secrets.token_urlsafe()}"
    if name.lower() == TERMINAL:
        raise Refusal(f'The name "{TERMINAL}" is kept for sign-in links.\nChoose another.')
    with database.transaction() as connection:
        if not connection.scalar(_add_token(name, role, secret).returning(tokens.c.id)):
            raise Refusal(
                f'There is already a token called "{name}". Nothing was changed.\n'
                "Choose another name, or revoke that one first."
            )
    return secret


def list_tokens(database: Database) -> Rows:
    columns = ("name", "role", "created_at")
    with database.snapshot() as connection:
        query = sa.select(*tokens.c[columns]).order_by(tokens.c.key)
        return Rows(columns, connection.execute(query).all())


def revoke_token(database: Database, name: str) -> None:
    """Its sessions end with it."""
    with database.transaction() as connection:
        named = tokens.c.key == sa.func.planner.code_key(name)
        if not connection.execute(tokens.delete().where(named)).rowcount:
            raise NotFound(f'There is no token called "{name}".\n`planner token list` names them.')


def terminal_user(database: Database) -> User:
    """An admin whose token nobody knows, but which can be listed and revoked like any other."""
    with database.transaction() as connection:
        connection.execute(_add_token(TERMINAL, "admin", secrets.token_urlsafe()))
        return User(**connection.execute(_users().where(tokens.c.key == TERMINAL)).mappings().one())


def user_of_token(database: Database, secret: str) -> User | None:
    return _find(database, _users().where(tokens.c.secret_hash == _hashed(secret)))


def user_of_session(database: Database, secret: str) -> User | None:
    own = sessions.c.secret_hash == _hashed(secret)
    return _find(database, _users().join(sessions).where(own, _is_live))


def start_session(database: Database, user: User) -> str:
    """The session's own secret, so that a browser never has to keep the token."""
    secret = secrets.token_urlsafe()
    with database.transaction() as connection:
        connection.execute(sessions.delete().where(~_is_live))
        connection.execute(
            sessions.insert().values(secret_hash=_hashed(secret), token_id=user.token_id)
        )
    return secret


def end_session(database: Database, secret: str) -> None:
    with database.transaction() as connection:
        connection.execute(sessions.delete().where(sessions.c.secret_hash == _hashed(secret)))


def _add_token(name: str, role: str, secret: str) -> sa.Insert:
    new = insert(tokens).values(name=name, role=role, secret_hash=_hashed(secret))
    return new.on_conflict_do_nothing()


def _users() -> sa.Select[Any, Any, Any]:
    return sa.select(tokens.c.id.label("token_id"), tokens.c.name, tokens.c.role)


def _find(database: Database, query: sa.Select[Any, Any, Any]) -> User | None:
    with database.connect() as connection:
        found = connection.execute(query).mappings().first()
    return User(**found) if found else None


def _hashed(secret: str) -> str:
    """A fast hash will do: secrets are 256 random bits, so there is nothing to guess."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
