"""The backup format: a zip of a manifest, and each table as COPY writes it.

It holds no schema, only the revision whose tables these are. Migrations rebuild that on whatever
server restores it, in that server's own collation and version, which a pg_dump could not do.
"""

import io
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Literal
from zipfile import ZIP_DEFLATED, ZipFile

import sqlalchemy as sa
from psycopg import sql
from pydantic import BaseModel

from planner.db.connections.sessions import Session, driver
from planner.db.copying.bulk import Progress, analyse
from planner.db.journal import entries
from planner.db.tables import (
    known_browsers,
    metadata,
    password_links,
    person_sessions,
    sign_in_failures,
)
from planner.db.upkeep import migrate

MANIFEST = "manifest.json"
BLOCK_BYTES = 1 << 20
UNUSUAL_TRIGGERS = """
    SELECT tgname, CASE tgenabled WHEN 'A' THEN 'ALWAYS' ELSE 'REPLICA' END
    FROM pg_trigger WHERE tgrelid = %s::regclass AND tgenabled IN ('A', 'R')
"""
LEFT_EMPTY = (password_links, person_sessions, known_browsers, sign_in_failures)
"""A restore must not bring back a link that was used since, or a session that was ended."""


class Manifest(BaseModel):
    format: Literal["planner backup 1"]
    revision: str
    tables: dict[str, list[str]]
    """The columns of each table. A table comes after those that it refers to."""
    sequences: dict[str, int]
    """The last id given out, so that the ids of pruned rows are never used again."""


def write_archive(connection: sa.Connection, file: IO[bytes], progress: Progress) -> None:
    tables = {
        table.name: [column.name for column in table.c if column.computed is None]
        for table in metadata.sorted_tables
    }
    with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for done, (name, columns) in enumerate(tables.items()):
            progress(done, len(tables))
            if any(table.name == name for table in LEFT_EMPTY):
                archive.writestr(f"{name}.tsv", "")
                continue
            with (
                archive.open(f"{name}.tsv", "w", force_zip64=True) as member,
                io.BufferedWriter(member, BLOCK_BYTES) as buffer,
                driver(connection).cursor().copy(_copy(name, columns, "TO STDOUT")) as copy,
            ):
                buffer.writelines(copy)
        manifest = Manifest(
            format="planner backup 1",
            revision=migrate.revisions()[-1],
            tables=tables,
            sequences={name: last for name, last in _sequences(connection).items() if last},
        )
        archive.writestr(MANIFEST, manifest.model_dump_json(indent=2))


def read_manifest(archive: ZipFile) -> Manifest:
    return Manifest.model_validate_json(archive.read(MANIFEST))


def load_archive(connection: sa.Connection, archive: ZipFile, progress: Progress) -> None:
    """Replace all data, within the connection's transaction, and end at this release's schema."""
    manifest, session = read_manifest(archive), driver(connection)
    entries.switch_off(connection)
    if manifest.revision != migrate.revisions()[-1]:
        migrate.migrate(connection, "base")
        migrate.migrate(connection, manifest.revision)
    tables = {name: sql.Identifier("planner", name) for name in manifest.tables}
    everything = sql.SQL(", ").join(tables.values())
    session.execute(sql.SQL("TRUNCATE {} RESTART IDENTITY").format(everything))
    for done, (name, columns) in enumerate(manifest.tables.items()):
        progress(done, len(tables))
        # The triggers add rows that the archive already has. Foreign keys are still checked.
        with (
            _without_triggers(session, name),
            archive.open(f"{name}.tsv") as member,
            session.cursor().copy(_copy(name, columns, "FROM STDIN")) as copy,
        ):
            shutil.copyfileobj(member, copy, BLOCK_BYTES)
    for name in manifest.sequences.keys() & _sequences(connection).keys():
        # Undone by a rollback, unusually, because TRUNCATE has just restarted the sequence.
        session.execute("SELECT setval(%s, %s)", [f"planner.{name}", manifest.sequences[name]])
    migrate.migrate(connection)
    analyse(connection, *metadata.sorted_tables)


@contextmanager
def _without_triggers(session: Session, table: str) -> Iterator[None]:
    """Afterwards each fires in the cases that it did before. On an error, by the rollback."""
    alter = sql.SQL("ALTER TABLE {} ").format(sql.Identifier("planner", table))
    unusual = session.execute(UNUSUAL_TRIGGERS, [f"planner.{table}"]).fetchall()
    session.execute(alter + sql.SQL("DISABLE TRIGGER USER"))
    yield
    session.execute(alter + sql.SQL("ENABLE TRIGGER USER"))
    for name, mode in unusual:
        session.execute(
            alter + sql.SQL("ENABLE {} TRIGGER {}").format(sql.SQL(mode), sql.Identifier(name))
        )


def _copy(table: str, columns: list[str], way: Literal["TO STDOUT", "FROM STDIN"]) -> sql.Composed:
    names = sql.SQL(", ").join(map(sql.Identifier, columns))
    return sql.SQL("COPY {} ({}) {}").format(sql.Identifier("planner", table), names, sql.SQL(way))


def _sequences(connection: sa.Connection) -> dict[str, int | None]:
    query = "SELECT sequencename, last_value FROM pg_sequences WHERE schemaname = 'planner'"
    return dict(driver(connection).execute(query).fetchall())
