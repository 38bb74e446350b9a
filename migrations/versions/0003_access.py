"""Tokens, and the browser sessions that they open."""

from pathlib import Path

from alembic import op

revision = "0003"
down_revision = "0002"

SCRIPT = Path(__file__).parent.parent / "sql" / "0003_tables.sql"


def upgrade() -> None:
    script = SCRIPT.read_text(encoding="utf-8")
    op.get_bind().exec_driver_sql(script, execution_options={"no_parameters": True})


def downgrade() -> None:
    op.execute("DROP TABLE planner.sessions, planner.tokens")
