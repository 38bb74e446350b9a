"""Names and numbers that a user types, checked as the tables will check them."""

from planner.errors import Refusal
from planner.presenting.words import one_line

LONGEST_CODE = 255


def storable(typed: str) -> str:
    """Without control characters, and without the bytes of a terminal that does not speak UTF-8."""
    return one_line(typed).encode(errors="replace").decode()


def checked_code(what: str, typed: str) -> str:
    code = typed.strip()
    if not 1 <= len(code) <= LONGEST_CODE or storable(code) != code:
        raise Refusal(
            f'"{storable(typed)[:40]}" cannot be {what}. Nothing was changed.\n'
            f"Give 1 to {LONGEST_CODE} characters on one line."
        )
    return code
