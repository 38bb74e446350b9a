import re

import pytest
from fastapi.routing import iter_route_contexts

from planner.use_cases.operating.access import ROLES
from planner.web.app import create_app
from tests.web.client import hidden, text_of

OPEN = {
    *("GET /healthz", "GET /readyz", "MOUNT /static", "GET /sign-in", "POST /sign-in"),
    *("GET /join", "POST /join/open", "POST /join/password"),
}
# Every route under these is only for an admin who manages access.
OF_ACCESS = ("/people", "/api/v1/people")
# Apart from these, viewers may use every GET, and only admins anything else.
LEAST_ROLES = {
    "POST /sign-out": "viewer",
    "POST /account": "viewer",
    "POST /policies/curve": "viewer",
    "POST /policies/backtest": "viewer",
    "POST /api/v1/backtest": "viewer",
    "POST /": "buyer",
    "POST /item/alerts": "buyer",
    "POST /api/v1/alerts/{id}/ack": "buyer",
    "POST /api/v1/alerts/{id}/snooze": "buyer",
    "POST /api/v1/alerts/{id}/order": "buyer",
    "POST /transfers": "buyer",
    "POST /api/v1/transfers": "buyer",
    "POST /orders/new": "buyer",
    "POST /api/v1/purchase-orders": "buyer",
    "POST /budget": "buyer",
    "POST /orders/{id:int}": "buyer",
    "GET /orders/{id:int}/send": "buyer",
    "GET /orders/{id:int}/{form}": "buyer",
    **{
        f"POST /api/v1/purchase-orders/{{id}}/{verb}": "buyer"
        for verb in ("receipts", "change", "cancel", "reopen", "ship", "mail", "push")
    },
    "DELETE /api/v1/purchase-orders/{id}/receipts/{receipt_id}": "buyer",
    "GET /api/v1/purchase-orders/{id}/mail": "buyer",
    "DELETE /api/v1/purchase-orders/{id}/mail": "buyer",
    "POST /item/events": "buyer",
    "POST /item/exclusions": "buyer",
    "POST /checks/exclude": "buyer",
    "POST /checks/exclude/undo": "buyer",
    "POST /checks/count": "buyer",
    "POST /checks/count/undo": "buyer",
    "POST /api/v1/alerts/{id}/exclude": "buyer",
    "DELETE /api/v1/alerts/{id}/exclude": "buyer",
    "POST /api/v1/alerts/{id}/count": "buyer",
    "DELETE /api/v1/alerts/{id}/count": "buyer",
    "POST /item/events/remove": "buyer",
    "POST /data/replan": "buyer",
    "POST /api/v1/replans": "buyer",
}


def test_every_route_refuses_a_missing_token_and_too_low_a_role(web):
    routes = {
        f"{method} {route.path}"
        for route in iter_route_contexts(create_app(web.server.site).routes)
        for method in route.methods or ["MOUNT"]
    }
    assert routes > OPEN | set(LEAST_ROLES) | {"POST /api/v1/runs", "GET /metrics", "GET /item"}
    strangers = [web.client(), web.client("planner_wrong"), web.client()]
    strangers[-1].cookies.set("planner_session", "wrong")
    browsers = {role: web.signed_in(role) for role in ROLES}
    clients = [web.viewer, web.buyer, web.admin, web.manager()]
    forms = {role: {"csrf": hidden(each.get("/"), "csrf")} for role, each in browsers.items()}

    for route in sorted(routes - OPEN):
        method, path = re.sub(r"\{[\w:]+\}", "1", route).split()
        least = ROLES.index(LEAST_ROLES.get(route, "viewer" if method == "GET" else "admin"))
        if path.startswith(OF_ACCESS):
            least = len(ROLES)
        broken = {"content": "{", "headers": {"Content-Type": "application/json"}}
        for stranger in strangers:
            assert stranger.request(method, path, **broken).status_code == 401, route
        for role in ROLES[:least]:
            assert getattr(web, role).request(method, path, **broken).status_code == 403, route
            assert browsers[role].request(method, path, data=forms[role]).status_code == 403, route
        enough = clients[least].request(method, path, follow_redirects=False, **broken)
        has_no_plan_to_update = "replan" in path and enough.status_code == 409
        assert enough.status_code in (200, 303, 404, 422) or has_no_plan_to_update, route


def test_health_checks_need_no_token(web):
    assert [web.client().get(path).text for path in ("/healthz", "/readyz")] == ["ok\n"] * 2


def test_a_database_of_another_release_is_alive_but_not_ready(web, planner):
    planner.sql("UPDATE alembic_version SET version_num = '9999'")
    assert [web.client().get(path).status_code for path in ("/healthz", "/readyz")] == [200, 503]


def test_a_token_is_printed_alone_and_never_stored(web, planner):
    made = planner("token", "create", "Night feed", "--role", "buyer")
    [token] = made.out.splitlines()
    assert web.client(token).get("/api/v1/alerts").status_code == 200
    assert token[8:] not in str(planner.sql("SELECT * FROM tokens"))
    assert "Night feed,buyer" in planner("token", "list", "--format", "csv").out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("create", "BUYER"), "already a token"),
        (("create", "Terminal"), "kept for sign-in links"),
        (("create", " "), "cannot be a token's name"),
        (("create", "erp", "--role", "buyer", "--manage-access"), "Only an admin's token"),
        (("revoke", "nobody"), "no token called"),
    ],
)
def test_a_name_that_would_mislead_is_refused(planner, words, cause):
    planner("token", "create", "buyer")
    assert cause in planner.refusal("token", *words)


def test_revoking_a_token_ends_its_sessions_too(web, planner):
    browser = web.signed_in("buyer")
    planner("token", "revoke", "Buyer")
    assert [each.get("/").status_code for each in (browser, web.buyer, web.viewer)] == [
        401,
        401,
        200,
    ]


def test_a_session_ends_on_signing_out_or_after_two_weeks(web, planner):
    leaver, stayer = web.signed_in("viewer"), web.signed_in("viewer")
    copy = web.client()
    copy.cookies.update(leaver.cookies)
    leaver.post("/sign-out", data={"csrf": hidden(leaver.get("/"), "csrf")})
    assert [each.get("/").status_code for each in (copy, stayer)] == [401, 200]
    planner.sql("UPDATE sessions SET started_at = now() - interval '14 days 1 minute'")
    assert stayer.get("/").status_code == 401


def test_the_sign_in_link_works_once(web):
    link, first, second = web.server.sign_in_link(), web.client(), web.client()
    assert second.get(link + "x").status_code == 401
    assert "(admin)" in first.get(link).text
    assert "has been used" in text_of(second.get(link))
    assert second.get("/").status_code == 401
    assert first.get(link).url.path == "/"


def test_the_cookie_is_hidden_from_scripts_and_is_not_the_token(web):
    form = {"data": {"token": web.tokens["admin"]}, "follow_redirects": False}
    cookie = web.client().post("/sign-in", **form).headers["set-cookie"]
    assert "HttpOnly" in cookie
    assert "SameSite=lax" in cookie
    assert web.tokens["admin"] not in cookie
    proxied = web.client().post("/sign-in", headers={"X-Forwarded-Proto": "https"}, **form)
    assert "Secure" in proxied.headers["set-cookie"]


def test_a_form_from_another_site_changes_nothing(web, shop):
    shop.run({"A": 5})
    browser, ack = web.signed_in("buyer"), {"do": "acknowledge", "tick_1": "on"}
    others = hidden(web.signed_in("buyer").get("/"), "csrf")
    for proof in ({}, {"csrf": others}, {"csrf": "é"}):
        assert browser.post("/", data=ack | proof).status_code == 403
    assert browser.post("/api/v1/alerts/1/ack").status_code == 403
    assert shop.alert("A")["state"] == "open"
    browser.post("/", data=ack | {"csrf": hidden(browser.get("/"), "csrf")})
    assert shop.alert("A")["state"] == "acknowledged"

    foreign = {"data": {"token": web.tokens["admin"]}, "headers": {"Sec-Fetch-Site": "cross-site"}}
    assert web.client().post("/sign-in", **foreign).status_code == 403


@pytest.mark.parametrize("then", ["/data?page=2", "//a.invalid", "/\\a.invalid", "/\t/a.invalid"])
def test_signing_in_leads_on_only_within_the_site(web, then):
    form = {"token": web.tokens["viewer"], "then": then}
    answer = web.client().post("/sign-in", data=form, follow_redirects=False)
    assert answer.headers["location"] == ("/" if "invalid" in then else then)


def test_every_answer_forbids_inline_scripts_and_other_hosts(web):
    for path in ("/", "/missing", "/static/planner.js", "/api/v1/plan"):
        for client in (web.viewer, web.client()):
            policy = client.get(path).headers["content-security-policy"]
            assert policy.startswith("default-src 'none'; script-src 'self';")


def test_tokens_survive_a_backup_and_restore(web, planner):
    planner("db", "backup", planner.folder / "backup")
    planner("token", "revoke", "buyer")
    planner("db", "restore", planner.folder / "backup", "--overwrite")
    assert web.buyer.get("/api/v1/alerts").status_code == 200
