"""Lines to check: where they show, and the commands that settle them."""

import io
import json
import shlex
from datetime import timedelta

import fastexcel
import pytest

from planner.alerts.checks import Check
from tests.alerts.shop import TODAY, day


def stock_the_shop(shop):
    """45 SOUND for 45, 40 OTHER for 80, and 35 STALE for 375, whose count of 33 is 10 days old."""
    shop.describe("SOUND", "Acme", unit_cost=1)
    shop.describe("OTHER", "Able", unit_cost=2)
    shop.describe("STALE", "Acme", unit_cost=375 / 35)
    shop.stock({"SOUND": 5, "OTHER": 10, "STALE": 33})
    shop.planner.sql("UPDATE stock_figures SET day = %s WHERE on_hand = 33", [day(-10)])


def listed(planner, *flags):
    return {row["sku"]: row for row in json.loads(planner("buy-list", "--format=json", *flags).out)}


def paste(planner, sku, *more):
    _, *words = shlex.split(listed(planner)[sku]["check_command"])
    return planner(*words, *more)


def excluded(planner):
    rows = json.loads(planner("list", "exclusions", "--format=json").out)
    return [(row["sku"], row["location"], row["date"]) for row in rows]


def test_a_doubtful_line_comes_first_with_its_share_of_the_money(shop, planner):
    stock_the_shop(shop)
    share = "1 line to check, with 75% of the money"
    assert share in planner("run", "--dry-run").err
    assert share in shop.run().err
    alert = shop.alert("STALE")["id"]
    heading, line, step, command, *_ = planner("buy-list").out.splitlines()
    assert share in heading
    assert line.startswith("  STALE, 35 for 375.00. ")
    assert (step.strip(), command.strip()) == (
        "Enter a fresh count.",
        f"planner alerts count {alert}",
    )
    assert share in planner("buy-list", "--format=csv").err
    assert [(sku, row["check_kind"], row["action"]) for sku, row in listed(planner).items()] == [
        ("STALE", "stale_count", "buy"),
        ("SOUND", None, "buy"),
        ("OTHER", None, "buy"),
    ]
    assert f"planner alerts count {alert}" in planner("explain", "STALE").out
    assert len(json.loads(planner("plan", "--to-check", "--format=json").out)) == 1


def test_a_workbook_has_the_doubts_and_a_purchase_order_does_not(shop, planner):
    stock_the_shop(shop)
    shop.run()
    planner("buy-list", "--output", file := planner.folder / "list.xlsx")
    sheet = fastexcel.read_excel(file).load_sheet(0).to_polars()
    assert sheet.select("SKU", "To settle it").row(0) == ("STALE", "Enter a fresh count.")
    assert "75% of the money" in sheet["Supplier"][-1]
    reason = sheet["Why to check it"][0]

    planner("order", "record", "Acme", "--po", "7", "--output", file)
    planner("order", "show", "7", "--output", page := planner.folder / "order.html")
    cells = fastexcel.read_excel(file).load_sheet(0).to_polars().write_csv()
    for document in (cells, page.read_text()):
        assert "STALE" in document
        assert reason not in document
    assert "check" not in planner("buy-list").out


def test_a_sound_list_says_nothing_of_checking(shop, planner, mailbox):
    shop.listen(mailbox)
    said = shop.run({"A": 5}).err, planner("buy-list").out, planner("explain", "A").out
    assert "check" not in " ".join([*said, *mailbox.texts()]).lower()


def test_the_share_is_of_what_a_budget_buys_and_leaves_snoozed_lines_out(shop, planner):
    shop.describe("A", unit_cost=2)
    shop.describe("B", unit_cost=2)
    shop.run({"A": 0, "B": 0})
    shop.doubt("A", "unusual_size")
    assert "50% of the money" in planner("buy-list").out
    shop.act("snooze", "B", "--until", day(3))
    assert "100% of the money" in planner("buy-list", "--budget", 20).out
    assert listed(planner, "--budget", 20)["A"]["check_command"].endswith("--quantity 10")


def test_a_digest_and_a_webhook_name_the_doubtful_line_first(shop, mailbox, receiver):
    stock_the_shop(shop)
    shop.listen(mailbox, name="buyers")
    shop.listen(mailbox, "--supplier", "Acme", name="acme")
    shop.listen(receiver)
    shop.run()
    whole, acme = sorted(mailbox.texts(), key=lambda text: "OTHER" not in text)
    command = f"planner alerts count {shop.alert('STALE')['id']}"
    assert whole.index("75% of the money") < whole.index(command) < whole.index("45 x SOUND")
    assert "89% of the money" in acme  # 375 of 420
    first, second, _ = receiver.calls[0].event["data"]["alerts"]
    assert (first["check_command"], first["check_day"]) == (command, str(day(-10)))
    assert second["check_reason"] is None


def test_commands_that_the_demo_suggests_stay_in_the_demo(monkeypatch):
    monkeypatch.setenv("PLANNER_DEMO", "1")
    monkeypatch.setenv("PLANNER_INVOKED_AS", "scripts/planner")
    check = Check(7, "stale_count", "", TODAY, 1, 1, "")
    assert check.command == "scripts/planner --demo alerts count 7"


def test_a_pasted_count_asks_for_the_figure_and_can_be_taken_back(shop, planner, monkeypatch):
    stock_the_shop(shop)
    shop.run()
    monkeypatch.setattr("sys.stdin", io.StringIO("12\n"))
    paste(planner, "STALE")
    assert "counted since" in listed(planner)["STALE"]["check_step"]
    assert f"{TODAY},12" in planner("list", "stock", "sku=stale", "--format=csv").out
    paste(planner, "STALE")  # which is now the run
    assert [listed(planner)["STALE"][key] for key in ("order_quantity", "check_kind")] == [38, None]

    alert = shop.alert("STALE")["id"]
    assert "take it back first" in planner.refusal("alerts", "count", alert, "--on-hand", 13)
    shop.act("count", "STALE", "--undo")
    shop.run()
    assert listed(planner)["STALE"]["order_quantity"] == 35


def test_a_count_does_not_silently_drop_what_was_incoming(shop, planner):
    stock_the_shop(shop)
    planner.sql("UPDATE stock_figures SET incoming = 4 WHERE on_hand = 33")
    shop.run()
    count = "alerts", "count", shop.alert("STALE")["id"], "--on-hand"
    assert "also had 4 incoming" in planner.refusal(*count, 12)
    for bad in ("-1", "nan", "1e13"):
        assert "There cannot be" in planner.refusal(*count, bad, "--incoming", 4)
    planner(*count, 12, "--incoming", 4)
    shop.run()
    assert listed(planner)["STALE"]["order_quantity"] == 50 - 12 - 4


def test_a_count_goes_to_the_locations_that_hold_the_stock(shop, planner, monkeypatch):
    planner.load("demand", "sku,date,quantity", [("A", day(-back), 2) for back in range(1, 21)])
    shelves = [("A", place, day(-10), 10) for place in ("back", "floor")]
    planner.load("stock", "sku,location,date,on_hand", shelves)
    shop.run()
    count = "alerts", "count", shop.alert("A")["id"]
    assert "counted at back and floor" in planner.refusal(*count, "--on-hand", 3)
    monkeypatch.setattr("sys.stdin", io.StringIO("3\n4\n"))
    planner(*count)
    shop.run()
    assert {sku: row["on_hand"] for sku, row in planner.plan().items()} == {"A": 7}


def test_excluding_a_sale_takes_it_out_of_demand_until_that_is_taken_back(shop, planner):
    shop.stock({"A": 5})
    planner.sql("UPDATE demand_observations SET quantity = 202 WHERE day = %s", [day(-3)])
    shop.run()
    shop.doubt("A", "one_sale", day(-3))
    assert "no sale on" in planner.refusal("alerts", "exclude", 1, day(-300))
    assert "not a date" in planner.refusal("alerts", "exclude", 1, "soon")
    paste(planner, "A")
    assert excluded(planner) == [("A", "main", str(day(-3)))]
    assert "now excluded" in listed(planner)["A"]["check_step"]
    shop.run()
    assert planner.plan()["A"]["avg_daily_demand"] == 2
    shop.act("exclude", "A", day(-3), "--undo")
    shop.run()
    assert planner.plan()["A"]["avg_daily_demand"] == 12


def test_a_sale_is_excluded_where_it_was_made_through_hubs_kits_and_successors(shop, planner):
    planner.load("skus", "sku,replaced_by", [("OLD", "KIT")])
    planner.load("kits", "kit,component,quantity", [("KIT", "PART", 3)])
    planner.load("locations", "location,supplied_from,transit_days", [("shop", "hub", 1)])
    sales = [("OLD", "shop", day(-back), 2 + 200 * (back == 3)) for back in range(1, 21)]
    planner.load("demand", "sku,location,date,quantity", sales)
    planner.load("stock", "sku,location,on_hand", [("PART", "hub", 0)])
    shop.run()
    assert planner.plan()["PART@hub"]["avg_daily_demand"] == 36
    shop.doubt("PART", "one_sale", day(-3))
    paste(planner, "PART")
    assert excluded(planner) == [("OLD", "shop", str(day(-3)))]
    shop.run()
    assert planner.plan()["PART@hub"]["avg_daily_demand"] == 6


def test_a_weekly_total_is_excluded_with_all_its_days(shop, planner):
    weeks = [("A", day(-7 * back), 714 if back == 2 else 14) for back in range(1, 11)]
    planner.load("demand", "sku,date,quantity", weeks, "--period", "week")
    planner.load("stock", "sku,on_hand", [("A", 0)])
    shop.run()
    shop.doubt("A", "one_sale", day(-10))
    paste(planner, "A")
    assert [on for *_, on in excluded(planner)] == [str(day(-14) + timedelta(n)) for n in range(7)]
    shop.run()
    assert planner.plan()["A"]["avg_daily_demand"] == 2


@pytest.mark.parametrize(("kind", "ordered"), [("short_history", 18), ("unusual_size", 48)])
def test_a_doubt_about_size_is_settled_by_an_order(shop, planner, kind, ordered):
    """From 5, three packs are the fewest that pass the reorder point of 20."""
    shop.describe("A", "Acme", pack_size=6)
    shop.run({"A": 5})
    shop.doubt("A", kind)
    assert f"Recorded {ordered} of A at main on order P-1001" in paste(planner, "A").err
    assert listed(planner) == {}
