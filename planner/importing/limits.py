"""How much one import takes on. docs/files.md states the same figures."""

from planner.errors import Refusal

MB = 1_000_000

FILE_BYTES = 2_000 * MB
"""Of a file, and of what it unpacks to."""
LINE_CHARACTERS = 1_000_000
COLUMNS = 5_000
ROWS = 100_000_000
WORKBOOK_CELLS = 30_000_000
BAD_ROWS = 1_000_000
ROWS_TO_HEADER = 100


def past_limit(place: str, limit: str, remedy: str = "Split it into smaller files.") -> Refusal:
    return Refusal(f"{place} is past the limit of {limit}. Nothing was imported.\n{remedy}")
