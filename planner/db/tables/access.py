"""Who may use the pages and the API. Of each secret, only a hash is kept."""

import sqlalchemy as sa

from planner.db.tables.columns import choice, code, identity, key_of, metadata, moment, reference

tokens = sa.Table(
    "tokens",
    metadata,
    identity(),
    code("name", nullable=False),
    key_of("name", unique=True),
    choice("role", "viewer", "buyer", "admin", nullable=False),
    sa.Column("secret_hash", sa.Text, nullable=False, unique=True),
    moment("created_at", stamped=True),
)

sessions = sa.Table(
    "sessions",
    metadata,
    sa.Column("secret_hash", sa.Text, primary_key=True),
    reference("token_id", "tokens", ondelete="CASCADE", nullable=False),
    moment("started_at", stamped=True),
)
