"""The figures of the worked examples that the pages give in words, and not as a command's output.

Each test names the words of its example, so that neither can change without the other.
"""

import pytest

from tests.docs.pages import PAGES
from tests.planning.in_memory import Event, Item, Order, plan, planned_lines

MANUAL = " ".join(" ".join(page.text.split()) for page in PAGES)
ACME = 1


def bolt(on_hand=80, **more):
    """It sells 10 a day. With `BOLTS`, its reorder point is 120 and its order-up-to level 420."""
    return Item([10] * 90, **{"stock": {0: on_hand}, "supplier_id": ACME} | more)


BOLTS = {"lead_time_days": 10, "safety_stock": 20}


def case(words, figures, **given):
    return pytest.param(words, figures, given, id=words)


CASES = [
    case("the position would be 180", {"inventory_position": 180, "order_quantity": 0},
         A=bolt(orders=[Order(100, 5, due=-5)])),
    case("17 days of demand plus the safety stock, or 190", {"reorder_point": 190},
         A=bolt(), review_days=7),
    case("If the supplier sells no fewer than 500", {"order_quantity": 500},
         A=bolt(min_order_quantity=500)),
    case("minimum of 360 and boxes of 50, becomes 400", {"order_quantity": 400},
         A=bolt(min_order_quantity=360, pack_size=50)),
    case("Then 500 are cheaper than 450", {"order_quantity": 500, "unit_cost": 0.8},
         A=bolt(offers=[(ACME, 1, 10, 50, 0), (ACME, 0.8, 10, 50, 500)]), max_level=530),
    case("gets a reorder point that is 140 higher", {"reorder_point": 260},
         A=bolt(), closures=[(ACME, 7, 20)]),
    case("From Thursday to Monday is 4 days", {"reorder_point": 160},
         A=bolt(), terms=[(ACME, "Mon Thu", None)]),
    case("The planner buys the extra 100 in time", {"reorder_point": 220},
         A=bolt(), events=[Event("Sale", 3, 5, 3)]),
    case("A day that sold 30 with a factor of 3 counts as 10", {"avg_daily_demand": 10},
         A=Item([10] * 89 + [30]), events=[Event("Sale", -1, 1, 3)]),
    case("They enter the reorder point on 31 May", {"reorder_point": 2120},
         A=bolt(promised=[(10, 2000)])),
    case("2,000 bolts are promised for 10 June", {"reorder_point": 120},
         A=bolt(promised=[(11, 2000)])),
    case("50 bolts for next week change nothing", {"reorder_point": 120, "order_quantity": 340},
         A=bolt(promised=[(7, 50)])),
    case("the plan's `reserved` is the other 20", {"reserved": 20},
         A=bolt(reserved=50, promised=[(7, 30)])),
    case("so the `expiring_quantity` is 350", {"expiring_quantity": 350, "inventory_position": 50},
         A=bolt(400, lots=[(4, 400)])),
    case("an order is for 140 and not 300", {"order_quantity": 140},
         A=bolt(100, shelf_life_days=14)),
    case("it adds 10 a day to the demand for soap", {"expected_daily_demand": 10},
         A=Item(stock={0: 0}), SET=Item([5] * 90), kits={"SET": {"A": 2}}),
    case("After sales of 10, 120 and 500, a return of 100", {"avg_daily_demand": 530 / 4},
         A=Item([10, 120, 500, -100]), B=Item([1] * 4)),
    case("the mean is 10 a day and not 5", {"avg_daily_demand": 10},
         A=Item([10] * 3 + [0] * 5 + [10] * 2, left_out=range(3, 8))),
    case("have since sold 38 and received 100, you have 112", {"on_hand": 112},
         A=Item([2] * 90, stock={20: 50}, orders=[Order(100, 15, came=5)])),
    case("it took 15 days", {"avg_lead_time_days": 15}, lead_time_days=None,
         A=bolt(orders=[Order(75, 40, came=30, po=1), Order(25, 40, came=10, po=1)])),
    case("170 / 6 = 28.3 days", {"avg_lead_time_days": 170 / 6}, lead_time_days=None,
         A=bolt(orders=[Order(9, ago, came=ago - 10) for ago in (90, 80, 70)]
                + [Order(9, ago, due=ago - 10) for ago in (40, 50, 50)])),
]  # fmt: skip


@pytest.mark.parametrize(("words", "figures", "given"), CASES)
def test_an_example_has_the_figures_that_a_run_gives(words, figures, given):
    assert words in MANUAL
    given = {key: value for key, value in (BOLTS | given).items() if value is not None}
    row = plan(**given)["A"]
    assert {name: row[name] for name in figures} == pytest.approx(figures, rel=1e-3)


def test_the_example_of_a_last_day_buys_what_will_sell():
    assert "With 60 days to go and 220 in stock, it buys 380 more" in MANUAL
    lines = planned_lines(A=bolt(220, last_day=59), **BOLTS)["A"]
    assert sum(quantity for _, _, quantity in lines) == 380


def test_the_example_of_classes_ranks_as_a_run_does():
    assert "70%, 15%, 11% and 4%, the first two are A, the third is B and the last is C" in MANUAL
    rows = plan(**{f"S{share}": Item([share] * 30, unit_cost=1) for share in (70, 15, 11, 4)})
    assert [row["abc_class"] for row in rows.values()] == ["A", "A", "B", "C"]


def test_a_forecast_for_a_hub_comes_on_top_of_its_shops_as_in_the_example():
    assert "The hub then expects 350" in MANUAL
    items = {"A@Shop": Item([300] * 90), "A@Hub": Item(forecast=[(0, 100, 5000)])}
    rows = plan(**items, routes={"Shop": ("Hub", 2)}, lead_time_days=10)
    assert rows["A@Hub"]["expected_daily_demand"] == pytest.approx(350)


def test_the_example_of_a_test_passes():
    [page] = (page for page in PAGES if page.name == "docs/extending.md")
    [example] = (token.content for token in page.tokens if token.info == "python")
    names = {"plan": plan, "Item": Item}
    exec(example, names)
    assert names["row"]["reorder_point"] == 70
