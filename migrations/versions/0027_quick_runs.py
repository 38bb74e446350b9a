"""A packed copy of demand, and what it takes to plan a few items again."""

from pathlib import Path

from alembic import op

revision = "0027"
down_revision = "0026"

SCRIPTS = Path(__file__).parent.parent / "sql"


def upgrade() -> None:
    _run("packs")
    _run("replans")


def downgrade() -> None:
    _run("downgrade")


def _run(part: str) -> None:
    script = (SCRIPTS / f"0027_{part}.sql").read_text(encoding="utf-8")
    op.get_bind().exec_driver_sql(script, execution_options={"no_parameters": True})
