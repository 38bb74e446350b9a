"""What an admin does: invite a person, change their role, reset their password, revoke them."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import NamedTuple

from planner.alerts.codes import checked_code
from planner.config import Config
from planner.db.access import people
from planner.db.access.people import Person
from planner.db.connections.sessions import show_times_in
from planner.db.database import Connection, Database
from planner.db.journal.actors import current_actor
from planner.errors import Conflict, NotFound
from planner.presenting.words import one_line
from planner.use_cases.operating.access import check_name_is_free, checked_role

INVITATION_LASTS = timedelta(days=7)
RESET_LASTS = timedelta(days=1)

Who = int | str
"""A person's id or name."""


class Link(NamedTuple):
    """Lets one person choose a password, once. It cannot be had again."""

    person: Person
    secret: str
    expires_at: datetime

    def at(self, site: str) -> str:
        """Browsers send nothing that follows a `#`, so no log or Referer can get the secret."""
        return f"{site.rstrip('/')}/join#{self.secret}"


class LastAdmin(Conflict):
    """The change would leave no person who can manage the others."""


def list_people(database: Database, config: Config) -> list[Person]:
    with database.snapshot() as connection:
        show_times_in(connection, config.timezone.key)
        return people.everyone(connection)


def find_person(database: Database, who: Who) -> Person:
    with database.snapshot() as connection:
        return _found(connection, who)


def invite(database: Database, name: str, role: str) -> Link:
    name, role = checked_code("a person's name", name), checked_role(role)
    actor = current_actor()
    with database.transaction() as connection:
        people.take_turn(connection)
        check_name_is_free(connection, name)
        person_id = people.add(connection, name, role, one_line(actor.who) if actor else None)
        return _new_link(connection, person_id, INVITATION_LASTS)


def change_role(database: Database, who: Who, role: str, *, force: bool = False) -> Person:
    """It holds from their next request on."""
    role = checked_role(role)
    with _changing(database, who) as (connection, person):
        if role != "admin":
            if not force:
                _check_an_admin_stays(connection, person)
            people.end_links_made_by(connection, person.name)
        people.set_role(connection, person, role)
        return _found(connection, person.id)


def reset(database: Database, who: Who) -> Link:
    """Their password, their sessions and any earlier link end now, in case another has them."""
    with _changing(database, who) as (connection, person):
        if person.state == "revoked":
            raise Conflict(
                f'"{person.name}" is revoked. Nothing was changed.\n'
                "Restore their access, which also makes a link."
            )
        if person.state == "invited":
            people.shut_out(connection, person, "invited")
            return _new_link(connection, person.id, INVITATION_LASTS)
        people.shut_out(connection, person, "reset")
        return _new_link(connection, person.id, RESET_LASTS)


def revoke(database: Database, who: Who, *, force: bool = False) -> Person:
    """Their password, their sessions and their link end now."""
    with _changing(database, who) as (connection, person):
        if not force:
            _check_an_admin_stays(connection, person)
        people.shut_out(connection, person, "revoked")
        return _found(connection, person.id)


def restore(database: Database, who: Who) -> Link:
    """Invite a revoked person again, in the role that they had."""
    with _changing(database, who) as (connection, person):
        if person.state != "revoked":
            raise Conflict(
                f'"{person.name}" is not revoked. Nothing was changed.\n'
                "If they cannot sign in, reset their password."
            )
        people.shut_out(connection, person, "invited")
        return _new_link(connection, person.id, INVITATION_LASTS)


def remove(database: Database, who: Who) -> Person:
    """Take a revoked person off the list. What they did stays under their name."""
    with _changing(database, who) as (connection, person):
        if person.state != "revoked":
            raise Conflict(
                f'"{person.name}" is not revoked. Nothing was changed.\nRevoke their access first.'
            )
        people.remove(connection, person)
        return person


@contextmanager
def _changing(database: Database, who: Who) -> Iterator[tuple[Connection, Person]]:
    with database.transaction() as connection:
        people.take_turn(connection)
        yield connection, _found(connection, who)


def _found(connection: Connection, who: Who) -> Person:
    if isinstance(who, str):
        who = checked_code("a person's name", who)
    if not (person := people.find(connection, who)):
        raise NotFound(f'There is no person "{who}".\nLook at the list of people.')
    return person


def _check_an_admin_stays(connection: Connection, leaving: Person) -> None:
    """An admin who has only been invited may never come."""
    everyone = people.everyone(connection)
    admins = [each.id for each in everyone if (each.role, each.state) == ("admin", "active")]
    if admins == [leaving.id]:
        raise LastAdmin(
            f'"{leaving.name}" is the last admin who can sign in with a password. '
            "Nothing was changed.\nFirst make another person an admin."
        )


def _new_link(connection: Connection, person_id: int, lasts: timedelta) -> Link:
    secret, actor = secrets.token_urlsafe(), current_actor()
    # The user of a command is nobody whom we can revoke, even if a person has the same name.
    made_by = actor.who if actor and actor.via != "command" else None
    expires_at = people.add_link(connection, person_id, secret, lasts, made_by)
    return Link(_found(connection, person_id), secret, expires_at)
