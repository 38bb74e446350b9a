"""What an analyst does, on either kind of server."""

import psycopg
from psycopg import errors

from tests.alerts.shop import Shop, day

WRITES = (
    "DELETE FROM planner.runs",
    "UPDATE planner.skus SET name = 'x'",
    "TRUNCATE planner.demand_observations",
    "LOCK TABLE planner.runs IN ACCESS EXCLUSIVE MODE",
    "SELECT planner.item_id('NEW')",
    "SELECT planner.journal_entry()",
    "SELECT nextval('planner.skus_id_seq')",
    "CREATE TABLE planner.mine ()",
    "CREATE TABLE public.mine ()",
    "CREATE TEMPORARY TABLE mine ()",
    "CREATE SCHEMA mine",
    "CREATE ROLE mine",
)
WRITES_THAT_ONLY_A_SUPERUSER_CAN_FORBID = (
    "SELECT lo_create(0)",
    "SELECT lo_creat(-1)",
    "SELECT lo_from_bytea(0, 'x')",
    "SELECT pg_logical_emit_message(true, 'x', 'x')",
)
VIEWS = "SELECT viewname FROM pg_views WHERE schemaname = 'planner'"
TABLES = "SELECT tablename FROM pg_tables WHERE schemaname = 'planner'"


def stock_a_shop(planner):
    shop = Shop(planner)
    shop.stock({"A": 10, "B": 40})
    planner.load("orders", "po,sku,order_date,quantity", [("P1", "B", day(-2), 5)])
    planner.load("customer_orders", "order,sku,due_date,quantity", [("C1", "A", day(3), 2)])
    shop.run()


def connect(url, **options):
    return psycopg.connect(url, autocommit=True, **options)


def every_view(url):
    """Their rows, as text."""
    with connect(url) as session:
        session.execute("SET timezone = UTC; SET DateStyle = ISO")
        names = [name for (name,) in session.execute(VIEWS)]
        return {name: sorted(map(str, session.execute(f"TABLE planner.{name}"))) for name in names}


def allowed(url, statements):
    """Those that are not refused for lack of rights, once the login's defaults are lifted."""
    done = []
    with connect(url) as session:
        session.execute("SET default_transaction_read_only = off")
        for statement in statements:
            try:
                with session.transaction(force_rollback=True):
                    session.execute(statement)
                done.append(statement)
            except errors.InsufficientPrivilege:
                pass
    return done


def readable_tables(url):
    with connect(url) as session:
        reads = [f"SELECT FROM planner.{name}" for (name,) in session.execute(TABLES)]
    assert "SELECT FROM planner.channels" in reads
    return allowed(url, reads)


def holding(url, statement):
    """A session that has lifted its timeouts, and left a transaction open."""
    session = connect(url)
    session.execute("SET statement_timeout = 0; SET idle_in_transaction_session_timeout = 0")
    session.execute(f"BEGIN; {statement}")
    return session


def has_ended(session):
    try:
        session.execute("SELECT 1")
    except psycopg.OperationalError:
        return True
    return False
