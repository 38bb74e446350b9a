"""Invite people and sign them in, as browsers without scripts would."""

from tests.web.client import hidden

PASSWORD = "shelf kettle orbit"
OTHER_PASSWORD = "pallet window violin"


def press(browser, path, **fields):
    """Send a form of the browser's own session."""
    return browser.post(path, data={"csrf": hidden(browser.get("/calculator"), "csrf"), **fields})


def choose(browser, link, password=PASSWORD):
    form = {"secret": link.partition("#")[2], "password": password, "again": password}
    return browser.post("/join/password", data=form)


def sign_in(browser, name, password=PASSWORD):
    return browser.post("/sign-in", data={"name": name, "password": password})


def is_in(browser):
    return {200: True, 401: False}[browser.get("/api/v1/runs").status_code]


class Team:
    def __init__(self, web, planner):
        self.web, self.planner = web, planner

    def link(self, *words):
        """What a `planner person` command prints."""
        return self.planner("person", *words).out.strip()

    def join(self, name, role="buyer"):
        """The browser of a new person, who is signed in."""
        browser = self.web.client()
        choose(browser, self.link("invite", name, "--role", role)).raise_for_status()
        return browser

    def page_of(self, name):
        [person] = self.planner.sql("SELECT id FROM people WHERE name = %s", [name])
        return f"/people/{person['id']}"

    def states(self):
        found = self.planner.sql("SELECT name, role, state FROM people")
        return {row["name"]: (row["role"], row["state"]) for row in found}

    def let_time_pass(self, interval):
        """For the counts of wrong passwords."""
        later = "UPDATE sign_in_failures SET failed_at = failed_at - %s::interval"
        self.planner.sql(later, [interval])
