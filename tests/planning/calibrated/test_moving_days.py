"""Seasons that follow a holiday. The run is on 2 March 2026, and Easter on 5 April."""

from datetime import date

import numpy as np
import pytest

from planner.db.running import families
from planner.planning.arrays import day_number
from planner.planning.periods import DAY, MONTH, WEEK
from tests.catalogues import AS_OF, ago, run
from tests.planning.in_memory import TODAY, Item, each, plan

EASTERS = "2020-04-12 2021-04-04 2022-04-17 2023-04-09 2024-03-31 2025-04-20 2026-04-05"
ENDS_OF_RAMADAN = "2023-04-21 2024-04-10 2025-03-30 2026-03-20"


def before(dates, days, factor):
    """The shape of sales that are so many times as high on the days before each date."""
    ends = np.array([day_number(date.fromisoformat(day)) for day in dates.split()])[:, None]
    return lambda day: np.where(((ends - days <= day) & (day < ends)).any(axis=0), factor, 1.0)


def yearly(month_and_day):
    return " ".join(f"{year}-{month_and_day}" for year in range(2020, 2027))


def both(*shapes):
    return lambda day: np.prod([shape(day) for shape in shapes], axis=0)


# With 60 weeks of sales, seasons are trusted only if one shows in the weeks that are there twice.
WINTER_SALE = before(yearly("02-01"), 14, 2)


def shop(shape, weeks=160, period=WEEK, items=40, prefix="S", category="", seed=0):
    """Each item usually sells 10 a day."""
    edges = np.arange(TODAY - 7 * weeks, TODAY + 1, period)
    if period == MONTH:
        months = np.datetime64(AS_OF, "M") + np.arange(-weeks * 12 // 52, 1)
        edges = months.astype("M8[D]").astype(int)
    means = np.add.reduceat(10 * shape(np.arange(edges[0], edges[-1])), edges[:-1] - edges[0])
    sales = np.random.default_rng(seed).poisson(means, (items, len(means))).tolist()
    return {
        f"{prefix}{n}": Item(row, period=period, category=category) for n, row in enumerate(sales)
    }


def coming(rows, prefix="S"):
    """The demand of each week of the coming half year, in usual weeks."""
    weeks = [row["weeks"][:26] for sku, row in rows.items() if sku.startswith(prefix)]
    return np.mean(weeks, axis=0) / 70


def truth(shape):
    return shape(TODAY + np.arange(7 * 26)).reshape(26, 7).mean(axis=1)


@pytest.mark.parametrize("weeks", [60, 110, 160])
@pytest.mark.parametrize("period", [DAY, WEEK])
def test_an_easter_peak_is_expected_before_this_easter_and_not_at_last_years_date(period, weeks):
    shape = both(before(EASTERS, 13, 3), WINTER_SALE)
    items = shop(shape, weeks, period)
    assert coming(plan(**items, country="US")) == pytest.approx(truth(shape), rel=0.12)


def test_without_a_country_the_peak_is_expected_at_its_old_date():
    weeks = coming(plan(**shop(both(before(EASTERS, 13, 3), WINTER_SALE), weeks=60)))
    assert weeks[3] < 1.2 < 2.4 < weeks[5]


def test_monthly_totals_share_a_holiday_between_the_months_that_it_falls_in():
    items = shop(before(EASTERS, 14, 4), weeks=310, period=MONTH)
    aligned, by_date = (coming(plan(**items, **given)) for given in ({"country": "DE"}, {}))
    march, april = 1 + 3 * 10 / 31, 1 + 3 * 4 / 30
    assert aligned[[1, 6]] == pytest.approx([march, april], rel=0.15)
    assert by_date[1] < by_date[6]


def test_the_weeks_of_ramadan_move_earlier_each_year():
    shape = before(ENDS_OF_RAMADAN, 30, 2)
    assert coming(plan(**shop(shape), country="SA")) == pytest.approx(truth(shape), rel=0.15)


def test_a_dip_moves_with_its_holiday_too():
    shape = before(EASTERS, 6, 0.2)
    assert coming(plan(**shop(shape), country="GB")) == pytest.approx(truth(shape), abs=0.12)


def test_only_the_items_that_follow_a_holiday_get_its_peak():
    items = shop(before(EASTERS, 13, 4), prefix="EGG", category="sweets")
    rows = plan(**items, **shop(np.ones_like, category="tools", seed=1), country="US")
    eggs, tools = coming(rows, "EGG"), coming(rows)
    assert eggs[3:5].mean() > 3
    assert eggs[6] < 1.2
    assert tools[:8].mean() == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize(("period", "weeks"), [(WEEK, 160), (MONTH, 310)])
def test_a_peak_that_has_kept_its_date_while_easter_moved_stays_there(period, weeks):
    items = shop(before(yearly("04-01"), 7, 3), weeks, period)
    assert coming(plan(**items, country="FR")) == pytest.approx(coming(plan(**items)), rel=0.05)


def test_a_season_that_rises_through_easter_is_not_moved():
    def spring(day):
        return np.exp(0.6 * np.sin((day - TODAY - 35) * 2 * np.pi / 365.25))

    items = shop(spring, weeks=60)
    assert coming(plan(**items, country="US")) == pytest.approx(coming(plan(**items)), rel=0.1)


def test_a_fixed_peak_beside_a_holiday_does_not_spill_into_the_weeks_that_it_has_left():
    shape = both(before(EASTERS, 13, 2), before(yearly("05-12"), 14, 5), WINTER_SALE)
    weeks = coming(plan(**shop(shape, weeks=60), country="FR"))
    assert weeks[6] < 2  # last year's Easter week, with 2 then and 1 now
    assert weeks[7] < 1.2
    assert weeks[9] > 4


@pytest.mark.parametrize("seed", range(3))
def test_a_country_gives_no_season_to_sales_that_have_none(seed):
    items = shop(np.ones_like, seed=seed)
    assert each("reorder_point", plan(**items, country="SG")) == each(
        "reorder_point", plan(**items)
    )


def test_holidays_reach_linked_items_alike_in_any_chunks_and_are_explained(planner, monkeypatch):
    items = shop(before(EASTERS, 13, 3), items=20) | shop(np.ones_like, items=20, prefix="F")
    rows = [(sku, "shop", ago(TODAY - day), n) for sku, it in items.items() for day, n in it.rows()]
    planner.load("demand", "sku,location,date,quantity", rows, "--period", "week")
    planner.load("skus", "sku,replaced_by", [("S0", "NEW")])
    planner.load("kits", "kit,component,quantity", [("S1", "PART", 1)])
    planner.load("locations", "location,supplied_from,transit_days", [("shop", "hub", 2)])
    planner.load(
        "events", "name,sku,start_date,end_date,factor", [("Fair", "S2", ago(0), ago(-6), 2)]
    )
    by_date = run(planner, "lead_time_days=35")
    whole = run(planner, "country=us")
    for sku in ("NEW@hub", "PART@hub", "S2@hub"):
        assert whole[sku]["lead_time_demand"] > 1.05 * by_date[sku]["lead_time_demand"]
    said = planner("explain", "NEW", "--location", "hub").out
    assert "lined up with Easter on 2026-04-05 and Mother's Day on 2026-05-10" in said
    monkeypatch.setattr(families, "CELLS_IN_A_CHUNK", 1120 * 9)
    assert run(planner) == whole
    planner("run", "--as-of", AS_OF, "--workers", 1)
    assert planner.plan() == whole


def test_a_country_must_be_known_and_holds_for_all_items(planner):
    assert "two-letter ISO code" in planner.refusal("policy", "set", "country=Narnia")
    assert 'cannot be "XX"' in planner.refusal("policy", "set", "country=xx")
    said = planner.refusal("policy", "set", "--location", "north", "country=US")
    assert "country holds for all items, and cannot be set for location north" in said
    file = planner.write("policies.csv", "location,country", [("north", "no")])
    assert "line 2: country holds for all items" in planner.refusal("import", "policies", file)
    planner.load("policies", "location,country", [(None, "no")])
    assert planner.sql("SELECT country FROM policy_settings") == [{"country": "NO"}]
