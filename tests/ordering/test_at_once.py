"""Several people at one order, and processes that are killed at it."""

import pytest

from tests.alerts.shop import day, until
from tests.ordering.looking import history, lines, to_buy
from tests.service.gates import OWN_SESSIONS, closed_gate
from tests.service.test_kills import killings

PEOPLE = 3


def together(planner, *command):
    """The exit codes of processes that have all read the order before any may change it."""
    with closed_gate(planner, "lead_time_receipts"):
        people = [planner.start("order", *command) for _ in range(PEOPLE)]
        until(lambda: planner.sql(OWN_SESSIONS).count({"wait_event_type": "Lock"}) == PEOPLE)
    said = [person.communicate()[1] for person in people]
    assert not any("Traceback" in each for each in said), said
    return sorted(person.returncode for person in people)


@pytest.mark.parametrize(("flags", "received"), [((), 35), (("--set", "A=10"), 10)])
def test_people_who_receive_at_once_do_it_once(ordered, planner, flags, received):
    assert together(planner, "receive", "P1", *flags) == [0, 1, 1]
    assert lines(planner)["A"][2:] == (received, 35 - received)


def test_people_who_send_at_once_do_it_once(mailing, planner):
    assert together(planner, "send", "P1", "--yes") == [0, 1, 1]
    assert len(mailing.mails) == 1


def state(planner):
    return lines(planner), len(history(planner)), to_buy(planner)


def test_a_change_that_is_killed_leaves_the_order_and_its_alerts_whole(ordered, planner):
    command = ("order", "change", "P1", "--set", "A=1", "--set", "B=0", "--due", day(3))
    before = state(planner)
    after = {"A": ("open", 1, 0, 1), "B": ("cancelled", 32, 0, 0)}, 4, {"A": 34, "B": 32}
    gates = ["order_changes", "alert_changes"]
    for moment in killings(planner, command, gates):
        assert state(planner) in ([before] if isinstance(moment, str) else [before, after]), moment
    planner(*command)
    assert state(planner) == after


def test_a_receipt_that_is_killed_is_whole_or_absent(ordered, planner):
    command, before = ("order", "receive", "P1"), lines(planner)
    after = {"A": ("received", 35, 35, 0), "B": ("received", 32, 32, 0)}
    for moment in killings(planner, command, ["alerts"]):
        assert lines(planner) in ([before] if isinstance(moment, str) else [before, after]), moment


def test_a_sending_that_is_killed_is_stored_whole_or_not_at_all(mailing, planner):
    command = ("order", "send", "P1", "--yes")
    stored = """
        SELECT (SELECT count(*) FROM order_mails) AS mails,
            (SELECT count(*) FROM outbox) AS messages, (SELECT count(*) FROM attachments) AS files
    """
    nothing, everything = ([{"mails": n, "messages": n, "files": 2 * n}] for n in (0, 1))
    for moment in killings(planner, command, ["order_mails"]):
        assert planner.sql(stored) in (
            [nothing] if isinstance(moment, str) else [nothing, everything]
        )
        assert len(mailing.mails) <= planner.sql(stored)[0]["mails"]
    planner.attempt(*command)
    planner("deliver", "--now")
    assert planner.sql(stored) == everything
    assert mailing.mails
