"""The scorecard."""

from pathlib import Path

from alembic import op

revision = "0024"
down_revision = "0023"

SCRIPTS = Path(__file__).parent.parent / "sql"


def upgrade() -> None:
    _run("tables")
    _run("views")


def downgrade() -> None:
    _run("downgrade")


def _run(part: str) -> None:
    script = (SCRIPTS / f"0024_{part}.sql").read_text(encoding="utf-8")
    op.get_bind().exec_driver_sql(script, execution_options={"no_parameters": True})
