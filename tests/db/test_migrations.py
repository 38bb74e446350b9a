import re

import pytest
import sqlalchemy as sa

from planner.db import tables
from planner.db.upkeep.migrate import migrate
from tests.alerts.shop import Shop, day

COLUMNS = """
    SELECT table_name, column_name, data_type, is_nullable, column_default, collation_name,
        is_identity, generation_expression
    FROM information_schema.columns JOIN information_schema.tables USING (table_schema, table_name)
    WHERE table_schema = 'planner' AND table_type = 'BASE TABLE' AND table_name <> 'alembic_version'
"""
CONSTRAINTS = """
    SELECT conrelid::regclass::text, pg_get_constraintdef(oid) FROM pg_constraint
    WHERE connamespace = 'planner'::regnamespace AND conrelid::regclass::text !~ 'alembic'
"""
INDEXES = "SELECT indexdef FROM pg_indexes WHERE schemaname = 'planner' AND tablename !~ 'alembic'"
OBJECTS = """
    SELECT relname FROM pg_class
    WHERE relnamespace = 'planner'::regnamespace AND relname !~ 'alembic'
    UNION ALL SELECT proname FROM pg_proc WHERE pronamespace = 'planner'::regnamespace
"""


def found(connection, *queries):
    def in_any_order(choices):
        return str(sorted(choices[1].split(", ")))

    rows = (str(row) for query in queries for row in connection.execute(sa.text(query)))
    return {re.sub(r"ARRAY\[(.*?)\]", in_any_order, row) for row in rows}


def test_migrations_go_down_to_nothing_and_up_again(database):
    with database.transaction() as connection:
        before = found(connection, COLUMNS, CONSTRAINTS, INDEXES, OBJECTS)
        migrate(connection, "base")
        assert not found(connection, OBJECTS)
        migrate(connection)
        assert found(connection, COLUMNS, CONSTRAINTS, INDEXES, OBJECTS) == before


def test_migrations_build_the_tables_that_the_code_declares(database):
    with database.transaction() as connection:
        migrated = found(connection, COLUMNS, CONSTRAINTS, INDEXES)
        for table in tables.metadata.sorted_tables:
            connection.exec_driver_sql(f"DROP TABLE {table.fullname} CASCADE")
        tables.metadata.create_all(connection)
        assert found(connection, COLUMNS, CONSTRAINTS, INDEXES) == migrated


def test_every_column_of_every_view_has_a_comment(planner):
    columns = planner.sql("""
        SELECT relname, attname, col_description(attrelid, attnum) AS comment
        FROM pg_attribute JOIN pg_class ON pg_class.oid = attrelid
        WHERE relkind = 'v' AND relnamespace = 'planner'::regnamespace
    """)
    assert len(columns) > 100
    assert [column for column in columns if not column["comment"]] == []


@pytest.mark.parametrize("command", ["db upgrade", "db url"])
def test_a_database_from_a_newer_release_is_refused(planner, command):
    planner.sql("UPDATE alembic_version SET version_num = '9999'")
    assert "newer release" in planner.refusal(*command.split())


def test_stored_plans_keep_their_alerts_through_the_change_of_column(planner, database):
    shop = Shop(planner)
    planner.load("orders", "po,sku,order_date,due_date,quantity", [("P", "A", day(-9), day(-1), 1)])
    shop.run({"A": 1, "B": 1, "C": 999})
    with database.transaction() as connection:
        migrate(connection, "0004")
        migrate(connection)
    stored = planner.sql("SELECT alerts FROM item_plans ORDER BY item_id")
    assert [row["alerts"] for row in stored] == [["buy", "expedite"], ["buy"], None]
