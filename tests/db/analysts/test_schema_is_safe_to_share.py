"""Rules for every migration, since the analysts' login is given each new view unasked."""

COLUMNS_THAT_VIEWS_READ = """
    SELECT DISTINCT relname || '.' || attname AS name
    FROM pg_depend JOIN pg_class ON pg_class.oid = refobjid
        JOIN pg_attribute ON (attrelid, attnum) = (refobjid, refobjsubid)
    WHERE classid = 'pg_rewrite'::regclass AND relnamespace = 'planner'::regnamespace
        AND relkind = 'r'
"""
FUNCTIONS = """
    SELECT proname AS name, prosecdef AS as_owner, provolatile AS volatility,
        has_function_privilege('public', oid, 'EXECUTE') AS is_public,
        oid IN (SELECT refobjid FROM pg_depend WHERE classid = 'pg_rewrite'::regclass) AS in_a_view
    FROM pg_proc WHERE pronamespace = 'planner'::regnamespace
"""
SECRET_WORDS = ("secret", "hash", "password", "session", "token", ".url", ".queries", ".body")


def test_no_view_reads_a_column_of_secrets(planner):
    read = [row["name"] for row in planner.sql(COLUMNS_THAT_VIEWS_READ)]
    assert "channels.name" in read
    assert [name for name in read if any(word in name for word in SECRET_WORDS)] == []


def test_functions_let_a_reader_of_views_read_them_and_write_nothing(planner):
    functions = planner.sql(FUNCTIONS)
    read_tables = [each for each in functions if each["in_a_view"] and each["volatility"] != "i"]
    assert read_tables
    assert [each["name"] for each in read_tables if not each["as_owner"]] == []
    write_as_owner = [each for each in functions if each["as_owner"] and each["volatility"] == "v"]
    assert write_as_owner
    assert [each["name"] for each in write_as_owner if each["is_public"]] == []
