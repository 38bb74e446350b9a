"""Alembic's entry point. planner.db.migrate hands it an open connection."""

from alembic import context

context.configure(
    connection=context.config.attributes["connection"], version_table_schema="planner"
)
with context.begin_transaction():
    context.run_migrations()
