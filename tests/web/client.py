"""Use a running site as a program does, or as a browser without scripts would."""

import html
import re

import httpx

from planner.use_cases.operating.access import ROLES, create_token
from tests.alerts.shop import PATIENCE_SECONDS, until


def text_of(response):
    """What a reader of the page sees, on one line."""
    main = response.text.partition("<main")[2].partition(">")[2].partition("</main>")[0]
    body = re.sub(r"<[^>]*>", " ", main)
    return " ".join(html.unescape(body).split())


def hidden(response, name):
    return html.unescape(re.search(f'name="{name}" value="([^"]*)"', response.text)[1])


class Web:
    """Each role is a client with a token of that role, named after it."""

    def __init__(self, server):
        self.server, self._clients = server, []
        self.tokens = {role: create_token(server.site.database, role, role) for role in ROLES}
        self.viewer, self.buyer, self.admin = map(self.client, self.tokens.values())

    def client(self, token=None):
        self._clients.append(
            httpx.Client(
                base_url=self.server.address,
                headers={"Authorization": f"Bearer {token}"} if token else {},
                follow_redirects=True,
                timeout=PATIENCE_SECONDS,
                trust_env=False,
                verify=False,  # there is no TLS here, and loading the certificates is slow
            )
        )
        return self._clients[-1]

    def manager(self):
        """A client with an admin's token that may manage people and tokens too."""
        database = self.server.site.database
        return self.client(create_token(database, "manager", "admin", manages_access=True))

    def signed_in(self, role):
        browser = self.client()
        browser.post("/sign-in", data={"token": self.tokens[role]}).raise_for_status()
        return browser

    def read(self, path, **query):
        return text_of(self.viewer.get(path, params=query).raise_for_status())

    def finished(self, response):
        """The page as it is once its progress bars have gone."""
        for job in re.findall('data-job="([^"]*)"', response.raise_for_status().text):
            until(lambda job=job: self.admin.get(job).json()["finished"])
        return self.admin.get(response.url)

    def close(self):
        for client in self._clients:
            client.close()
