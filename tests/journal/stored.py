"""All that is stored, to compare before and after."""

from planner.db.tables import metadata

THE_JOURNAL = {"journal", "journal_days", "journal_ids", "journal_rows", "import_log"}


def everything(planner, but=()):
    """Each table's rows, ids and times included."""
    names = [name for name in metadata.tables if name.split(".")[1] not in {*THE_JOURNAL, *but}]
    each = (f"SELECT '{name}' AS name, own::text AS row FROM ONLY {name} AS own" for name in names)
    return sorted((row["name"], row["row"]) for row in planner.sql(" UNION ALL ".join(each)))


def demand(planner):
    rows = planner.sql("SELECT * FROM daily_demand")
    return {(row["sku"], row["day"].day): row["quantity"] for row in rows}


def sales(planner, *rows, name="sales.csv", flags=()):
    """Each row is a SKU, a day of February and a quantity."""
    dated = [(sku, f"2026-02-{day:02}", quantity) for sku, day, quantity in rows]
    return planner("import", "demand", planner.write(name, "sku,date,quantity", dated), *flags)


def codes(planner, table="skus"):
    return sorted(row["code"] for row in planner.sql(f"SELECT {table[:-1]} AS code FROM {table}"))
