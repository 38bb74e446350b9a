"""Roles, tokens, and who is behind a token or a browser's session."""

import secrets
from dataclasses import dataclass

from planner.alerts.codes import checked_code
from planner.db.access import cookies, people, tokens
from planner.db.database import Connection, Database
from planner.db.journal.actors import Actor, acting_as
from planner.errors import NotFound, Refusal
from planner.presenting.rows import Rows
from planner.presenting.words import one_line

ROLES = ("viewer", "buyer", "admin")  # each may do all that the one before it may
TERMINAL = "terminal"  # the token behind the sign-in links that `serve` prints


@dataclass(frozen=True)
class User:
    """A person or a token. No two of either kind share a name."""

    name: str
    role: str
    is_person: bool
    manages_access: bool
    """May invite people and make tokens. Feeds have admin tokens, so a token needs it given."""

    def may_act_as(self, role: str) -> bool:
        return ROLES.index(self.role) >= ROLES.index(role)


def checked_role(role: str) -> str:
    if role not in ROLES:
        raise Refusal(
            f'There is no role "{one_line(role)[:40]}". Nothing was changed.\n'
            f"Choose from {', '.join(ROLES)}."
        )
    return role


def check_name_is_free(connection: Connection, name: str) -> None:
    """Changes are kept under a name, so it must mean one person or one token."""
    if name.lower() == TERMINAL:
        raise Refusal(f'The name "{TERMINAL}" is kept for sign-in links.\nChoose another.')
    if tokens.called(connection, name):
        raise Refusal(
            f'There is already a token called "{name}". Nothing was changed.\n'
            "Choose another name, or revoke that one first."
        )
    if person := people.find(connection, name):
        remedy = "restore their access" if person.state == "revoked" else "make them a new link"
        raise Refusal(
            f'There is already a person called "{person.name}". Nothing was changed.\n'
            f"Choose another name, or {remedy}."
        )


def create_token(database: Database, name: str, role: str, *, manages_access: bool = False) -> str:
    """The secret, which cannot be had again."""
    name, role = checked_code("a token's name", name), checked_role(role)
    if manages_access and role != "admin":
        raise Refusal(
            "Only an admin's token can manage access. Nothing was changed.\nGive it the role admin."
        )
    secret = f"planner_{secrets.token_urlsafe()}"
    with database.transaction() as connection:
        people.take_turn(connection)
        check_name_is_free(connection, name)
        tokens.add(connection, name, role, secret, manages_access=manages_access)
    return secret


def list_tokens(database: Database) -> Rows:
    with database.snapshot() as connection:
        return tokens.every_token(connection)


def revoke_token(database: Database, name: str) -> None:
    """Its sessions end with it, and so do the unused links that it made."""
    name = checked_code("a token's name", name)
    with database.transaction() as connection:
        people.take_turn(connection)
        if not (token := tokens.called(connection, name)):
            raise NotFound(f'There is no token called "{name}".\n`planner token list` names them.')
        tokens.remove(connection, token)
        people.end_links_made_by(connection, token.name)


def user_of_token(database: Database, secret: str) -> User | None:
    with database.connect() as connection:
        token = tokens.with_secret(connection, secret)
    return _holder_of(token) if token else None


def user_of_session(database: Database, secret: str) -> User | None:
    with database.connect() as connection:
        if token := cookies.token_behind(connection, secret):
            return _holder_of(token)
        if person := cookies.person_behind(connection, secret):
            is_admin = person.role == "admin"
            return User(person.name, person.role, is_person=True, manages_access=is_admin)
    return None


def session_of_token(database: Database, secret: str) -> str | None:
    """A new session's own secret, so that a browser never has to keep the token."""
    with database.transaction() as connection:
        token = tokens.with_secret(connection, secret)
        return _start_session(connection, token) if token else None


def session_of_terminal(database: Database) -> str:
    """As an admin whose token nobody knows, but which can be listed and revoked like any other."""
    with acting_as(Actor(TERMINAL, "page")), database.transaction() as connection:
        people.take_turn(connection)
        tokens.add(connection, TERMINAL, "admin", secrets.token_urlsafe(), manages_access=True)
        token = tokens.called(connection, TERMINAL)
        assert token
        return _start_session(connection, token)


def end_session(database: Database, secret: str) -> None:
    with database.transaction() as connection:
        cookies.token_sessions.remove(connection, secret)
        cookies.person_sessions.remove(connection, secret)


def _start_session(connection: Connection, token: tokens.Token) -> str:
    secret = secrets.token_urlsafe()
    cookies.token_sessions.add(connection, token.id, secret)
    return secret


def _holder_of(token: tokens.Token) -> User:
    return User(token.name, token.role, is_person=False, manages_access=token.manages_access)
