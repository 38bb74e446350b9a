"""The databases that are read through SQLAlchemy and a driver of theirs."""

import csv
import hashlib
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from planner.config import Config
from planner.db.connections.faults import first_line
from planner.errors import Refusal
from planner.sources.address import NOT_A_URL, Address
from planner.sources.patience import Unavailable, too_slow
from planner.sources.sql.session import FIRST_ROWS, QueryFailed, Session, not_let_in

ROWS_AT_ONCE = 10_000


class Driven(Session):
    _connection: sa.Connection

    def __init__(self, address: Address, config: Config) -> None:
        super().__init__(address, config)
        try:
            self._engine = sa.create_engine(
                self._url(), poolclass=sa.NullPool, connect_args=self._driver_options()
            )
        except ImportError as error:
            raise Refusal(
                f'That database needs the driver "{error.name}", which is not installed.\n'
                "Install it beside the planner with pip. For MySQL and MariaDB, run this in a "
                "clone of the project: pip install '.[sql]'"
            ) from None
        except (sa.exc.ArgumentError, ValueError):
            raise Refusal(NOT_A_URL) from None

    @contextmanager
    def reading(self) -> Iterator[None]:
        try:
            connection = self._engine.connect()
        except sa.exc.DBAPIError as error:
            raise self._passing(error) or not_let_in(_cause(error)) from None
        self._connection = connection.execution_options(no_parameters=True)
        try:
            with self._in_plain_words():
                self._begin()
            yield
        finally:
            connection.invalidate()  # a rollback would first read what is left of a result

    def write_csv(self, statement: str, file: Path, most: int | None = None) -> None:
        streamed = {"yield_per": ROWS_AT_ONCE}
        with self._in_plain_words(), file.open("w", newline="", encoding="utf-8") as text:
            result = self._connection.exec_driver_sql(statement, execution_options=streamed)
            if not result.returns_rows:
                raise QueryFailed("it returns no rows.")
            writer = csv.writer(text)
            writer.writerow(result.keys())
            writer.writerows(map(_cell, row) for row in islice(result, most))
            result.close()

    def _url(self) -> sa.URL:
        address = self.address
        given = address.user, address.password, address.host, address.port, address.path
        user, password, host, port, path = (part or None for part in given)
        return sa.URL.create(address.scheme, user, password, host, port, path, address.options)  # type: ignore[arg-type]

    def _driver_options(self) -> dict[str, Any]:
        return {}

    def _begin(self) -> None:
        self._connection.exec_driver_sql("SET TRANSACTION READ ONLY")

    def _passing(self, error: sa.exc.DBAPIError) -> Unavailable | None:
        is_passing = error.connection_invalidated or isinstance(error, sa.exc.OperationalError)
        return Unavailable(_cause(error)) if is_passing else None

    @contextmanager
    def _in_plain_words(self) -> Iterator[None]:
        try:
            yield
        except sa.exc.DBAPIError as error:
            raise self._passing(error) or QueryFailed(_cause(error)) from None


class Other(Driven):
    """Its dialect is not known here, so a query is run just as it is written."""

    def write_result(self, query: str, file: Path, *, only_first: bool = False) -> None:
        self.write_csv(query, file, FIRST_ROWS if only_first else None)

    def _begin(self) -> None:
        try:
            super()._begin()
        except sa.exc.DBAPIError:
            self._connection.rollback()
            self.notes = [
                "This database has no read-only transactions. Nothing is ever committed, but give "
                "the planner a login that can only read."
            ]


class MySql(Driven):
    quote = "`"
    # Too many connections, a shutdown, a lock, a deadlock, a killed query, and a lost connection.
    PASSING_CODES = (1040, 1053, 1205, 1213, 1317, 1927, 2003, 2006, 2013)

    def write_csv(self, statement: str, file: Path, most: int | None = None) -> None:
        driver: Any = self._connection.connection.driver_connection
        try:
            super().write_csv(statement, file, most)
        finally:
            # Or PyMySQL would read on from a lost connection as it tidies up, and print that fault.
            if result := getattr(driver, "_result", None):
                result.unbuffered_active = False

    def day_and_hash(self, date: str, columns: Sequence[str]) -> tuple[str, str]:
        # Sums of CRC32, which is linear, may agree when two rows swap their figures.
        digest = f"md5(concat_ws('|', {', '.join(columns)}))"
        return f"date({date})", f"cast(conv(left({digest}, 8), 16, 10) AS unsigned)"

    def _url(self) -> sa.URL:
        return super()._url().set(drivername="mysql+pymysql")

    def _driver_options(self) -> dict[str, Any]:
        seconds = self.config.source_timeout_seconds
        return {"connect_timeout": self.connect_seconds, "read_timeout": seconds}

    def _begin(self) -> None:
        """Only when the session is read-only too does it refuse to create and drop tables."""
        for statement in (
            "SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY",
            "START TRANSACTION WITH CONSISTENT SNAPSHOT",
        ):
            self._connection.exec_driver_sql(statement)

    def _passing(self, error: sa.exc.DBAPIError) -> Unavailable | None:
        code = next(iter(error.orig.args if error.orig else ()), None)
        is_passing = error.connection_invalidated or code in self.PASSING_CODES
        return Unavailable(_cause(error)) if is_passing else None


class Sqlite(Driven):
    _deadline = float("inf")

    def __init__(self, address: Address, config: Config) -> None:
        if not Path(address.path).is_absolute():
            raise Refusal(
                "The path of a SQLite file must be whole, since the service starts elsewhere.\n"
                "Write it with four slashes, as in sqlite:////srv/shop.db"
            )
        super().__init__(address, config)

    def write_csv(self, statement: str, file: Path, most: int | None = None) -> None:
        self._deadline = time.monotonic() + self.config.source_timeout_seconds
        super().write_csv(statement, file, most)

    def day_and_hash(self, date: str, columns: Sequence[str]) -> tuple[str, str]:
        return f"substr({date}, 1, 10)", f"planner_hash({', '.join(columns)})"

    def _url(self) -> sa.URL:
        file = Path(self.address.path).as_uri()
        return sa.URL.create("sqlite", database=file, query={"mode": "ro", "uri": "true"})

    def _begin(self) -> None:
        driver: Any = self._connection.connection.driver_connection
        driver.create_function("planner_hash", -1, _hash)
        driver.set_progress_handler(lambda: time.monotonic() > self._deadline, 100_000)
        self._connection.exec_driver_sql("BEGIN")

    def _passing(self, error: sa.exc.DBAPIError) -> Unavailable | None:
        name = getattr(error.orig, "sqlite_errorname", "")
        if name == "SQLITE_INTERRUPT":
            return too_slow(self.config)
        return Unavailable(_cause(error)) if name.startswith("SQLITE_BUSY") else None


def _hash(*values: object) -> int:
    return int.from_bytes(hashlib.blake2s(repr(values).encode(), digest_size=4).digest())


def _cause(error: sa.exc.DBAPIError) -> str:
    """The driver's own words. SQLAlchemy's would repeat the statement."""
    return first_line(Exception(*(error.orig or error).args[-1:]))


def _cell(value: object) -> object:
    if isinstance(value, bytes):  # a BIT column, or text with no encoding
        return value[0] if value in (b"\0", b"\1") else value.decode(errors="replace")
    if isinstance(value, str) and value in ("0000-00-00", "0000-00-00 00:00:00"):
        return None  # MySQL's word for no date
    if isinstance(value, float) and value.is_integer():
        return int(value)  # a code may be held as one
    return value
