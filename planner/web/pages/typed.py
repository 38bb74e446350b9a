"""Read the fields of the forms that have some for each line."""

import re
from datetime import date

from planner.errors import Refusal

LARGEST_ID = 2**31 - 1


def by_item(typed: dict[str, str], name: str) -> dict[int, str]:
    """The fields called `name_ID`, by the ids of their items."""
    found = (re.fullmatch(rf"{name}_(\d{{1,10}})", field, re.ASCII) for field in typed)
    return {min(int(each[1]), LARGEST_ID): typed[each[0]] for each in found if each}


def typed_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise Refusal(f'"{text}" is not a date. Nothing was changed.\nPick a day.') from None


def typed_number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise Refusal(f'The quantity "{text}" is not a number.\nType it in units.') from None
