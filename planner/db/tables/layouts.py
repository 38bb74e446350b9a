"""How the files with each header are read, as the user once said."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB

from planner.db.tables.columns import identity, metadata, moment

layouts = sa.Table(
    "layouts",
    metadata,
    identity(),
    sa.Column("kind", sa.Text, nullable=False),
    sa.Column("header", sa.Text, nullable=False),
    sa.Column("header_key", sa.Text, nullable=False),
    sa.Column("options", JSONB, nullable=False),
    sa.Column("reading", sa.Text, nullable=False),  # the options, in words
    sa.Column("file", sa.Text, nullable=False),
    moment("learned_at", stamped=True),
    sa.UniqueConstraint("kind", "header_key"),
)
