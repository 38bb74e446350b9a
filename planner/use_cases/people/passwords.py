"""Which passwords will do, and their hashing with Argon2id."""

import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from threading import BoundedSemaphore

import argon2

from planner.errors import Refusal

SHORTEST, LONGEST = 12, 256
FEWEST_DIFFERENT_CHARACTERS = 5

HASHES_AT_ONCE = 2  # each takes 64 MiB
ATTEMPTS_IN_HAND = 12  # each holds one of the 40 threads that serve all requests

_hasher = argon2.PasswordHasher.from_parameters(argon2.profiles.RFC_9106_LOW_MEMORY)
_hashing, _in_hand = BoundedSemaphore(HASHES_AT_ONCE), BoundedSemaphore(ATTEMPTS_IN_HAND)


class TooSoon(Refusal):
    """The password was not looked at. The same attempt may work after `seconds`."""

    def __init__(self, message: str, seconds: int) -> None:
        super().__init__(message)
        self.seconds = seconds


class Unfit(Refusal):
    """A new password that will not do."""


def check_new(password: str, again: str, name: str) -> None:
    if password != again:
        raise Unfit("The two new passwords differ.\nType them again.")
    if not SHORTEST <= len(password) <= LONGEST:
        raise Unfit(
            f"A password needs {SHORTEST} to {LONGEST} characters, and that one has "
            f"{len(password):,}.\nA few unrelated words make a good one."
        )
    besides_name = password.casefold().replace(name.casefold(), "")
    if len(set(besides_name)) < FEWEST_DIFFERENT_CHARACTERS:
        raise Unfit(
            "That password is too easy to guess: it is mostly your name, or the same few "
            "characters.\nA few unrelated words make a good one."
        )


@contextmanager
def turn_to_hash() -> Iterator[None]:
    """Hash only within this, so that a flood of attempts takes neither memory nor all threads."""
    if not _in_hand.acquire(blocking=False):
        raise TooSoon("Too many people are signing in at once.\nTry again in a moment.", seconds=1)
    try:
        with _hashing:
            yield
    finally:
        _in_hand.release()


def hash_of(password: str) -> str:
    return _hasher.hash(_as_bytes(password))


def matches(password: str, stored_hash: str | None) -> bool:
    """As slow without a hash as with one, so that the time does not tell which names exist."""
    if stored_hash is None:
        hash_of(password)
        return False
    try:
        return _hasher.verify(stored_hash, _as_bytes(password))
    except argon2.exceptions.VerifyMismatchError:
        return False


def _as_bytes(password: str) -> bytes:
    """Keyboards differ in whether they send an accented letter as one character or two."""
    return unicodedata.normalize("NFKC", password).encode(errors="surrogatepass")
