"""Fill the demo's own database afresh, and plan it."""

from planner.config import Config
from planner.db.database import drop_demo, open_database
from planner.use_cases.loading.demo_data import generate
from planner.use_cases.loading.import_data import ImportOptions, import_rows
from planner.use_cases.operating.preferences import change_preferences
from planner.use_cases.planning.recalculate import RunSummary, recalculate


def build_demo(config: Config) -> RunSummary:
    config = config.model_copy(update={"demo": True, "cluster": None})
    drop_demo(config)
    with open_database(config) as database:
        for kind, rows in generate(config.today()).items():
            import_rows(database, config, kind, rows, ImportOptions(name="the demo"))
        change_preferences(database, {"currency": "$", "company": "Demo Hardware (synthetic)"})
        return recalculate(database, config)
