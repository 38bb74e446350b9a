import random
from collections import Counter
from datetime import date, timedelta

import pytest

from planner.importing.formats import records
from planner.importing.stores import by_day, catalogue

HEADER = "sku,date,quantity\n"


def test_rows_of_one_item_and_day_add_up_net_of_returns(load, demand):
    load("demand", HEADER + "A,2026-02-01,0.1\nA,2026-02-01,0.2\nB,2026-02-01,5\nB,2026-02-01,-5")
    assert demand() == [("A", "2026-02-01", 0.3), ("B", "2026-02-01", 0)]


def test_large_quantities_are_stored_exactly(load, table):
    load("demand", HEADER + "A,1900-01-01,987654321098\nA,2199-12-31,1234567890.12")
    assert table("SELECT day, quantity FROM demand_observations ORDER BY day") == [
        ("1900-01-01", 987654321098),
        ("2199-12-31", 1234567890.12),
    ]


def test_codes_match_in_any_case_and_keep_their_first_spelling(load, table):
    said = load(
        "demand",
        "sku,location,date,quantity\n Käse ,Shop,2026-02-01,1\nKÄSE,SHOP,2026-02-01,2\n"
        "käse,,2026-02-01,4\nkäse,MAIN,2026-02-01,8",
    )
    stored = table("SELECT sku, location, quantity FROM daily_demand ORDER BY quantity")
    assert stored == [("Käse", "Shop", 3), ("Käse", "main", 12)]
    assert "New: 1 SKU, 1 location." in said
    assert 'Put 1 row with a blank location at "main"' in said


def test_a_second_file_replaces_only_the_days_that_it_names(load, demand):
    load("demand", HEADER + "A,2026-02-01,1\nA,2026-02-02,2\nA,2026-02-03,3")
    said = load("demand", HEADER + "A,2026-02-01,1\nA,2026-02-03,9\nA,2026-02-04,4\nB,2026-02-01,7")
    assert "2 added, 1 changed, 1 unchanged" in said
    assert [quantity for _, _, quantity in demand()] == [1, 2, 9, 4, 7]


def test_loading_twice_rewrites_no_row(load, table):
    text = HEADER + "A,2026-02-01,1\nB,2026-02-02,2.5"
    load("demand", text)
    versions = "SELECT xmin::text, ctid::text FROM demand_observations ORDER BY item_id"
    before = table(versions)
    assert ": 2 unchanged." in load("demand", text, "--replace")
    assert table(versions) == before


def test_sources_add_up_and_a_repeat_does_not(load, demand):
    load("demand", HEADER + "A,2026-02-01,1")
    load("demand", HEADER + "A,2026-02-01,2", "--source", "Märkte")
    load("demand", HEADER + "A,2026-02-01,4", "--source", " MÄRKTE")
    assert demand() == [("A", "2026-02-01", 5)]


def test_replace_clears_its_own_source_over_the_files_dates(load, demand):
    load("demand", HEADER + "A,2026-02-01,1\nA,2026-02-03,2\nB,2026-02-04,3\nB,2026-02-05,4")
    load("demand", HEADER + "B,2026-02-03,50", "--source", "web")
    said = load("demand", HEADER + "A,2026-02-02,7\nA,2026-02-04,8", "--replace")
    assert "2 added, 2 removed" in said
    assert [quantity for _, _, quantity in demand()] == [1, 7, 8, 50, 4]


def test_a_load_in_many_parts_gives_the_same_totals_in_any_order(load, demand, monkeypatch):
    monkeypatch.setattr(by_day, "ROWS_IN_A_PART", 150)
    monkeypatch.setattr(catalogue, "ROWS_IN_A_JOIN", 170)
    monkeypatch.setattr(records, "CHARACTERS_IN_A_BLOCK", 3000)
    rng = random.Random(1)

    def sales(skus):
        days = [str(date(2026, 1, 1) + timedelta(day)) for day in range(20)]
        return [(f"S{rng.choice(skus):02}", rng.choice(days), rng.randrange(9)) for _ in range(600)]

    for rows in (sales(range(40)), sales(range(10, 50, 2))):
        totals = Counter()
        for sku, day, quantity in rows:
            totals[sku, day] += quantity
        for _ in range(2):
            rng.shuffle(rows)
            load("demand", HEADER + "\n".join(f"{a},{b},{c}" for a, b, c in rows), "--replace")
            assert demand() == sorted((*key, total) for key, total in totals.items())


def test_one_more_day_reads_none_of_the_history(planner, load, table):
    load("skus", "sku\n" + "\n".join(f"S{n}" for n in range(300)))
    planner.sql("""
        INSERT INTO demand_observations (item_id, day, quantity)
        SELECT id, DATE '2025-01-01' + n, 1 FROM items, generate_series(0, 299) AS n;
        ANALYZE demand_observations
    """)
    others = "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database()"

    def rows_read():
        while table(others) != [(1,)]:  # a session's counts are published when it ends
            pass
        return table("""
            SELECT seq_tup_read + idx_tup_read FROM pg_stat_user_tables
            JOIN pg_stat_user_indexes USING (relid) WHERE relid = 'demand_observations'::regclass
        """)[0][0]

    before = rows_read()
    for quantity, flags in ((1, ()), (2, ()), (3, ("--replace",))):
        day = "\n".join(f"S{n},2026-01-01,{quantity}" for n in range(200))
        load("demand", HEADER + day, *flags)
    assert 0 < rows_read() - before < 5_000  # of 90,000


def test_a_large_load_leaves_the_table_ready_for_index_only_reads(load, table):
    load("demand", HEADER + "\n".join(f"S{n},2026-01-01,1" for n in range(2000)))
    assert table("""
        SELECT reltuples, relallvisible > 0 FROM pg_class
        WHERE oid = 'demand_observations'::regclass
    """) == [(2000, True)]


def test_dates_in_the_future_are_pointed_out(read):
    said = str(read.summary("demand", HEADER + "A,2062-02-13,1\nA,2020-02-13,1"))
    assert "1 row has a future date, up to 2062-02-13" in said


@pytest.mark.parametrize(
    ("dates", "period"),
    [
        ("2026-01-05 2026-01-12 2026-01-19 2026-02-02", "week"),
        ("2026-01-01 2026-02-01 2026-03-01 2026-05-01", "month"),
        ("2026-01-31 2026-02-28 2026-03-31 2026-04-30", "month"),
    ],
)
def test_what_looks_like_totals_needs_a_period(read, dates, period):
    lines = [f"A,{day},70\n" for day in dates.split()]
    assert f"--period {period}" in read.refusal("demand", HEADER + "".join(lines))
    assert read.summary("demand", HEADER + "".join(lines), period="day").changes.added == 4
    assert read.summary("demand", HEADER + "".join(lines[:3])).changes.added == 3


def test_monthly_totals_are_stored_on_the_first(load, table):
    load("demand", "sku,Jan 2026,2026-02-28,2026-03\nA,31,28,", "--period", "month")
    assert table("SELECT day, quantity, period FROM daily_demand ORDER BY day") == [
        ("2026-01-01", 31, "month"),
        ("2026-02-01", 28, "month"),
    ]


def test_an_item_cannot_mix_periods(load, demand):
    load("demand", HEADER + "A,2026-02-02,70", "--period", "week")
    said = load("demand", HEADER + "B,2026-02-10,1\nA,2026-02-10,1", "--source", "x", refused=True)
    assert "A at main has demand by week" in said
    assert demand() == [("A", "2026-02-02", 70)]


def test_an_items_weeks_start_on_one_weekday(load, demand):
    weekly = ("--period", "week")
    both = HEADER + "A,2026-02-02,7\nA,2026-02-10,7"
    assert "different weekdays" in load("demand", both, *weekly, refused=True)
    load("demand", HEADER + "A,2026-02-02,7\nB,2026-02-10,7", *weekly)
    assert "start on a Monday" in load("demand", HEADER + "A,2026-02-10,7", *weekly, refused=True)
    load("demand", HEADER + "A,2026-02-09,7", *weekly)
    assert len(demand()) == 3


def test_replacing_all_of_an_items_history_may_change_its_period(load, table):
    load("demand", HEADER + "A,2026-01-05,1\nA,2026-02-20,1")
    flags = ("--period", "month", "--replace")
    assert "cannot mix" in load("demand", HEADER + "A,2026-02,28", *flags, refused=True)
    load("demand", HEADER + "A,2026-01,31\nA,2026-02,28", *flags)
    assert table("SELECT sum(quantity), max(period) FROM daily_demand") == [(59, "month")]
