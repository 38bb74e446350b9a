"""What a person does: follow a link to choose a password, sign in with it, and change it.

Wrong passwords are counted by the name that was typed, whether or not anyone has it. A browser in
which that person has signed in before has a count of its own, so strangers cannot keep them out.
"""

import secrets
from datetime import timedelta
from math import ceil
from typing import NamedTuple

from planner.alerts.codes import LONGEST_CODE, storable
from planner.db.access import cookies, failures, people
from planner.db.access.people import Person
from planner.db.database import Connection, Database
from planner.db.journal.actors import Actor, acting_as
from planner.errors import NotFound, Refusal
from planner.presenting.words import count
from planner.use_cases.people import passwords

FREE_TRIES = 5
FIRST_WAIT_SECONDS, LONGEST_WAIT_SECONDS = 30, 15 * 60


class WrongPassword(Refusal):
    """The same for a name that nobody has, and for a person who may not sign in."""

    def __init__(self) -> None:
        super().__init__(
            "That name and password do not match.\n"
            "Try again, or ask an admin for a link to choose a new password."
        )


class Entry(NamedTuple):
    """The two secrets that a browser keeps once a person has signed in."""

    session: str
    browser: str


class _Proof(NamedTuple):
    """That someone knew the password which a person had a moment ago."""

    person: Person
    password_hash: str
    failures_key: str


def person_of_link(database: Database, secret: str) -> Person:
    """This does not use the link up."""
    with database.snapshot() as connection:
        return _owner_of_link(connection, secret)


def choose_password(database: Database, link_secret: str, password: str, again: str) -> Entry:
    person = person_of_link(database, link_secret)
    passwords.check_new(password, again, person.name)
    with passwords.turn_to_hash():
        new_hash = passwords.hash_of(password)
    with acting_as(Actor(person.name, "page")), database.transaction() as connection:
        people.take_turn(connection)
        person = _owner_of_link(connection, link_secret)  # another may have used it meanwhile
        people.set_password(connection, person, new_hash)
        failures.forget(connection, failures.key_of(connection, person.name))
        return _enter(connection, person)


def sign_in(database: Database, name: str, password: str, browser: str) -> Entry:
    with passwords.turn_to_hash():
        proof = _prove(database, name, password, browser)
    with database.transaction() as connection:
        _accept(connection, proof)
        cookies.known_browsers.remove(connection, browser)
        return _enter(connection, proof.person)


def change_password(
    database: Database, name: str, current: str, new: str, again: str, browser: str
) -> Entry:
    """All their sessions end, and a new one begins."""
    passwords.check_new(new, again, name)
    with passwords.turn_to_hash():
        proof = _prove(database, name, current, browser)
        new_hash = passwords.hash_of(new)
    with database.transaction() as connection:
        _accept(connection, proof)
        people.set_password(connection, proof.person, new_hash)
        return _enter(connection, proof.person)


def wait_after(failures_in_a_row: int) -> timedelta:
    """
    >>> [wait_after(failures).seconds for failures in (4, 5, 6, 9, 10, 5000)]
    [0, 30, 60, 480, 900, 900]
    """
    if failures_in_a_row < FREE_TRIES:
        return timedelta()
    doubled = FIRST_WAIT_SECONDS * 2 ** (failures_in_a_row - FREE_TRIES)
    return timedelta(seconds=min(doubled, LONGEST_WAIT_SECONDS))


def _prove(database: Database, typed_name: str, password: str, browser: str) -> _Proof:
    """The attempt counts as a failure before it is judged, so that parallel ones gain nothing."""
    name = storable(typed_name.strip()[:LONGEST_CODE])
    with database.transaction() as connection:
        person = people.find(connection, name)
        stored_hash = people.password_hash(connection, name)
        is_known = cookies.is_known(connection, browser, name)
        key = failures.key_of(connection, name, browser if is_known else "")
        _check_wait_is_over(failures.so_far(connection, key))
        failures.add_one(connection, key)
    if not (passwords.matches(password, stored_hash) and person and stored_hash):
        raise WrongPassword
    return _Proof(person, stored_hash, key)


def _check_wait_is_over(so_far: failures.Failures) -> None:
    seconds = ceil((wait_after(so_far.in_a_row) - so_far.time_since_last).total_seconds())
    if seconds > 0:
        wait = count(seconds, "second") if seconds < 60 else count(ceil(seconds / 60), "minute")
        raise passwords.TooSoon(
            "There have been too many wrong passwords for that name.\n"
            f"Try again in {wait}, or ask an admin for a link to choose a new password.",
            seconds,
        )


def _accept(connection: Connection, proof: _Proof) -> None:
    """Unless they were revoked or reset while the password was being hashed."""
    people.take_turn(connection)
    if people.password_hash(connection, proof.person.name) != proof.password_hash:
        raise WrongPassword
    failures.forget(connection, proof.failures_key)


def _enter(connection: Connection, person: Person) -> Entry:
    entry = Entry(session=secrets.token_urlsafe(), browser=secrets.token_urlsafe())
    cookies.person_sessions.add(connection, person.id, entry.session)
    cookies.known_browsers.add(connection, person.id, entry.browser)
    people.note_sign_in(connection, person)
    return entry


def _owner_of_link(connection: Connection, secret: str) -> Person:
    if not (person := people.with_link(connection, secret)):
        raise NotFound(
            "That link does not work: it is used, too old, replaced or incomplete.\n"
            "If you have chosen your password, sign in. If not, ask an admin for a new link."
        )
    return person
