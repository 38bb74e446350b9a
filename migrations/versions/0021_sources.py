"""Sources that are synced, and the orders that are pushed to one."""

from pathlib import Path

from alembic import op

revision = "0021"
down_revision = "0020"

SCRIPTS = Path(__file__).parent.parent / "sql"


def upgrade() -> None:
    _run("sources")


def downgrade() -> None:
    _run("downgrade")


def _run(part: str) -> None:
    script = (SCRIPTS / f"0021_{part}.sql").read_text(encoding="utf-8")
    op.get_bind().exec_driver_sql(script, execution_options={"no_parameters": True})
