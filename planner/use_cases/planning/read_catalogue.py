"""Work out a plan without storing it. Runs, dry runs, backtests and what-ifs all start here."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from functools import partial
from itertools import count

from planner.compute.choice import Workers
from planner.compute.threads import in_threads
from planner.db.copying.bulk import Progress, no_progress
from planner.db.database import Connection, Database
from planner.db.running.demand_packs import repack
from planner.db.running.families import add_linked_items, chunk_items
from planner.db.running.inputs import export_snapshot, read_chunk, read_parameters
from planner.planning.arrays import Ints
from planner.planning.chunks import Chunks
from planner.planning.inputs import NO_CHANGE, Change, Inputs, RunParameters

PASSES = 11  # over the chunks, in reading, planning and writing. Suppliers' terms may add two.
PASSES_FOR_EVENTS = 2  # more, if any factor is to be learned


@dataclass(frozen=True)
class Catalogue:
    chunks: Chunks[Inputs]
    parameters: RunParameters
    connection: Connection  # sees the same moment as the chunks


@dataclass(frozen=True)
class UnreadCatalogue:
    item_ids: Chunks[Ints]
    parameters: RunParameters
    connection: Connection
    database: Database
    snapshot: str  # by which other connections see the same moment

    def read(self, linked: bool) -> Catalogue:
        """This leaves `connection` free for other work."""
        read = partial(
            read_chunk,
            database=self.database,
            snapshot=self.snapshot,
            parameters=self.parameters,
            linked=linked,
        )
        return Catalogue(self.item_ids.map(read), self.parameters, self.connection)


@contextmanager
def read_catalogue(
    database: Database,
    as_of: date,
    change: Change = NO_CHANGE,
    workers: Workers = in_threads,
    progress: Progress = no_progress,
    *,
    linked: bool = True,
) -> Iterator[Catalogue]:
    with open_catalogue(database, as_of, change, workers, progress) as unread:
        yield unread.read(linked)


@contextmanager
def open_catalogue(
    database: Database,
    as_of: date,
    change: Change,
    workers: Workers,
    progress: Progress,
    more: int = 0,
) -> Iterator[UnreadCatalogue]:
    """`more` are the passes over the chunks that the caller makes besides planning them."""
    with database.transaction() as connection:
        add_linked_items(connection)
    with database.transaction() as connection:
        repack(connection)
    with database.snapshot() as connection:
        parameters = read_parameters(connection, as_of, change)
        item_ids, done = chunk_items(connection, parameters), count(1)
        passes = PASSES + more + (PASSES_FOR_EVENTS if parameters.learned_events else 0)
        steps, snapshot = passes * len(item_ids), export_snapshot(connection)
        with workers(item_ids, lambda: progress(min(next(done), steps), steps)) as chunks:
            yield UnreadCatalogue(chunks, parameters, connection, database, snapshot)
