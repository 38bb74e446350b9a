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
from planner.planning.chunks import Chunks
from planner.planning.inputs import NO_CHANGE, Change, Inputs, RunParameters

PASSES = 11  # over the chunks, in reading, planning and writing. Suppliers' terms may add two.
PASSES_FOR_EVENTS = 2  # more, if any factor is to be learned


@dataclass(frozen=True)
class Catalogue:
    chunks: Chunks[Inputs]
    parameters: RunParameters
    connection: Connection  # sees the same moment as the chunks


@contextmanager
def read_catalogue(
    database: Database,
    as_of: date,
    change: Change = NO_CHANGE,
    workers: Workers = in_threads,
    progress: Progress = no_progress,
    *,
    linked: bool = True,
    more: int = 0,
) -> Iterator[Catalogue]:
    """`more` are the passes over the chunks that the caller makes besides planning them."""
    with database.transaction() as connection:
        add_linked_items(connection)
    with database.transaction() as connection:
        repack(connection)
    with database.snapshot() as connection:
        parameters = read_parameters(connection, as_of, change)
        item_ids, done = chunk_items(connection, parameters), count(1)
        passes = PASSES + more + (PASSES_FOR_EVENTS if parameters.learned_events else 0)
        steps = passes * len(item_ids)
        read = partial(
            read_chunk,
            database=database,
            snapshot=export_snapshot(connection),
            parameters=parameters,
            linked=linked,
        )
        with workers(item_ids, lambda: progress(min(next(done), steps), steps)) as chunks:
            yield Catalogue(chunks.map(read), parameters, connection)
