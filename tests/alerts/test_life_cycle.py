import getpass
import json

import pytest

from planner.alerts.runs import surge_warning
from tests.alerts.shop import TODAY, day


def listed(planner, *flags):
    return [alert["sku"] for alert in json.loads(planner("alerts", "--format=json", *flags).out)]


def test_an_alert_keeps_its_number_and_gets_fresh_figures_until_it_resolves(shop):
    shop.run({"A": 10}, on=day(-2))
    first = shop.alert("A")
    assert (first["state"], first["order_quantity"]) == ("open", 40)
    shop.run({"A": 4}, on=day(-1))
    assert (shop.alert("A")["id"], shop.alert("A")["order_quantity"]) == (first["id"], 46)
    shop.run({"A": 21})
    assert (shop.alert("A")["id"], shop.alert("A")["state"]) == (first["id"], "resolved")
    shop.run({"A": 20})
    assert shop.alert("A")["id"] != first["id"]


def test_an_item_that_is_no_longer_planned_has_its_alert_resolved_even_if_snoozed(shop):
    shop.run({"A": 10, "B": 10})
    shop.act("snooze", "A", "--until", day(9))
    shop.describe("A", active=False)
    shop.run()
    assert (shop.alert("A")["state"], shop.alert("A")["snoozed_until"]) == ("resolved", None)


def test_a_run_does_not_rewrite_an_alert_whose_figures_stand(shop, planner):
    shop.run({"A": 10})
    versions = planner.sql("SELECT xmin::text FROM alerts")
    shop.run()
    assert planner.sql("SELECT xmin::text FROM alerts") == versions


def test_alerts_are_listed_most_urgent_first_and_can_be_filtered(shop, planner):
    shop.describe("LATER", "Acme")
    shop.stock({"NORTHERN": 8}, location="North")
    shop.run({"LATER": 18, "EMPTY": 0, "FINE": 40, "SOON": 4})
    assert listed(planner) == ["EMPTY", "SOON", "NORTHERN", "LATER"]
    assert listed(planner, "--supplier", "ACME") == ["LATER"]
    assert listed(planner, "--location", "north") == ["NORTHERN"]
    assert listed(planner, "--sku", "soon") == ["SOON"]
    assert listed(planner, "--kind", "expedite") == []
    assert 'no supplier "Acne"' in planner.refusal("alerts", "--supplier", "Acne")


def test_having_no_plan_or_an_old_one_does_not_pass_for_having_no_alerts(shop, planner):
    assert "no plan yet" in planner("alerts").err
    shop.run({"A": 40}, on=day(-3))
    assert "3 days old" in planner("alerts").err


def test_an_acknowledged_alert_reopens_once_when_the_item_runs_out(shop, receiver):
    shop.run({"A": 10}, on=day(-3))
    shop.listen(receiver)
    shop.act("ack", "A")
    shop.run({"A": 2}, on=day(-2))
    assert (shop.alert("A")["state"], receiver.skus()) == ("acknowledged", [])
    shop.run({"A": 0}, on=day(-1))
    assert (shop.alert("A")["state"], receiver.skus()) == ("open", ["A"])
    shop.act("ack", "A")
    shop.run({"A": -1})
    assert (shop.alert("A")["state"], receiver.skus()) == ("acknowledged", ["A"])


def test_a_snoozed_alert_is_out_of_sight_and_wakes_on_its_date(shop, planner, receiver):
    shop.run({"A": 10}, on=day(-2))
    shop.listen(receiver)
    shop.act("snooze", "A", "--until", TODAY)
    shop.run(on=day(-1))
    assert (listed(planner), listed(planner, "--state", "snoozed")) == ([], ["A"])
    assert "1 snoozed alert" in planner("alerts").err
    shop.run()
    assert (listed(planner), receiver.skus()) == (["A"], ["A"])


def test_each_change_is_kept_with_who_and_when(shop, planner):
    planner.env.pop("SUDO_USER", None)
    shop.run({"A": 10}, on=day(-1))
    shop.act("ack", "A")
    shop.act("ack", "A")
    shop.act("snooze", "A", "--until", TODAY)
    shop.run()
    planner.env["SUDO_USER"] = "buyer"
    shop.act("order", "A", "--po", "PO-7", "--quantity", 60)
    history = json.loads(shop.act("history", "A", "--format=json").out)
    assert [(each["change"], each["changed_by"], each["detail"]) for each in history] == [
        ("opened", None, "by run 1"),
        ("acknowledged", getpass.getuser(), None),
        ("snoozed", getpass.getuser(), f"until {TODAY}"),
        ("woken", None, None),
        ("ordered", "buyer", "60 on PO-7"),
        ("resolved", None, "by the order"),
    ]
    times = [each["changed_at"] for each in history]
    assert times == sorted(times)


def test_a_change_that_makes_no_sense_is_refused(shop, planner):
    shop.run({"A": 10, "B": 10})
    shop.run({"B": 40})
    assert "no alert 99" in planner.refusal("alerts", "ack", 99)
    assert "no alert" in planner.refusal("alerts", "history", 10**30)
    assert "already resolved" in planner.refusal("alerts", "ack", shop.alert("B")["id"])
    snooze = ("alerts", "snooze", shop.alert("A")["id"], "--until")
    assert "later date" in planner.refusal(*snooze, TODAY)
    assert "YYYY-MM-DD" in planner.refusal(*snooze, "Friday")
    assert planner.sql("SELECT * FROM alert_changes") == []


@pytest.mark.parametrize(
    ("before", "now", "items", "is_surge"),
    [
        (2, 11, 12, False),
        (2, 12, 12, True),
        (100, 200, 10_000, False),
        (100, 201, 10_000, True),
        (600, 1000, 1000, True),
        (600, 800, 1000, False),
        (50, 0, 50, False),
    ],
)
def test_a_surge_is_a_doubling_or_a_quarter_of_all_items(before, now, items, is_surge):
    assert bool(surge_warning(before, now, items)) == is_surge
