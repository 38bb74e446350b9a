"""Fill the demo's own database afresh, and plan it."""

import psycopg
from psycopg import sql

from planner.config import Config
from planner.db.database import DEMO_DATABASE, open_database
from planner.db.embedded import EmbeddedServer
from planner.use_cases.demo_data import generate
from planner.use_cases.import_data import import_rows
from planner.use_cases.recalculate import RunSummary, recalculate


def build_demo(config: Config) -> RunSummary:
    config = config.model_copy(update={"demo": True, "cluster": None})
    server = EmbeddedServer(config.home)
    server.start("postgres")
    with psycopg.connect(server.url("postgres"), autocommit=True) as admin:
        drop = sql.SQL("DROP DATABASE IF EXISTS {} WITH (FORCE)")
        admin.execute(drop.format(sql.Identifier(DEMO_DATABASE)))
    with open_database(config) as database:
        for kind, rows in generate(config.today()).items():
            import_rows(database, config, kind, rows)
        return recalculate(database, config)
