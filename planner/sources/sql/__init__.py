"""Any database, with one query for each kind."""

from pathlib import Path

from planner.config import Config
from planner.errors import Refusal
from planner.importing.extracts import layout_of
from planner.importing.kinds import KINDS
from planner.importing.layout.layout import Layout
from planner.sources.patience import patiently
from planner.sources.source import Answer, Definition, Extract, Request
from planner.sources.sql.drivers import MySql, Other, Sqlite
from planner.sources.sql.postgres import Postgres
from planner.sources.sql.sales import Sales
from planner.sources.sql.session import QueryFailed, Session

SESSIONS: dict[str, type[Session]] = {
    "postgresql": Postgres,
    "postgres": Postgres,
    "mysql": MySql,
    "mariadb": MySql,
    "sqlite": Sqlite,
}


class SqlDatabase:
    def __init__(self, definition: Definition, config: Config) -> None:
        self._definition, self._config = definition, config
        self._session = SESSIONS.get(definition.address.system, Other)(definition.address, config)
        self._queries = {
            kind: query.strip().rstrip(";")
            for kind in KINDS
            if (query := definition.queries.get(kind))
        }
        if not self._queries:
            raise Refusal(
                "A database needs a query for each kind to read.\n"
                'Add one: --query "demand=SELECT sku, date, quantity FROM sales".'
            )

    def check(self, folder: Path) -> list[str]:
        def attempt() -> list[str]:
            with self._session.reading():
                layouts = {kind: self._layout(kind, folder) for kind in self._queries}
            return [f"{kind}: {_columns_of(layout)}." for kind, layout in layouts.items()]

        return patiently(self._config, attempt) + self._session.notes

    def read(self, request: Request) -> Answer:
        """Each attempt starts afresh, so that all the rows are of one moment."""
        return patiently(self._config, lambda: self._read(request))

    def _read(self, request: Request) -> Answer:
        answer = Answer([], {})
        with self._session.reading():
            for kind, query in self._queries.items():
                file = request.folder / f"{kind}.csv"
                if kind == "demand":
                    layout, options = (
                        self._layout(kind, request.folder),
                        self._definition.options(kind),
                    )
                    sales = Sales(self._session, query, layout, self._config.today(), file)
                    answer.extracts.append(sales.read(request.bookmark, answer, options))
                else:
                    self._write(kind, file)
                    answer.extracts.append(Extract(kind, file))
        answer.notes.extend(self._session.notes)
        return answer

    def _layout(self, kind: str, folder: Path) -> Layout:
        """It leaves the query's first rows in the kind's file."""
        self._write(kind, file := folder / f"{kind}.csv", only_first=True)
        return layout_of(file, KINDS[kind], self._definition.options(kind))

    def _write(self, kind: str, file: Path, *, only_first: bool = False) -> None:
        try:
            self._session.write_result(self._queries[kind], file, only_first=only_first)
        except QueryFailed as failure:
            raise Refusal(f"The query for {kind} failed: {failure.cause}\nCorrect it.") from None


def _columns_of(layout: Layout) -> str:
    read = [f'{name} is "{layout.titles[place]}"' for name, place in layout.places.items()]
    read += [f'a status is "{each.title}"' for each in layout.statuses]
    return ", ".join([*read, *(f'"{title}" is ignored' for title in layout.ignored())])
