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
    sa.Column("manages_access", sa.Boolean, nullable=False, server_default=sa.false()),
)

sessions = sa.Table(
    "sessions",
    metadata,
    sa.Column("secret_hash", sa.Text, primary_key=True),
    reference("token_id", "tokens", ondelete="CASCADE", nullable=False),
    moment("started_at", stamped=True),
)

# The journal keeps these rows, so they hold no secret.
people = sa.Table(
    "people",
    metadata,
    identity(),
    code("name", nullable=False),
    key_of("name", unique=True),
    choice("role", "viewer", "buyer", "admin", nullable=False),
    choice("state", "invited", "active", "reset", "revoked", nullable=False),
    sa.Column("invited_by", sa.Text),
    moment("created_at", stamped=True),
    moment("link_made_at"),
    moment("password_set_at"),
)

passwords = sa.Table(
    "passwords",
    metadata,
    reference("person_id", "people", ondelete="CASCADE", primary_key=True),
    sa.Column("secret_hash", sa.Text, nullable=False),
    moment("used_at", stamped=True),
)

password_links = sa.Table(
    "password_links",
    metadata,
    reference("person_id", "people", ondelete="CASCADE", primary_key=True),
    sa.Column("secret_hash", sa.Text, nullable=False, unique=True),
    sa.Column("made_by", sa.Text),  # a person or a token; null for a command
    sa.Column("expires_at", sa.DateTime(timezone=True), nullable=False),
)


def _cookies(name: str) -> sa.Table:
    return sa.Table(
        name,
        metadata,
        sa.Column("secret_hash", sa.Text, primary_key=True),
        reference("person_id", "people", ondelete="CASCADE", nullable=False),
        moment("started_at", stamped=True),
    )


person_sessions = _cookies("person_sessions")
known_browsers = _cookies("known_browsers")  # where a person has signed in before

sign_in_failures = sa.Table(
    "sign_in_failures",
    metadata,
    sa.Column("key", sa.Text, primary_key=True),
    sa.Column("failures", sa.Integer, nullable=False),
    moment("failed_at", stamped=True),
    sa.Index("sign_in_failures_failed_at", "failed_at"),
)
