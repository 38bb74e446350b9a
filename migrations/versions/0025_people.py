"""People, their passwords and their one-time links."""

from pathlib import Path

from alembic import op

revision = "0025"
down_revision = "0024"

SCRIPTS = Path(__file__).parent.parent / "sql"


def upgrade() -> None:
    _run(_script("0025_tables"))
    _run(_script("0025_views"))


def downgrade() -> None:
    earlier_views = _script("0022_views")  # which end with `changes` as it was
    _run(earlier_views[earlier_views.index("CREATE OR REPLACE VIEW planner.changes") :])
    _run(_script("0025_downgrade"))


def _script(name: str) -> str:
    return (SCRIPTS / f"{name}.sql").read_text(encoding="utf-8")


def _run(script: str) -> None:
    op.get_bind().exec_driver_sql(script, execution_options={"no_parameters": True})
