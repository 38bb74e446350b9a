"""The country whose moving holidays the seasons follow."""

from alembic import op

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    op.execute(
        "ALTER TABLE planner.policy_settings ADD COLUMN country TEXT "
        "CONSTRAINT policy_settings_country_check CHECK (country ~ '^[A-Z]{2}$'), "
        "ADD CONSTRAINT country_is_for_all_items CHECK (country IS NULL "
        "OR num_nonnulls(sku_id, location_id, category, supplier_id, abc) = 0)"
    )


def downgrade() -> None:
    op.execute("ALTER TABLE planner.policy_settings DROP COLUMN country")
