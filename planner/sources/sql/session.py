"""What every database is asked to do."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import AbstractContextManager
from pathlib import Path

from planner.config import Config
from planner.errors import Refusal
from planner.sources.address import Address

CONNECT_SECONDS = 15
FIRST_ROWS = 100


class QueryFailed(Refusal):
    def __init__(self, cause: str) -> None:
        super().__init__(f"A query failed: {cause}\nCorrect it.")
        self.cause = cause


class Session(ABC):
    """Trouble that may pass raises Unavailable."""

    quote = '"'

    def __init__(self, address: Address, config: Config) -> None:
        self.address, self.config = address, config
        self.notes: list[str] = []

    @abstractmethod
    def reading(self) -> AbstractContextManager[None]:
        """Connect, and hold one read-only transaction."""

    @abstractmethod
    def write_csv(self, statement: str, file: Path, most: int | None = None) -> None:
        """With a header."""

    def write_result(self, query: str, file: Path, *, only_first: bool = False) -> None:
        """Within another query, the user's can be nothing but one SELECT."""
        limit = f" LIMIT {FIRST_ROWS}" if only_first else ""
        self.write_csv(f"SELECT * FROM {self.as_table(query)}{limit}", file)

    def as_table(self, query: str) -> str:
        return f"(\n{query}\n) AS given"  # its last line may be a comment

    def name(self, column: str) -> str:
        return self.quote + column.replace(self.quote, 2 * self.quote) + self.quote

    def day_and_hash(self, date: str, columns: Sequence[str]) -> tuple[str, str] | None:
        """SQL for a row's day, and for a number that changes with its columns. None if unknown."""
        return None

    def keeps_zones(self, query: str, column: str, scratch: Path) -> bool:
        """Whether the column has moments, which the server turns into the user's days."""
        return False

    @property
    def connect_seconds(self) -> int:
        return max(round(min(self.config.source_timeout_seconds, CONNECT_SECONDS)), 1)


def not_let_in(cause: str) -> Refusal:
    return Refusal(f"It refused the connection: {cause}\nCheck the URL and its password.")
