"""Inviting people, their roles, and taking access away."""

import json
import re
from concurrent.futures import ThreadPoolExecutor
from threading import Event
from zipfile import ZipFile

import pytest

from planner.db.upkeep.migrate import migrate
from tests.web.client import text_of
from tests.web.team import OTHER_PASSWORD, PASSWORD, choose, is_in, press, sign_in


def shown_once(response):
    return re.search(r'value="([^"]*)" readonly', response.raise_for_status().text)[1]


def test_a_link_works_once_and_looking_at_it_does_not_use_it_up(web, team):
    link, first, second = team.link("invite", "north"), web.client(), web.client()
    assert re.fullmatch(r"http://127.0.0.1:8000/join#[\w-]{43}", link)
    assert [first.request(method, "/join").status_code for method in ("HEAD", "GET")] == [200, 200]
    for _ in range(2):
        opened = first.post("/join/open", data={"link": link})
        assert "sign in as north , with the role viewer" in text_of(opened)
    assert not is_in(first)

    assert "Your password is set" in text_of(choose(first, link))
    assert "That link does not work" in text_of(choose(second, link, OTHER_PASSWORD))
    assert (is_in(first), is_in(second)) == (True, False)
    assert sign_in(second, " NORTH ").status_code == 200


def test_of_two_who_use_a_link_at_once_only_one_comes_in(web, team):
    link, browsers = team.link("invite", "north"), [web.client(), web.client()]
    with ThreadPoolExecutor() as pool:
        list(pool.map(choose, browsers, [link, link]))
    assert sorted(map(is_in, browsers)) == [False, True]


def test_an_invitation_lasts_a_week_a_reset_a_day_and_a_new_link_ends_the_old(web, team, planner):
    team.join("south")
    replaced = team.link("invite", "north")
    invitation, reset = team.link("reset", "north"), team.link("reset", "south")

    def work_after(interval):
        planner.sql("UPDATE password_links SET expires_at = expires_at - %s::interval", [interval])
        links = replaced, invitation, reset
        return [web.client().post("/join/open", data={"link": each}).is_success for each in links]

    assert work_after("23 hours") == [False, True, True]
    assert work_after("1 hour") == [False, True, False]
    assert work_after("5 days 23 hours") == [False, True, False]
    assert work_after("1 hour") == [False, False, False]
    assert choose(web.client(), invitation).status_code == 404
    assert text_of(web.manager().get("/people")).count("Needs a new link") == 2


def test_a_link_has_the_address_by_which_its_maker_reaches_the_pages(web, team, planner):
    manager, proxied = web.manager(), {"Origin": "https://planner.example.com"}
    local = manager.post("/people", data={"name": "north", "role": "buyer"})
    public = manager.post("/people", data={"name": "south", "role": "buyer"}, headers=proxied)
    assert shown_once(local).startswith(f"{web.server.address}/join#")
    assert shown_once(public).startswith("https://planner.example.com/join#")
    assert ["only on this machine" in each.text for each in (local, public)] == [True, False]
    assert public.headers["cache-control"] == "no-store"
    link = team.link("invite", "east", "--address", "https://planner.example.com/")
    assert link.startswith("https://planner.example.com/join#")


def test_a_reset_ends_the_password_and_every_session_at_once(web, team):
    first, second = team.join("north"), web.client()
    sign_in(second, "north")
    link = team.link("reset", "north")
    assert (is_in(first), is_in(second)) == (False, False)
    assert sign_in(first, "north").status_code == 401
    choose(first, link, OTHER_PASSWORD)
    assert (is_in(first), is_in(second)) == (True, False)
    assert sign_in(second, "north").status_code == 401
    assert sign_in(second, "north", OTHER_PASSWORD).status_code == 200


def test_a_new_role_holds_in_a_session_that_is_open(team, shop):
    shop.run({"A": 5})
    admin, north = team.join("lead", "admin"), team.join("north", "viewer")
    ack = {"do": "acknowledge", "tick_1": "on"}
    assert "Ask an admin for that role" in text_of(press(north, "/", **ack))
    press(admin, f"{team.page_of('north')}/role", role="buyer")
    press(north, "/", **ack).raise_for_status()
    assert shop.planner.sql("SELECT * FROM alert_history")[-1]["changed_by"] == "north"
    assert north.get("/people").status_code == 403


def test_access_that_was_taken_away_comes_back_only_by_a_new_link(web, team, planner):
    north, unused = team.join("north"), team.link("invite", "south")
    for name in ("North", "south"):
        planner("person", "revoke", name)
    assert not is_in(north)
    assert sign_in(north, "north").status_code == 401
    assert choose(web.client(), unused).status_code == 404

    link = team.link("restore", "north")
    assert (is_in(north), sign_in(north, "north").status_code) == (False, 401)
    choose(north, link)
    planner("person", "remove", "south")
    assert is_in(north)
    assert team.states() == {"north": ("buyer", "active")}


@pytest.mark.parametrize(
    "words", [("person", "revoke"), ("person", "reset"), ("person", "role"), ("token", "revoke")]
)
def test_an_unused_link_ends_with_the_access_of_whoever_made_it(web, team, planner, words):
    team.join("lead", "admin")
    by_command = team.link("invite", "north")
    if words[0] == "token":
        made = web.manager().post("/people", data={"name": "spare", "role": "admin"})
    else:
        made = press(team.join("manager", "admin"), "/people", name="spare", role="admin")
    planner(*words, "manager", *(["buyer"] if "role" in words else []))
    assert choose(web.client(), shown_once(made)).status_code == 404
    assert choose(web.client(), by_command).status_code == 200


def test_a_request_that_was_held_open_does_not_outlast_its_senders_access(web, planner):
    manager, revoked = web.manager(), Event()

    def slowly():
        yield b"name=spare"
        assert is_in(web.viewer)  # by now the server has begun on the request
        planner("token", "revoke", "manager")
        revoked.set()
        yield b"&role=admin"

    as_form = {"Content-Type": "application/x-www-form-urlencoded"}
    assert manager.post("/people/tokens", content=slowly(), headers=as_form).status_code == 401
    assert revoked.is_set()


def test_the_last_admin_is_removed_only_by_force(web, team, planner):
    lead, page = team.join("lead", "admin"), team.page_of("lead")
    team.link("invite", "not yet here", "--role", "admin")
    assert "the last admin" in text_of(press(lead, f"{page}/revoke"))
    assert "the last admin" in text_of(press(lead, f"{page}/role", role="buyer"))
    assert web.manager().post(f"/api/v1{page}/revoke").status_code == 409
    assert "--force" in planner.refusal("person", "role", "lead", "viewer")
    assert "--force" in planner.refusal("person", "revoke", "lead")
    assert team.states()["lead"] == ("admin", "active")
    planner("person", "revoke", "lead", "--force")
    assert not is_in(lead)


def test_of_two_admins_who_are_revoked_at_once_one_stays(web, team):
    manager, names = web.manager(), ("north", "south")
    for name in names:
        team.join(name, "admin")
    with ThreadPoolExecutor() as pool:
        answers = pool.map(manager.post, [f"/api/v1{team.page_of(name)}/revoke" for name in names])
    assert sorted(each.status_code for each in answers) == [200, 409]


def test_a_command_that_makes_no_sense_changes_nothing(planner):
    planner("token", "create", "erp")
    for earlier in ("invite north", "invite south", "revoke south"):
        planner("person", *earlier.split())
    before = planner.sql("TABLE changes")
    for command, cause in {
        "person invite NORTH": 'already a person called "north"',
        "token create North": 'already a person called "north"',
        "person invite ERP": "already a token",
        "person invite Terminal": "kept for sign-in links",
        "person invite a\nb": "cannot be a person's name",
        "person invite a\udcff": "cannot be a person's name",
        "person invite east --address example.com": "not the address of a site",
        "person invite east --address http://a/b": "not the address of a site",
        "person reset nobody": 'no person "nobody"',
        "person reset south": "is revoked",
        "person restore north": "is not revoked",
        "person remove north": "Revoke their access first",
    }.items():
        assert cause in planner.refusal(*command.split(" "))
    assert planner.sql("TABLE changes") == before


def test_a_program_manages_people_through_the_api(web, planner):
    manager = web.manager()
    invited = manager.post("/api/v1/people", json={"name": "north"}).json()
    own, north = f"/api/v1/people/{invited['id']}", web.client()
    assert (invited["role"], invited["invited_by"]) == ("viewer", "manager")
    choose(north, invited["link"])
    assert manager.post(f"{own}/role", json={"role": "buyer"}).json()["role"] == "buyer"
    [listed] = manager.get("/api/v1/people").json()["items"]
    [printed] = json.loads(planner("person", "list", "--format", "json").out)
    assert listed.keys() == printed.keys() == invited.keys() - {"link"}
    assert (listed["state"], listed["link_expires_at"]) == ("active", None)
    assert listed["signed_in_at"] > listed["invited_at"]

    steps = [manager.post(f"{own}/{verb}").json() for verb in ("reset", "revoke", "restore")]
    assert [each["state"] for each in steps] == ["reset", "revoked", "invited"]
    assert choose(north, steps[-1]["link"]).status_code == 200
    assert manager.delete(own).status_code == 409
    manager.post(f"{own}/revoke")
    assert [manager.delete(own).status_code for _ in range(2)] == [200, 404]


def test_a_token_is_made_and_revoked_on_the_page(web, team):
    lead = team.join("lead", "admin")
    feed = web.client(shown_once(press(lead, "/people/tokens", name="feed", role="admin")))
    assert (is_in(feed), feed.get("/api/v1/people").status_code) == (True, 403)
    assert 'no role "owner"' in text_of(press(lead, "/people/tokens", name="x", role="owner"))
    assert "Revoke the token feed ?" in text_of(press(lead, "/people/tokens/revoke", name="feed"))
    assert is_in(feed)
    revoked = press(lead, "/people/tokens/revoke", name="feed", sure="yes")
    assert "lead Token feed removed" in text_of(revoked)
    assert not is_in(feed)


def test_an_upgrade_lets_no_token_manage_access_but_the_terminals(web, planner, database):
    terminal = web.client()
    terminal.get(web.server.sign_in_link())
    before = planner.sql("SELECT id FROM journal")
    with database.transaction() as connection:
        migrate(connection, "0024")
        migrate(connection)
    assert [each.get("/people").status_code for each in (terminal, web.admin)] == [200, 403]
    assert planner.sql("SELECT id FROM journal") == before


def test_who_changed_whom_is_kept_for_admins_and_leaves_the_plan_up_to_date(web, team, shop):
    shop.run({"A": 5})
    lead = team.join("lead", "admin")
    choose(web.client(), shown_once(press(lead, "/people", name="north", role="viewer")))
    press(lead, f"{team.page_of('north')}/role", role="buyer")
    press(lead, f"{team.page_of('north')}/reset")
    press(lead, f"{team.page_of('north')}/revoke")
    kept = shop.planner.sql("""
        SELECT changed_by, new_value FROM changes
        WHERE what = 'person' AND name = 'north' AND field IN ('role', 'state') ORDER BY id, field
    """)
    assert [tuple(row.values()) for row in kept] == [
        *(("lead", "viewer"), ("lead", "invited"), ("north", "active")),
        *(("lead", "buyer"), ("lead", "reset"), ("lead", "revoked")),
    ]
    assert "lead Person north changed role viewer → buyer" in text_of(lead.get("/people"))
    assert "north" in web.admin.get("/api/v1/changes").text
    assert "north" not in web.buyer.get("/api/v1/changes?what=person").text
    assert "north" not in web.buyer.get("/data/changes").text
    assert "older than the last change" not in web.read("/items")


def test_secrets_are_stored_only_as_hashes_which_no_view_or_journal_has(web, team, planner, caplog):
    caplog.set_level("INFO")
    north, link = team.join("north"), team.link("invite", "south")
    web.client().post("/join/open", data={"link": link})
    sign_in(web.client(), OTHER_PASSWORD, "typed into the wrong field")

    def rows_of(catalogue, column):
        names = planner.sql(
            f"SELECT {column} AS name FROM {catalogue} WHERE schemaname = 'planner'"
        )
        whole = " UNION ALL ".join(f"SELECT t::text FROM {each['name']} AS t" for each in names)
        return str(planner.sql(whole))

    stored = rows_of("pg_tables", "tablename")
    secrets = [PASSWORD, OTHER_PASSWORD, link.partition("#")[2], *north.cookies.values()]
    assert [each for each in secrets if each in stored + caplog.text] == []
    assert "$argon2id$v=19$m=65536,t=3,p=4$" in stored
    readable = rows_of("pg_views", "viewname") + str(planner.sql("TABLE journal_rows"))
    assert "south" in readable
    assert not re.search(r"argon2|[0-9a-f]{64}", readable)


def test_a_restore_keeps_passwords_but_revives_no_link_session_or_revoked_person(
    web, team, planner
):
    north, south, link = team.join("north"), team.join("south"), team.link("invite", "east")
    planner("db", "backup", backup := planner.folder / "backup")
    with ZipFile(backup) as archive:
        assert archive.read("password_links.tsv") == archive.read("person_sessions.tsv") == b""
    choose(web.client(), link)
    planner("person", "revoke", "south")
    planner("db", "restore", backup, "--overwrite")

    assert not is_in(north)
    assert [sign_in(north, "north").status_code, sign_in(south, "south").status_code] == [200, 401]
    assert choose(web.client(), link).status_code == 404
    assert team.states() == {
        "north": ("buyer", "active"),
        "south": ("buyer", "revoked"),
        "east": ("viewer", "invited"),
    }


def test_a_wrong_password_does_not_make_an_empty_installation_refuse_a_restore(planner):
    planner("db", "backup", backup := planner.folder / "backup")
    planner.sql("INSERT INTO sign_in_failures (key, failures) VALUES ('any', 1)")
    assert "Restored" in planner("db", "restore", backup).err
