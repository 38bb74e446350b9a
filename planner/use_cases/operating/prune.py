"""Forget what is old and settled."""

from planner.config import Config
from planner.db.database import Database
from planner.db.journal import entries
from planner.db.upkeep import retention


def prune(database: Database, config: Config) -> None:
    with database.transaction() as connection:
        retention.delete_old(connection, config.keep_plan_days, config.keep_message_days)
        entries.forget_old(connection, config.keep_undo_days, config.keep_plan_days)
