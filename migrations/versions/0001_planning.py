"""The catalogue, its history, plans, alerts, and the analysts' views."""

from pathlib import Path

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

SCRIPTS = Path(__file__).parent.parent / "sql"


def upgrade() -> None:
    _create_code_key()
    for part in ("tables", "rules", "views"):
        script = (SCRIPTS / f"0001_{part}.sql").read_text(encoding="utf-8")
        op.get_bind().exec_driver_sql(script, execution_options={"no_parameters": True})


def _create_code_key() -> None:
    # The database's own collation may know the case of ASCII letters only. For a code in
    # ASCII that is enough, and several times quicker.
    collation = op.get_bind().scalar(
        sa.text("""
            SELECT name FROM unnest(ARRAY['pg_c_utf8', 'und-x-icu', 'C.utf8', 'default'])
                WITH ORDINALITY AS wanted (name, preference)
            WHERE name IN (SELECT collname FROM pg_collation) ORDER BY preference LIMIT 1
        """)
    )
    op.execute(f"""
        CREATE FUNCTION planner.code_key(code text) RETURNS text
        LANGUAGE sql IMMUTABLE PARALLEL SAFE
        RETURN CASE
            WHEN octet_length(code) = length(code) THEN lower(btrim(code) COLLATE "C")
            ELSE lower(normalize(btrim(code)) COLLATE "{collation}") COLLATE "C"
        END
    """)


def downgrade() -> None:
    op.execute("""
        DROP VIEW planner.plan, planner.plan_history, planner.reorder_alerts, planner.daily_demand,
            planner.supplier_lead_times, planner.runs, planner.data_problems, planner.item_codes;
        DROP FUNCTION planner.has_records;
        DROP TABLE planner.alerts, planner.plan_problems, planner.item_plans, planner.run_log,
            planner.skipped_rows, planner.lead_time_receipts, planner.exclusions, planner.stockouts,
            planner.stock_figures, planner.demand_observations, planner.policy_settings,
            planner.items, planner.skus, planner.suppliers, planner.locations;
        DROP FUNCTION planner.item_id, planner.sku_id, planner.location_id, planner.supplier_id,
            planner.add_main_items, planner.add_policy_item, planner.fill_in_supplier,
            planner.check_demand_items, planner.keep_item_with_demand, planner.code_key
    """)
