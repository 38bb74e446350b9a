"""How suppliers deliver, against what they quote."""

from dataclasses import dataclass
from datetime import UTC, datetime
from threading import Event, Lock

from planner.db.catalogue.codes import known_codes
from planner.db.database import Connection, Database
from planner.db.results import suppliers
from planner.db.results.suppliers import DataVersion, SupplierRecord

MOST_LINES_TO_WAIT_FOR = 20_000  # of orders. The records of so many take about 0.2 s.


@dataclass(frozen=True)
class Records:
    by_name: dict[str, SupplierRecord]
    version: DataVersion
    made_at: datetime

    def of(self, supplier: str) -> SupplierRecord:
        return self.by_name.get(supplier, SupplierRecord(supplier))


class RecordCache:
    """Keeps the suppliers' records until data changes, as they rest on every order line.

    With very many lines, a visitor does not wait for new ones. The page has the kept ones, says
    how old they are, and `catch_up` renews them.
    """

    def __init__(self) -> None:
        self._turn, self._is_wanted = Lock(), Event()
        self._kept: Records | None = None

    def for_a_page(self, connection: Connection) -> tuple[Records, datetime | None]:
        """The records, and when they were made if data has changed since."""
        kept, version = self._kept, suppliers.data_version(connection)
        if kept and kept.version == version:
            return kept, None
        if kept and suppliers.has_more_lines_than(connection, MOST_LINES_TO_WAIT_FOR):
            self._is_wanted.set()
            return kept, kept.made_at
        return self._renewed(connection, version), None

    def catch_up(self, database: Database, *, unasked: bool = False) -> None:
        """Renew them if a page has had to show old ones, or `unasked`, as after a run."""
        if unasked or self._is_wanted.is_set():
            self._is_wanted.clear()
            with database.snapshot() as connection:
                self._renewed(connection, suppliers.data_version(connection))

    def _renewed(self, connection: Connection, version: DataVersion) -> Records:
        with self._turn:
            if not self._kept or self._kept.version != version:
                now = datetime.now(UTC)
                self._kept = Records(suppliers.records(connection), version, now)
            return self._kept


@dataclass(frozen=True)
class SupplierList:
    records: list[SupplierRecord]
    """One stretch of the `total` that match."""
    total: int
    old_as_of: datetime | None
    """When they were made, if data has changed since."""


@dataclass(frozen=True)
class Supplier:
    record: SupplierRecord
    orders_by_days: dict[int, int]
    """How many orders took each number of days."""
    old_as_of: datetime | None


def list_suppliers(
    database: Database, cache: RecordCache, search: str, skip: int, most: int
) -> SupplierList:
    with database.snapshot() as connection:
        names, total = suppliers.names(connection, search, skip, most)
        records, old_as_of = cache.for_a_page(connection)
    return SupplierList([records.of(name) for name in names], total, old_as_of)


def show_supplier(database: Database, cache: RecordCache, supplier: str) -> Supplier:
    with database.snapshot() as connection:
        name = known_codes(connection, supplier=supplier)["supplier"]
        records, old_as_of = cache.for_a_page(connection)
        return Supplier(records.of(name), suppliers.spread_of(connection, name), old_as_of)
