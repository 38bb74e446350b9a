"""Odoo's external API: JSON-2 from version 19, and JSON-RPC before it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, date, datetime
from typing import Any

from planner.config import Config
from planner.errors import Refusal
from planner.sources.address import Address
from planner.sources.patience import Unavailable, patiently
from planner.sources.web import Reply, Web, web_at

Row = dict[str, Any]
"""A blank is False, and a reference is an id with a name."""
Domain = Sequence[Any]

FIRST_WITH_JSON_2 = 19
OLDEST = 14
PAGE = 2_000
USUAL_LOGIN = "admin"
PASSING = ("OperationalError", "SerializationFailure", "LockNotAvailable", "Deadlock", "PoolError")
NEW_KEY = (
    "In Odoo, make a new one under My Preferences, Security, and store it with "
    "`planner source change`."
)


class Api:
    def __init__(self, web: Web, address: Address, config: Config) -> None:
        self._web, self._address, self._config = web, address, config
        self.zone = config.timezone
        self.context: dict[str, Any] = {"active_test": False, "tz": "UTC"}
        self.version = patiently(config, self._version)
        self.now = web.first_answered_at
        self.user_id: int = 0 if self.version >= FIRST_WITH_JSON_2 else self._log_in()
        own = self.call("res.users", "context_get")
        self.user_id = self.user_id or own["uid"]
        self.context["lang"] = own["lang"]

    def call(self, model: str, method: str, **arguments: Any) -> Any:
        return patiently(self._config, lambda: self.call_once(model, method, **arguments))

    def call_once(self, model: str, method: str, **arguments: Any) -> Any:
        """The arguments are in the method's own order, as older versions name them otherwise."""
        address = self._address
        if self.version < FIRST_WITH_JSON_2:
            call = model, method, [*arguments.values()], {"context": self.context}
            return self._rpc("object", "execute_kw", self.user_id, address.key, *call)
        headers = {"authorization": f"bearer {address.key}", "x-odoo-database": address.path}
        body = arguments | {"context": self.context}
        return self._result_of(
            self._web.post(f"/json/2/{model}/{method}", json=body, headers=headers)
        )

    def rows(self, model: str, domain: Domain, fields: str) -> Iterator[Row]:
        """Paged by id, so that a row which comes or goes meanwhile shifts no other."""
        last = 0
        while True:
            wanted = {"domain": [["id", ">", last], *domain], "fields": fields.split()}
            page = self.call(model, "search_read", **wanted, offset=0, limit=PAGE, order="id")
            yield from page
            if len(page) < PAGE:
                return
            last = page[-1]["id"]

    def by_id(self, model: str, domain: Domain, fields: str) -> dict[int, Row]:
        return {row["id"]: row for row in self.rows(model, domain, fields)}

    def count(self, model: str, domain: Domain) -> int:
        return int(self.call(model, "search_count", domain=domain))

    def fields_among(self, model: str, names: str) -> list[str]:
        """Those that this version has, with the apps that are installed, in the order given."""
        found = self.call(model, "fields_get", allfields=names.split(), attributes=["type"])
        return [name for name in names.split() if name in found]

    def day(self, written: str) -> date:
        """Its times are in UTC, and do not say so."""
        return datetime.fromisoformat(written).replace(tzinfo=UTC).astimezone(self.zone).date()

    def _version(self) -> int:
        reply = self._web.post("/web/webclient/version_info", json={})
        try:
            major = reply.json["result"]["server_version_info"][0]
            version = int(str(major).removeprefix("saas~"))
        except (TypeError, LookupError, ValueError):
            raise Refusal(
                f"What answers at {self._address.web_root} is not Odoo.\nCheck the address."
            ) from None
        if version < OLDEST:
            raise Refusal(f"This is Odoo {version}.\nThe oldest that can be read is {OLDEST}.")
        return version

    def _log_in(self) -> int:
        address = self._address
        login = (address.password and address.user) or USUAL_LOGIN
        user_id = patiently(self._config, lambda: self._rpc("common", "login", login, address.key))
        if not user_id:
            raise Refusal(
                f'Odoo does not accept the key of "{login}": it is wrong, or has expired or been '
                f"deleted.\n{NEW_KEY} Before Odoo 19, the URL needs the login of the key's user, "
                "as in odoo://LOGIN:KEY@HOST/DATABASE."
            )
        return int(user_id)

    def _rpc(self, service: str, method: str, *arguments: Any) -> Any:
        """An error comes with the status 200."""
        call = {"service": service, "method": method, "args": [self._address.path, *arguments]}
        body = {"jsonrpc": "2.0", "method": "call", "params": call}
        status, answer = self._web.post("/jsonrpc", json=body)
        if not isinstance(answer, dict) or not answer.keys() & {"result", "error"}:
            raise Unavailable(f"it answered {status}, but not as Odoo does")
        if "error" in answer:
            raise self._failure(answer["error"].get("data") or answer["error"])
        return answer["result"]

    def _result_of(self, reply: Reply) -> Any:
        if reply.status == 401:
            raise Refusal(
                "Odoo does not accept the key: it has expired, or is wrong or deleted. Most keys "
                f"last three months at most.\n{NEW_KEY}"
            )
        if reply.json is None:
            raise (
                self._no_database() if reply.status == 404 else Unavailable("its answer is no JSON")
            )
        if reply.status != 200:
            raise self._failure(reply.json)
        return reply.json

    def _failure(self, error: Row) -> Exception:
        name, said = error.get("name", ""), " ".join(str(error.get("message", "")).split())
        if "database" in said and "does not exist" in said:
            return self._no_database()
        if any(word in name for word in PASSING):
            return Unavailable(said)
        if "AccessDenied" in name:
            return Refusal(f"Odoo no longer accepts the key: it may have expired.\n{NEW_KEY}")
        if "AccessError" in name:
            return Refusal(
                f"Odoo says: {said}\nGive the key's user the rights of a user of Inventory and "
                "of Purchase."
            )
        return Refusal(f"Odoo says: {said}\nIts log has the details.")

    def _no_database(self) -> Refusal:
        return Refusal(
            f'This Odoo has no database "{self._address.path}".\n'
            "Give its name at the end of the URL. At odoo.com it is usually the host's first word."
        )


@contextmanager
def api_at(address: Address, config: Config) -> Iterator[Api]:
    with web_at(address, config) as web:
        yield Api(web, address, config)


def written(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y-%m-%d %H:%M:%S}"


def id_of(reference: Any) -> int:
    """0 for a blank."""
    return int(reference[0]) if reference else 0
