"""What kits cover of a part's order, and what is sent in kits or under a replaced code."""

from alembic import op

revision = "0016"
down_revision = "0015"


def upgrade() -> None:
    op.execute(
        "ALTER TABLE planner.item_plans ADD COLUMN role TEXT, "
        "ADD COLUMN covered_by_kits DOUBLE PRECISION, ADD COLUMN sent_otherwise DOUBLE PRECISION"
    )
    op.execute("UPDATE planner.item_plans SET role = action WHERE action IN ('kit', 'replaced')")


def downgrade() -> None:
    op.execute(
        "ALTER TABLE planner.item_plans "
        "DROP COLUMN role, DROP COLUMN covered_by_kits, DROP COLUMN sent_otherwise"
    )
