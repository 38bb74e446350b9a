"""PostgreSQL, through COPY and libpq itself. A driver's rows would take several times as long."""

import re
import selectors
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import psycopg
from psycopg import pq, sql

from planner.db.connections.faults import first_line
from planner.errors import Refusal
from planner.sources.patience import Unavailable, too_slow
from planner.sources.sql.session import QueryFailed, Session, not_let_in

NOT_LET_IN = re.compile("password|authentication|does not exist|pg_hba|permission denied")
# A lost connection, a clash with a writer or a standby's replay, no resources, a shutdown.
PASSING_STATES = (b"08", b"40", b"53", b"55P03", b"57")
BUFFER_BYTES = 1 << 20


class Postgres(Session):
    _link: pq.abc.PGconn
    _selector: selectors.BaseSelector

    @contextmanager
    def reading(self) -> Iterator[None]:
        settings = {
            "TimeZone": self.config.timezone.key,
            "DateStyle": "ISO",
            "extra_float_digits": "1",
        }
        with closing(self._connect()) as connection, selectors.DefaultSelector() as selector:
            self._link, self._selector = connection.pgconn, selector
            selector.register(self._link.socket, selectors.EVENT_READ)
            self._run("BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            for name, value in settings.items():
                self._run(f"SET LOCAL {name} = {sql.Literal(value).as_string()}")
            yield

    def write_csv(self, statement: str, file: Path, most: int | None = None) -> None:
        with file.open("wb", BUFFER_BYTES) as rows:
            self._run(f"COPY ({statement}) TO STDOUT (FORMAT csv, HEADER)", rows)

    def day_and_hash(self, date: str, columns: Sequence[str]) -> tuple[str, str]:
        return f"{date}::date", f"hashtext(concat_ws('|', {', '.join(columns)}))"

    def keeps_zones(self, query: str, column: str, scratch: Path) -> bool:
        first = f"SELECT {column} FROM {self.as_table(query)} LIMIT 0"
        self.write_csv(f"SELECT pg_typeof(({first}))", scratch)
        return "with time zone" in scratch.read_text("utf-8")

    def _connect(self) -> psycopg.Connection:
        address = self.address
        parts: dict[str, Any] = {"host": address.host, "port": address.port, "dbname": address.path}
        parts |= {"user": address.user, "password": address.password}
        usual: dict[str, Any] = {
            "connect_timeout": self.connect_seconds,
            "application_name": "planner sync",
        }
        given = {name: value for name, value in parts.items() if value} | address.options
        try:
            words = psycopg.conninfo.make_conninfo(**usual | given | {"client_encoding": "UTF8"})
            return psycopg.connect(words)
        except psycopg.OperationalError as error:
            if NOT_LET_IN.search(str(error)):
                raise not_let_in(first_line(error)) from None
            raise Unavailable(first_line(error)) from None
        except psycopg.ProgrammingError as error:
            raise Refusal(f"The URL cannot be used: {first_line(error)}\nCorrect it.") from None

    def _run(self, statement: str, rows: BinaryIO | None = None) -> None:
        """Sent as if it had parameters, it can only be a single statement."""
        try:
            self._link.send_query_params(statement.encode(), None)
            while self._link.flush():
                self._selector.select(0.01)
            while result := self._next_result():
                if result.status == pq.ExecStatus.COPY_OUT and rows:
                    self._receive(rows)
                elif result.status == pq.ExecStatus.FATAL_ERROR:
                    raise _failure(result)
        except psycopg.OperationalError as error:
            raise Unavailable(first_line(error)) from None

    def _next_result(self) -> pq.abc.PGresult | None:
        while self._link.is_busy():
            self._wait()
        return self._link.get_result()

    def _receive(self, rows: BinaryIO) -> None:
        next_row, write = self._link.get_copy_data, rows.write
        while True:
            size, row = next_row(1)
            if size > 0:
                write(row)
            elif size == 0:
                self._wait()
            else:
                return

    def _wait(self) -> None:
        if not self._selector.select(self.config.source_timeout_seconds):
            raise too_slow(self.config)
        self._link.consume_input()


def _failure(result: pq.abc.PGresult) -> Exception:
    state = result.error_field(pq.DiagnosticField.SQLSTATE)
    said = result.error_field(pq.DiagnosticField.MESSAGE_PRIMARY) or result.error_message
    cause = said.decode(errors="replace").partition("\n")[0]
    is_passing = not state or state.startswith(PASSING_STATES)
    return Unavailable(cause) if is_passing else QueryFailed(cause)
