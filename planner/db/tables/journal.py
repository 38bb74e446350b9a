"""What was changed, by whom, and what stood there before. Triggers write it: see 0019_rules.sql."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import INT8MULTIRANGE, JSON, JSONB
from sqlalchemy.schema import SchemaItem

from planner.db.tables.columns import BytewiseText, choice, metadata, moment

COUNTS = "added changed unchanged removed closed skipped new_skus new_locations new_suppliers"

# An entry is one transaction that changed something.
journal = sa.Table(
    "journal",
    metadata,
    sa.Column("id", sa.BigInteger, sa.Identity(always=True), primary_key=True),
    moment("made_at", stamped=True),
    sa.Column("made_by", sa.Text, nullable=False),
    sa.Column("via", sa.Text, nullable=False),
    # The first run that began after it, or 0 if no plan depends on it.
    sa.Column("seen_by_run", sa.Integer),
    sa.Index("journal_by_run", "seen_by_run"),
)


def _entry(name: str, *, nullable: bool) -> sa.Column[int]:
    entry = sa.ForeignKey("journal.id", ondelete="CASCADE")
    return sa.Column(name, sa.BigInteger, entry, nullable=nullable, unique=True)


# The entries that can be undone.
import_log = sa.Table(
    "import_log",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),  # with no gaps
    _entry("entry_id", nullable=False),
    choice("action", "import", "removal", nullable=False),
    sa.Column("kind", sa.Text, nullable=False),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("replaces", sa.Boolean, nullable=False, server_default=sa.false()),
    *(
        sa.Column(name, sa.BigInteger, nullable=False, server_default=sa.text("0"))
        for name in COUNTS.split()
    ),
    sa.Column("warnings", sa.Text),
    _entry("undo_entry_id", nullable=True),
    sa.Column("has_old_values", sa.Boolean, nullable=False, server_default=sa.true()),
    sa.Index("removals", "id", postgresql_where=sa.text("action = 'removal'")),
)


def _records(name: str, *columns: SchemaItem) -> sa.Table:
    """Entries and records share a sequence, so ids tell what came after an entry began."""
    next_id = sa.text("nextval('planner.journal_id_seq')")
    return sa.Table(
        name,
        metadata,
        sa.Column(
            "id", sa.BigInteger, primary_key=True, autoincrement=False, server_default=next_id
        ),
        sa.Column("entry_id", sa.BigInteger, nullable=False),
        sa.Column("table_name", sa.Text, nullable=False),
        *columns,
        sa.Index(f"{name}_entry", "entry_id"),
    )


# One row, before and after. Blank columns are left out.
journal_rows = _records(
    "journal_rows",
    sa.Column("subject", BytewiseText, nullable=False),
    *(sa.Column(name, BytewiseText) for name in ("sku", "location", "supplier")),
    *(sa.Column(name, JSONB) for name in ("old_row", "new_row")),
    sa.Index("journal_rows_sku", "sku"),
)

# The rows that an import added, and the codes that its file named.
journal_ids = _records(
    "journal_ids",
    choice("change", "added", "named", nullable=False),
    sa.Column("ids", INT8MULTIRANGE, nullable=False),
)

# Rows of the tables by item and day. The three arrays are of one length: an item, a block of 64
# days, and a bit for each of those days. `part` is the rest of the key, such as demand's source.
journal_days = _records(
    "journal_days",
    choice("change", "added", "changed", "removed", "named", nullable=False),
    sa.Column("part", BytewiseText, nullable=False),
    sa.Column("item_ids", sa.ARRAY(sa.Integer), nullable=False),
    sa.Column("blocks", sa.ARRAY(sa.Integer), nullable=False),
    sa.Column("days", sa.ARRAY(sa.BigInteger), nullable=False),
    sa.Column("old_rows", JSON),  # only of an import: a list of rows for each block
)
