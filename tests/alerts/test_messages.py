import json
from datetime import datetime

import pytest

from planner.config import Config
from planner.use_cases.planning.recalculate import recalculate
from tests.alerts.shop import TODAY, day

BREAK_RUNS = "ALTER TABLE alerts ADD CONSTRAINT broken CHECK (false) NOT VALID"


def test_a_webhook_gets_new_alerts_as_rows_of_the_view(shop, planner, receiver):
    shop.listen(receiver)
    shop.run({"A": 10, "B": 40})
    [call] = receiver.calls
    [row] = json.loads(planner("sql", "SELECT * FROM reorder_alerts", "--format=json").out)
    timestamp = call.event["timestamp"]
    sound = {f"check_{name}": None for name in ("kind", "reason", "day", "step", "command")}
    assert call.event == {
        "type": "alerts.opened",
        "timestamp": timestamp,
        "data": {"alerts": [row | sound]},
    }
    assert datetime.fromisoformat(timestamp).utcoffset() is not None


def test_a_run_tells_only_what_is_new_and_otherwise_nothing(shop, receiver, mailbox):
    shop.listen(receiver)
    shop.listen(mailbox, name="buyers")
    shop.run({"A": 10, "B": 40})
    shop.run({"A": 8})
    assert (len(receiver.calls), len(mailbox.mails)) == (1, 1)
    shop.run({"B": 10})
    assert receiver.skus() == ["A", "B"]
    assert " x A" not in mailbox.texts()[1]


def test_a_dry_run_sends_nothing(shop, planner, receiver):
    shop.listen(receiver)
    shop.stock({"A": 10})
    planner("run", "--dry-run")
    assert shop.messages() == []


def test_resolved_alerts_go_to_systems_and_do_not_trouble_people(shop, receiver, mailbox):
    shop.run({"A": 10})
    shop.listen(receiver)
    shop.listen(mailbox, name="buyers")
    shop.run({"A": 40})
    assert (receiver.skus("alerts.resolved"), mailbox.mails) == (["A"], [])


def test_many_alerts_make_calls_under_20_kb_and_one_short_digest(shop, receiver, mailbox):
    shop.listen(receiver)
    shop.listen(mailbox, name="buyers")
    skus = [f"{number:04}{'箱' * 30}" for number in range(1001)]  # bytes count, not characters
    shop.run(dict.fromkeys(skus, 10))
    assert all(15_000 < len(call.body) < 20_000 for call in receiver.calls[:-1])
    assert len({call.id for call in receiver.calls}) == len(receiver.calls)
    assert receiver.skus() == skus
    [digest] = mailbox.texts()
    assert "and 986 more" in digest
    assert len(digest.splitlines()) < 25


@pytest.mark.parametrize(("service", "room"), [("twilio", 160), ("pover", 1024)])
def test_a_channel_with_short_messages_gets_one_that_names_the_most_urgent(
    shop, planner, database, service, room
):
    url = {
        "twilio": f"twilio://AC{'a' * 32}:{'b' * 32}@15550000001/15550000002",
        "pover": f"pover://{'u' * 30}@{'t' * 30}",
    }[service]
    planner("channel", "add", "phone", url)
    shop.stock({f"S{number:03}": 10 for number in range(200)} | {"EMPTY": 0})
    recalculate(database, Config(), TODAY)  # which sends nothing
    [message] = planner.sql("SELECT title, body FROM outbox")
    assert len(f"{message['title']}\r\n{message['body']}") <= room
    assert "201 to buy" in message["title"]
    assert "50 x EMPTY: out of stock" in message["body"]


def test_a_channel_gets_only_its_own_supplier_and_location(shop, receiver, other_receiver):
    shop.listen(receiver, "--supplier", "acme", "--location", "NORTH")
    shop.listen(other_receiver, "--supplier", "Nobody", name="other")
    shop.describe("A", "Acme")
    shop.stock({"A": 10, "B": 10}, location="North")
    shop.run({"A": 10})
    [alert] = receiver.calls[0].event["data"]["alerts"]
    assert (alert["sku"], alert["location"], other_receiver.calls) == ("A", "North", [])


def test_people_get_a_readable_digest_in_which_names_stay_text(shop, mailbox):
    shop.listen(mailbox)
    shop.describe("A", "Müller & Co", name="<b>Bolt</b>\nBcc: x@example.com")
    shop.run({"A": 10, "B": 0})
    assert mailbox.mails[0]["subject"] == "Planner: 2 new alerts (2 to buy)"
    assert mailbox.mails[0].get_content_type() == "text/plain"
    assert mailbox.texts()[0].splitlines()[:3] == [
        "To buy, most urgent first:",
        "- 50 x B: out of stock (alert 2)",
        "- 40 x A (<b>Bolt</b> Bcc: x@example.com) from Müller & Co: "
        f"10 on hand, runs out {day(5)} (alert 1)",
    ]


def test_a_surge_comes_first_in_the_summary_the_digest_and_the_buy_list(
    shop, planner, receiver, mailbox
):
    skus = [f"S{number}" for number in range(30)]
    assert "jumped" not in str(shop.run(dict.fromkeys(skus, 40) | {"S0": 10}))
    shop.listen(receiver)
    shop.listen(mailbox, name="buyers")
    summary = shop.run(dict.fromkeys(skus, 0))
    [event] = [call.event for call in receiver.calls]
    places = [summary.err, mailbox.texts()[0], planner("buy-list").err, event["data"]["warning"]]
    assert all("jumped from 1 to 30 items" in text.splitlines()[0] for text in places)
    assert "check the data first" in mailbox.mails[0]["subject"]


def test_a_late_feed_is_told_when_it_falls_late_and_not_every_night(shop, receiver, mailbox):
    shop.listen(receiver)
    shop.listen(mailbox, name="buyers")
    shop.run({"A": 45}, on=day(-6))
    shop.run(on=day(-1))
    shop.run()
    [call] = receiver.calls
    [feed] = call.event["data"]["feeds"]
    assert (call.event["type"], feed["location"]) == ("feed.late", "main")
    assert str(day(-7)) in feed["detail"]
    assert [mail["subject"] for mail in mailbox.mails] == ["Planner: the sales feed is late"]


def test_a_failed_run_is_told_once_and_announces_no_alerts(shop, planner, receiver):
    shop.listen(receiver)
    shop.stock({"A": 10})
    planner.sql(BREAK_RUNS)
    planner.refusal("run")
    planner.refusal("run")
    planner("deliver")
    [event] = [call.event for call in receiver.calls]
    assert (event["type"], event["data"]["as_of"]) == ("run.failed", str(TODAY))
    assert "broken" in event["data"]["error"]


def test_a_plan_is_not_published_without_its_messages(shop, planner, receiver):
    shop.listen(receiver)
    shop.stock({"A": 10})
    planner.sql("ALTER TABLE outbox ADD CHECK (type <> 'alerts.opened')")
    planner.refusal("run")
    assert (planner.plan(), planner.sql("SELECT * FROM alerts")) == ({}, [])
