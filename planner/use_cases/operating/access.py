"""Tokens, their roles, and the browser sessions that they open."""

import secrets
from dataclasses import dataclass

from planner.alerts.codes import checked_code
from planner.db.access import tokens
from planner.db.database import Database
from planner.errors import NotFound, Refusal
from planner.presenting.rows import Rows

ROLES = ("viewer", "buyer", "admin")  # each may do all that the one before it may
TERMINAL = "terminal"  # the token behind the sign-in links that `serve` prints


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
        if not tokens.add(connection, name, role, secret):
            raise Refusal(
                f'There is already a token called "{name}". Nothing was changed.\n'
                "Choose another name, or revoke that one first."
            )
    return secret


def list_tokens(database: Database) -> Rows:
    with database.snapshot() as connection:
        return tokens.every_token(connection)


def revoke_token(database: Database, name: str) -> None:
    """Its sessions end with it."""
    with database.transaction() as connection:
        if not tokens.remove(connection, name):
            raise NotFound(f'There is no token called "{name}".\n`planner token list` names them.')


def terminal_user(database: Database) -> User:
    """An admin whose token nobody knows, but which can be listed and revoked like any other."""
    with database.transaction() as connection:
        tokens.add(connection, TERMINAL, "admin", secrets.token_urlsafe())
        return User(*tokens.called(connection, TERMINAL))


def user_of_token(database: Database, secret: str) -> User | None:
    with database.connect() as connection:
        found = tokens.with_secret(connection, secret)
    return User(*found) if found else None


def user_of_session(database: Database, secret: str) -> User | None:
    with database.connect() as connection:
        found = tokens.behind_session(connection, secret)
    return User(*found) if found else None


def start_session(database: Database, user: User) -> str:
    """The session's own secret, so that a browser never has to keep the token."""
    secret = secrets.token_urlsafe()
    with database.transaction() as connection:
        tokens.start_session(connection, user.token_id, secret)
    return secret


def end_session(database: Database, secret: str) -> None:
    with database.transaction() as connection:
        tokens.end_session(connection, secret)
