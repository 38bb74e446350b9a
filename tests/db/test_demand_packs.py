"""A run sees the demand that is stored, however it was written and whatever has been packed."""

import random

import numpy as np
import psycopg
import pytest

from planner.db.running import demand_packs
from planner.db.running.inputs import read_inputs, read_parameters
from planner.planning.arrays import as_date
from planner.planning.inputs import NO_CHANGE
from planner.use_cases.planning import read_catalogue
from tests.catalogues import AS_OF, ago, load_sales, load_shop, run

STORED = """
    SELECT item_id, day, sum(quantity) AS quantity FROM demand_observations
    WHERE day < %s GROUP BY 1, 2 ORDER BY 1, 2
"""
UP_TO_DATE = """
    SELECT count(*) AS items FROM packed_items JOIN items ON id = item_id
    WHERE watch = demand_watch() AND item_id NOT IN (SELECT item_id FROM changed_demand)
"""
INSERT = "INSERT INTO planner.demand_observations (item_id, day, source, quantity)"
QUANTITIES = (1, 7, -3, 0, 0.25, 32767, 32768, -32767, -32768, 1e12)


def repack(database):
    with database.transaction() as connection:
        demand_packs.repack(connection)


def check_that_a_run_reads_what_is_stored(planner, database):
    ids = np.array([row["id"] for row in planner.sql("SELECT id FROM items ORDER BY id")])
    with database.snapshot() as connection:
        inputs = read_inputs(connection, ids, read_parameters(connection, AS_OF, NO_CHANGE))
    demand, stored = inputs.demand, [tuple(row.values()) for row in planner.sql(STORED, [AS_OF])]
    days = map(as_date, demand.day)
    assert list(zip(ids[demand.item], days, demand.quantity, strict=True)) == stored
    for item_id in {row[0] for row in stored}:
        own, item = (
            [day for each, day, _ in stored if each == item_id],
            inputs.items[ids == item_id],
        )
        assert (as_date(item.first_demand[0]), as_date(item.last_demand[0])) == (own[0], own[-1])


def random_write(rng):
    item, day = rng.randint(1, 3), ago(rng.choice([-2, 0, 1, 2, 3, *range(4, 600, 37)]))
    row = f"({item}, '{day}', '{rng.choice('ab')}', {rng.choice(QUANTITIES)})"
    later = f"item_id = {item} AND day >= '{day}'"
    return rng.choice(
        [f"{INSERT} VALUES {row} ON CONFLICT (item_id, day, source) DO UPDATE SET quantity = 5"] * 6
        + [
            f"UPDATE demand_observations SET quantity = quantity / 2 WHERE {later}",
            f"DELETE FROM demand_observations WHERE {later} AND day < DATE '{day}' + 80",
            f"""UPDATE demand_observations SET item_id = item_id % 3 + 1, day = day - 300,
                source = source || '{rng.random()}' WHERE {later} AND day > '{ago(300)}'""",
        ]
    )


@pytest.mark.parametrize("role", ["origin", "replica"])
def test_any_writes_by_sql_are_read_before_and_after_they_are_packed(planner, database, role):
    rng = random.Random(role)
    planner.load("skus", "sku", ["A", "B", "C"])
    for _ in range(25):
        writes = [random_write(rng) for _ in range(rng.randint(1, 4))]
        planner.sql("; ".join([f"SET session_replication_role = {role}", *writes]))
        check_that_a_run_reads_what_is_stored(planner, database)
        if rng.random() < 0.7:
            repack(database)
            assert planner.sql(UP_TO_DATE) == [{"items": 3}]
            check_that_a_run_reads_what_is_stored(planner, database)


@pytest.mark.parametrize(
    "write",
    [
        "TRUNCATE demand_observations",
        "ALTER TABLE demand_observations DISABLE TRIGGER USER; DELETE FROM demand_observations",
        """ALTER TABLE demand_observations DISABLE TRIGGER USER;
        UPDATE demand_observations SET quantity = 9;
        ALTER TABLE demand_observations ENABLE TRIGGER USER""",
    ],
    ids=["truncated", "triggers off", "triggers off and on again"],
)
def test_packs_are_not_trusted_after_a_write_that_names_no_rows(planner, database, write):
    load_sales(planner, A=[1, 2, 3])
    repack(database)
    planner.sql(write)
    check_that_a_run_reads_what_is_stored(planner, database)
    repack(database)
    check_that_a_run_reads_what_is_stored(planner, database)


def test_a_write_that_commits_during_a_repacking_is_not_lost(planner, database, monkeypatch):
    load_sales(planner, A=[1, 2, 3, 0, 0, 0, 0])
    repack(database)
    planner.sql(f"{INSERT} VALUES (1, '{ago(4)}', 'default', 4)")
    meanwhile = {
        "packs_add": f"{INSERT} VALUES (1, '{ago(2)}', 'default', 5)",
        "packs_vouch": f"DELETE FROM demand_observations WHERE day = '{ago(2)}'",
    }
    execute = demand_packs.execute

    def with_a_write_before(connection, name, **parameters):
        if name in meanwhile:
            planner.sql(meanwhile.pop(name))
        return execute(connection, name, **parameters)

    monkeypatch.setattr(demand_packs, "execute", with_a_write_before)
    with psycopg.connect(planner.url) as slow:
        slow.execute(f"{INSERT} VALUES (1, '{ago(40)}', 'default', 6)")
        repack(database)
        repack(database)
        check_that_a_run_reads_what_is_stored(planner, database)
    check_that_a_run_reads_what_is_stored(planner, database)
    assert not meanwhile


def test_plans_are_the_same_with_packs_and_without_after_imports_undos_and_restores(
    planner, monkeypatch
):
    def check(planner):
        packed = run(planner)
        assert planner.sql(UP_TO_DATE) == [{"items": len(packed)}]
        planner.sql(
            "ALTER TABLE packed_items RENAME TO kept; CREATE TABLE packed_items (LIKE kept)"
        )
        with monkeypatch.context() as patch:
            patch.setattr(read_catalogue, "repack", lambda connection: None)
            assert run(planner) == packed
        planner.sql("DROP TABLE packed_items; ALTER TABLE kept RENAME TO packed_items")
        return packed

    load_shop(planner, items=30, days=300)
    first, backup = check(planner), planner.folder / "backup.zip"
    planner("db", "backup", backup)
    load_sales(planner, S1=[2.5] * 280, S2=[40], NEW=[1, 2])
    assert check(planner) != first
    planner("undo")
    assert check(planner) == first
    planner.sql("UPDATE demand_observations SET quantity = 2 * quantity WHERE item_id = 4")
    assert check(planner) != first
    planner("db", "restore", backup, "--overwrite")
    assert check(planner) == first
    planner.sql(
        "SET session_replication_role = replica; DELETE FROM demand_observations WHERE item_id = 4"
    )
    assert check(planner) != first
