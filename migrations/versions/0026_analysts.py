"""Let a role that may read only the views read `customer_orders`.

A view reads its tables with its owner's rights, but a function that it calls does not.
"""

from alembic import op

revision = "0026"
down_revision = "0025"


def upgrade() -> None:
    op.execute(
        "ALTER FUNCTION planner.shipping_items SECURITY DEFINER "
        "SET search_path = pg_catalog, pg_temp"
    )


def downgrade() -> None:
    op.execute("ALTER FUNCTION planner.shipping_items SECURITY INVOKER RESET search_path")
