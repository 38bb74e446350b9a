"""Choosing and changing a password, and what happens after wrong ones."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor, as_completed
from itertools import islice
from threading import Event

import pytest

from planner.use_cases.people import passwords
from tests.alerts.shop import PATIENCE_SECONDS, until
from tests.web.client import text_of
from tests.web.team import OTHER_PASSWORD, PASSWORD, choose, is_in, press, sign_in

WRONG = "not the password"


def fail(browser, name, times):
    return [sign_in(browser, name, WRONG).status_code for _ in range(times)]


def test_a_weak_or_mistyped_password_is_refused_and_the_link_still_works(web, team):
    link, browser = team.link("invite", "north@example.com"), web.client()
    for password, cause in {
        "eleven long": "12 to 256 characters",
        "long words " * 24: "12 to 256 characters",
        "abababababab": "too easy to guess",
        "North@example.com1!": "too easy to guess",
    }.items():
        assert cause in text_of(choose(browser, link, password))
    mistyped = {"secret": link.partition("#")[2], "password": PASSWORD, "again": OTHER_PASSWORD}
    assert "passwords differ" in text_of(browser.post("/join/password", data=mistyped))
    foreign = {"data": mistyped | {"again": PASSWORD}, "headers": {"Sec-Fetch-Site": "cross-site"}}
    assert browser.post("/join/password", **foreign).status_code == 403
    assert choose(browser, link, "twelve  long").status_code == 200


def test_a_password_keeps_its_spaces_but_not_how_its_accents_were_typed(web, team):
    choose(web.client(), team.link("invite", "été"), " caf\u00e9 au lait 箱 ")
    assert sign_in(web.client(), "été", "caf\u00e9 au lait 箱").status_code == 401
    assert sign_in(web.client(), "ÉTÉ", " cafe\u0301 au lait 箱 ").status_code == 200


def test_changing_ones_password_needs_the_current_one_and_ends_other_sessions(web, team):
    here, elsewhere = team.join("north", "viewer"), web.client()
    sign_in(elsewhere, "north")
    new = {"password": OTHER_PASSWORD, "again": OTHER_PASSWORD}
    assert "not your current password" in text_of(press(here, "/account", current=WRONG, **new))
    assert is_in(elsewhere)
    assert "is changed" in text_of(press(here, "/account", current=PASSWORD, **new))
    assert (is_in(here), is_in(elsewhere)) == (True, False)
    assert sign_in(elsewhere, "north").status_code == 401
    assert sign_in(elsewhere, "north", OTHER_PASSWORD).status_code == 200
    assert "is a token" in text_of(web.admin.get("/account"))

    guesses = [press(here, "/account", current=WRONG, **new).status_code for _ in range(6)]
    assert guesses == [422] * 5 + [429]


def test_a_persons_session_ends_on_signing_out_or_after_two_weeks(web, team, planner):
    leaver, stayer, copy = team.join("north"), web.client(), web.client()
    sign_in(stayer, "north")
    copy.cookies.update(leaver.cookies)
    press(leaver, "/sign-out")
    assert (is_in(copy), is_in(stayer)) == (False, True)
    planner.sql("UPDATE person_sessions SET started_at = now() - interval '14 days 1 minute'")
    assert not is_in(stayer)


def test_after_five_wrong_passwords_each_try_waits_twice_as_long(web, team):
    team.join("north")
    stranger = web.client()
    assert fail(stranger, "north", 3) + fail(stranger, "NORTH ", 3) == [401] * 5 + [429]
    refused = sign_in(stranger, "north")  # even the right one
    assert (refused.status_code, int(refused.headers["retry-after"]) <= 30) == (429, True)
    team.let_time_pass("30 seconds")
    assert fail(stranger, "north", 1) == [401]
    team.let_time_pass("30 seconds")
    assert fail(stranger, "north", 1) == [429]
    team.let_time_pass("30 seconds")
    assert sign_in(stranger, "north").status_code == 200
    assert fail(web.client(), "north", 2) == [401] * 2


def test_a_count_is_forgotten_after_a_day(web, team, planner):
    fail(web.client(), "north", 1)
    team.let_time_pass("1 day")
    fail(web.client(), "south", 1)
    assert planner.sql("SELECT failures FROM sign_in_failures") == [{"failures": 1}]


def test_parallel_guesses_get_no_more_tries(web, team):
    team.join("north")
    browsers = [web.client() for _ in range(10)]
    with ThreadPoolExecutor(len(browsers)) as pool:
        answers = pool.map(lambda browser: sign_in(browser, "north", WRONG), browsers)
    assert Counter(each.status_code for each in answers) == {401: 5, 429: 5}


def test_the_answers_do_not_tell_which_names_exist(web, team, planner):
    team.join("active")
    team.link("invite", "invited")
    names, stranger = ("active", "invited", "nobody", "nul\x00"), web.client()

    def answers():
        found = [sign_in(stranger, name, WRONG) for name in names]
        return {(each.status_code, text_of(each)) for each in found}

    [(status, said)] = answers()
    assert (status, "do not match" in said) == (401, True)
    planner.sql("UPDATE sign_in_failures SET failures = 5000")
    [(status, said)] = answers()
    assert (status, "Try again in 15 minutes" in said) == (429, True)


def test_a_stranger_cannot_keep_someone_out_of_their_own_browser_or_of_a_new_link(web, team):
    own, colleagues, new = team.join("north"), team.join("south"), web.client()
    press(own, "/sign-out")
    assert fail(web.client(), "north", 6)[-1] == 429
    assert [sign_in(each, "north").status_code for each in (new, colleagues, own)] == [
        429,
        429,
        200,
    ]
    choose(new, team.link("reset", "north"))
    assert is_in(new)
    assert sign_in(web.client(), "north").status_code == 200


class HeldHasher:
    """The real hasher, which waits to be let go, and counts who is waiting in it."""

    def __init__(self, real):
        self.real, self.entered, self.let_go = real, [], Event()

    def __getattr__(self, name):
        self.entered.append(name)
        assert self.let_go.wait(PATIENCE_SECONDS)
        return getattr(self.real, name)


@pytest.fixture
def hold_hashing(monkeypatch):
    held = HeldHasher(passwords._hasher)

    def hold():
        monkeypatch.setattr(passwords, "_hasher", held)
        return held

    yield hold
    held.let_go.set()


def test_a_flood_of_sign_ins_is_hashed_two_at_a_time_while_the_pages_answer(web, hold_hashing):
    held, browsers = hold_hashing(), [web.client() for _ in range(15)]
    with ThreadPoolExecutor(len(browsers)) as pool:
        tries = [pool.submit(sign_in, each, f"guess {n}") for n, each in enumerate(browsers)]
        turned_away = [each.result().status_code for each in islice(as_completed(tries), 3)]
        until(lambda: len(held.entered) >= 2)
        assert (turned_away, is_in(web.viewer)) == ([429] * 3, True)
        assert held.entered == ["hash", "hash"]  # although nobody has those names
        held.let_go.set()
    assert Counter(each.result().status_code for each in tries) == {401: 12, 429: 3}


def test_a_sign_in_that_a_reset_overtakes_opens_no_session(web, team, hold_hashing, planner):
    team.join("north")
    held, browser = hold_hashing(), web.client()
    with ThreadPoolExecutor() as pool:
        attempt = pool.submit(sign_in, browser, "north")
        until(lambda: held.entered)
        team.link("reset", "north")
        held.let_go.set()
    assert attempt.result().status_code == 401
    assert planner.sql("TABLE person_sessions") == []
