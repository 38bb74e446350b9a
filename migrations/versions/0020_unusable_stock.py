"""Whether a location's stock can be sold, and the SKUs that are inactive unless they are kits."""

from alembic import op

revision = "0020"
down_revision = "0019"


def upgrade() -> None:
    op.execute(
        "ALTER TABLE planner.policy_settings ADD COLUMN location_stock TEXT "
        "CHECK (location_stock IN ('auto', 'usable', 'unusable'))"
    )
    op.execute("ALTER TABLE planner.skus ADD COLUMN active_if_kit BOOLEAN")


def downgrade() -> None:
    op.execute("ALTER TABLE planner.skus DROP COLUMN active_if_kit")
    op.execute("ALTER TABLE planner.policy_settings DROP COLUMN location_stock")
