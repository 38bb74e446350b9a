"""Ways to hand the importer a file, and to see what it made of it."""

from zoneinfo import ZoneInfo

import pytest

from planner.config import Config
from planner.db.database import Database
from planner.errors import Refusal
from planner.use_cases.loading.import_data import ImportOptions, import_file

UTC = ZoneInfo("UTC")


class Reader:
    """Dry runs, which leave the database as it was. So all the tests of reading can share one."""

    def __init__(self, database, folder):
        self._database, self._path = database, folder / "file"

    def summary(self, kind, content, zone=UTC, **options):
        self._path.write_bytes(content.encode() if isinstance(content, str) else content)
        options = ImportOptions(dry_run=True, **options)
        return import_file(self._database, Config(timezone=zone), kind, self._path, options)

    def rows(self, kind, content, **options):
        """The first rows, without their line and order numbers, and with dates as text."""
        first = self.summary(kind, content, **options).first_rows
        rows = first.select(*(name for name in first.columns if name != "order_number")).values
        return [tuple(str(c) if hasattr(c, "year") else c for c in row[1:]) for row in rows]

    def refusal(self, kind, content, **options):
        with pytest.raises(Refusal) as refusal:
            self.summary(kind, content, **options)
        return str(refusal.value)


@pytest.fixture(scope="session")
def read(new_planner):
    with new_planner() as planner:
        database = Database(planner.url)
        yield Reader(database, planner.folder)
        database.close()


@pytest.fixture
def load(planner):
    """Import text by the command line, and return the summary or, if `refused`, the message."""

    def run(kind, text, *flags, refused=False):
        path = planner.folder / f"{kind}.csv"
        path.write_text(text, encoding="utf-8")
        arguments = ("import", kind, path, *flags)
        return planner.refusal(*arguments) if refused else planner(*arguments).err

    return run


@pytest.fixture
def table(planner):
    """A query's rows as tuples, with dates as text."""

    def query(statement):
        rows = (row.values() for row in planner.sql(statement))
        return [tuple(str(c) if hasattr(c, "year") else c for c in row) for row in rows]

    return query


@pytest.fixture
def demand(table):
    return lambda: table("SELECT sku, day, quantity FROM daily_demand ORDER BY sku, location, day")
