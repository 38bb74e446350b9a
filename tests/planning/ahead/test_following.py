import pytest

from tests.planning.ahead.following import draw


@pytest.mark.parametrize(("seed", "days"), [(1, 100), (3, 200)])
def test_a_business_that_sells_what_is_expected_places_just_the_planned_orders(seed, days):
    business = draw(seed)
    planned = {
        name: early
        for name, lines in business.planned().items()
        if (early := [line for line in lines if line[0] < days])
    }
    assert business.followed(days) == planned
    assert planned.keys() >= {"BOLT@shop", "NUT@shop", "SENTA@hub", "SENTA@region", "SENTA@north"}
