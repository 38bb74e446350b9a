"""Customer orders, lots that expire, launches and ends, and suppliers' payment days."""

from pathlib import Path

from alembic import op

revision = "0022"
down_revision = "0021"

SCRIPTS = Path(__file__).parent.parent / "sql"


def upgrade() -> None:
    for part in ("tables", "rules", "views"):
        _run(part)


def downgrade() -> None:
    _run("downgrade")


def _run(part: str) -> None:
    script = (SCRIPTS / f"0022_{part}.sql").read_text(encoding="utf-8")
    op.get_bind().exec_driver_sql(script, execution_options={"no_parameters": True})
