"""Names and numbers that a user types, checked as the tables will check them."""

from planner.errors import Refusal
from planner.presenting.words import one_line

LONGEST_CODE = 255


def checked_code(what: str, typed: str) -> str:
    code = typed.strip()
    if not 1 <= len(code) <= LONGEST_CODE or one_line(code) != code:
        raise Refusal(
            f'"{one_line(typed)[:40]}" cannot be {what}. Nothing was changed.\n'
            f"Give 1 to {LONGEST_CODE} characters on one line."
        )
    return code
