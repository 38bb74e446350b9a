"""People as they are stored, with the hashes of their passwords and of their one-time links."""

from datetime import datetime, timedelta
from typing import Literal, NamedTuple

import sqlalchemy as sa

from planner.db.access.hashes import hashed
from planner.db.connections.locks import claim
from planner.db.tables import known_browsers, password_links, passwords, people, person_sessions

State = Literal["invited", "active", "reset", "revoked"]
"""Only the active can sign in. The invited and the reset have yet to choose a password."""


class Person(NamedTuple):
    id: int
    name: str
    role: str
    state: State
    invited_by: str | None
    invited_at: datetime
    signed_in_at: datetime | None
    link_expires_at: datetime | None
    """None unless they have a link that still works."""


_link_works = password_links.c.expires_at > sa.func.now()
_people = (
    sa.select(
        *people.c["id", "name", "role", "state", "invited_by"],
        people.c.created_at.label("invited_at"),
        passwords.c.used_at.label("signed_in_at"),
        password_links.c.expires_at.label("link_expires_at"),
    )
    .outerjoin(passwords)
    .outerjoin(password_links, (password_links.c.person_id == people.c.id) & _link_works)
)


def is_called(name: str) -> sa.ColumnElement[bool]:
    return people.c.key == sa.func.planner.code_key(name)


def take_turn(connection: sa.Connection) -> None:
    """Changes to access go one at a time, so that what one has checked holds until it commits."""
    claim(connection, people, wait=True)


def everyone(connection: sa.Connection) -> list[Person]:
    return [Person(**row) for row in connection.execute(_people.order_by(people.c.key)).mappings()]


def find(connection: sa.Connection, id_or_name: int | str) -> Person | None:
    if isinstance(id_or_name, int):
        return matching(connection, people.c.id == id_or_name)
    return matching(connection, is_called(id_or_name))


def with_link(connection: sa.Connection, secret: str) -> Person | None:
    is_theirs = password_links.c.secret_hash == hashed(secret)
    return matching(connection, is_theirs & (people.c.state != "revoked"))


def matching(connection: sa.Connection, condition: sa.ColumnElement[bool]) -> Person | None:
    row = connection.execute(_people.where(condition)).mappings().first()
    return Person(**row) if row else None


def add(connection: sa.Connection, name: str, role: str, invited_by: str | None) -> int:
    new = people.insert().values(
        name=name, role=role, state="invited", invited_by=invited_by, link_made_at=sa.func.now()
    )
    return int(connection.execute(new.returning(people.c.id)).scalar_one())


def remove(connection: sa.Connection, person: Person) -> None:
    connection.execute(people.delete().filter_by(id=person.id))


def set_role(connection: sa.Connection, person: Person, role: str) -> None:
    connection.execute(people.update().filter_by(id=person.id).values(role=role))


def shut_out(connection: sa.Connection, person: Person, state: State) -> None:
    """Nothing that they knew works any longer. Unless they are revoked, a new link must follow."""
    _forget_secrets(connection, person)
    end_links_made_by(connection, person.name)
    change = people.update().filter_by(id=person.id).values(state=state)
    if state != "revoked":
        change = change.values(link_made_at=sa.func.now())
    connection.execute(change)


def add_link(
    connection: sa.Connection, person_id: int, secret: str, lasts: timedelta, made_by: str | None
) -> datetime:
    """When it expires."""
    new = password_links.insert().values(
        person_id=person_id,
        secret_hash=hashed(secret),
        made_by=made_by,
        expires_at=sa.func.now() + lasts,
    )
    expires_at: datetime = connection.scalars(new.returning(password_links.c.expires_at)).one()
    return expires_at


def end_links_made_by(connection: sa.Connection, name: str) -> None:
    """Whoever made a link has seen it, and could come back in by it."""
    connection.execute(password_links.delete().filter_by(made_by=name))


def password_hash(connection: sa.Connection, name: str) -> str | None:
    """None unless they may sign in."""
    query = sa.select(passwords.c.secret_hash).join(people)
    found: str | None = connection.scalar(query.where(is_called(name), people.c.state == "active"))
    return found


def set_password(connection: sa.Connection, person: Person, secret_hash: str) -> None:
    """Their link and their sessions end."""
    _forget_secrets(connection, person)
    connection.execute(passwords.insert().values(person_id=person.id, secret_hash=secret_hash))
    change = people.update().values(state="active", password_set_at=sa.func.now())
    connection.execute(change.filter_by(id=person.id))


def note_sign_in(connection: sa.Connection, person: Person) -> None:
    change = passwords.update().values(used_at=sa.func.now())
    connection.execute(change.filter_by(person_id=person.id))


def _forget_secrets(connection: sa.Connection, person: Person) -> None:
    for table in (passwords, password_links, person_sessions, known_browsers):
        connection.execute(table.delete().filter_by(person_id=person.id))
