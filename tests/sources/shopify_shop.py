"""A stand-in for a shop. It runs each query against the schema that Shopify publishes, and keeps
the documented limits on cost, on paging and on old orders."""

import gzip
import json
import operator
import re
import shutil
import subprocess
import tarfile
import time
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Thread
from urllib.parse import parse_qs

import graphql

from planner.sources.shopify.api import VERSION
from tests.absent import skip_unless_in_ci

PACKAGE = "@shopify/dev-mcp@1.16.0"
SECRET, TOKEN = "shpss_0123456789abcdef", "shpat_0123456789abcdef"
COMPARISONS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
SEARCHED = {"id": "number", "processed_at": "processedAt", "updated_at": "updatedAt"}
BUCKET, POINTS_IN_A_SECOND = 1_000, 20_000


def published_schema(folder):
    """From Shopify's own package, which is fetched once."""
    if not (file := folder / f"admin_{VERSION}.json.gz").exists():
        if not shutil.which("npm"):
            skip_unless_in_ci("npm is not installed")
        with TemporaryDirectory(dir=folder) as own:
            packing = ["npm", "pack", "--silent", "--ignore-scripts", PACKAGE]
            name = subprocess.run(packing, cwd=own, check=True, capture_output=True, text=True)
            with tarfile.open(Path(own, name.stdout.strip())) as package:
                Path(own, "schema").write_bytes(
                    package.extractfile(f"package/dist/data/{file.name}").read()
                )
            Path(own, "schema").replace(file)
    described = json.loads(gzip.decompress(file.read_bytes()))["data"]
    return graphql.build_client_schema(described, assume_valid=True)


def moment(days_ago):
    return f"{datetime.now(UTC) - timedelta(days_ago):%Y-%m-%dT%H:%M:%SZ}"


def connection(rows):
    def page(_, first, after=None, query="", sortKey="ID", reverse=False, includeInactive=False):  # noqa: N803
        assert (sortKey, reverse, includeInactive, first <= 250) == ("ID", False, False, True)
        found, start = matching(rows(), query), int(after or 0)
        more = {"hasNextPage": start + first < len(found), "endCursor": str(start + first)}
        return {"nodes": found[start : start + first], "pageInfo": more}

    return page


def matching(rows, query):
    for term in query.split():
        name, sign, value = re.fullmatch(r"(\w+):([<>]=?)('[^']+'|\d+)", term).groups()
        wanted = int(value) if name == "id" else value.strip("'")
        rows = [row for row in rows if COMPARISONS[sign](row[SEARCHED[name]], wanted)]
    return rows


def points(selections, variables):
    """An object costs 1. A connection costs 2, and its nodes as often as there may be one."""
    total = 0
    for field in (each for each in selections.selections if each.selection_set):
        first = next(
            (each.value for each in field.arguments or () if each.name.value == "first"), None
        )
        if first:
            [nodes] = (
                each for each in field.selection_set.selections if each.name.value == "nodes"
            )
            most = graphql.value_from_ast_untyped(first, variables)
            total += 2 + most * (1 + points(nodes.selection_set, variables))
        else:
            total += 1 + points(field.selection_set, variables)
    return total


class Shop:
    def __init__(self, schema):
        self.schema, self.variants, self.orders = schema, [], []
        self.scopes = ["read_orders", "read_all_orders"]
        self.faults, self.queries, self.throttled = [], [], 0
        self._points, self._counted_at, self._last_id = BUCKET, time.monotonic(), 10**12

    def add_variant(self, sku, levels, cost="2.50", tracked=True, bundle=False, **product):
        """`levels` has the quantities at each location, by their names."""

        def level(name, units):
            def quantities(_, names):
                return [{"name": each, "quantity": units.get(each, 0)} for each in names]

            return {"location": {"name": name}, "quantities": quantities}

        item = self._node("InventoryItem", tracked=tracked)
        item["unitCost"] = cost and {"amount": cost, "currencyCode": "EUR"}
        item["inventoryLevels"] = connection(lambda: [level(*each) for each in levels.items()])
        usual = {"status": "ACTIVE", "vendor": "Acme", "productType": "", "isGiftCard": False}
        variant = self._node("ProductVariant", sku=sku, price="9.00", requiresComponents=bundle)
        variant |= {"displayName": f"The {sku} - Default Title", "inventoryItem": item}
        variant["product"] = usual | product
        self.variants.append(variant)
        return variant

    def add_order(self, at, *sold, **more):
        lines = [
            {
                "variant": variant,
                "sku": variant["sku"],
                "currentQuantity": units,
                "isGiftCard": False,
            }
            for variant, units in sold
        ]
        order = self._node("Order", processedAt=at, updatedAt=at, test=False, lines=lines) | more
        order["lineItems"] = connection(lambda: lines)
        self.orders.append(order)
        return order

    def answer(self, query, variables):
        self.queries.append(query)
        document = graphql.parse(query)
        rules = [*graphql.specified_rules, graphql.NoDeprecatedCustomRule]
        assert graphql.validate(self.schema, document, rules) == []
        cost = points(document.definitions[0].selection_set, variables)
        assert cost <= BUCKET
        regained = (time.monotonic() - self._counted_at) * POINTS_IN_A_SECOND
        self._points, self._counted_at = min(self._points + regained, BUCKET), time.monotonic()
        if cost > self._points + 1:
            self.throttled += 1
            answer = {"errors": [{"message": "Throttled", "extensions": {"code": "THROTTLED"}}]}
        else:
            self._points -= cost
            done = graphql.execute_sync(
                self.schema, document, self._root(), variable_values=variables
            )
            answer = done.formatted
        bucket = {"currentlyAvailable": self._points, "restoreRate": POINTS_IN_A_SECOND}
        return answer | {
            "extensions": {"cost": {"requestedQueryCost": cost, "throttleStatus": bucket}}
        }

    def _node(self, kind, **fields):
        self._last_id += 1
        return {"id": f"gid://shopify/{kind}/{self._last_id}", "number": self._last_id, **fields}

    def _root(self):
        oldest = "" if "read_all_orders" in self.scopes else moment(60)
        orders = [order for order in self.orders if order["processedAt"] >= oldest]
        by_id = {
            each["id"]: each for each in (*orders, *(v["inventoryItem"] for v in self.variants))
        }
        return {
            "shop": {"name": "Mugs", "currencyCode": "EUR"},
            "currentAppInstallation": {"accessScopes": [{"handle": each} for each in self.scopes]},
            "productVariants": connection(lambda: self.variants),
            "orders": connection(lambda: orders),
            "ordersCount": lambda _, query, limit: {"count": len(matching(orders, query)[:limit])},
            **dict.fromkeys(("order", "inventoryItem"), lambda _, id: by_id.get(id)),
        }


@contextmanager
def serving(shop):
    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["content-length"])).decode()
            if self.path == "/admin/oauth/access_token":
                client = {"client_id": ["app"], "client_secret": [SECRET]}
                is_known = parse_qs(body) == client | {"grant_type": ["client_credentials"]}
                self._send(*((200, {"access_token": TOKEN}) if is_known else (400, {})))
            elif self.path != f"/admin/api/{VERSION}/graphql.json":
                self._send(404, {})
            elif self.headers["x-shopify-access-token"] != TOKEN:
                self._send(401, {"errors": "Invalid API key or access token"})
            else:
                answer = shop.answer(**json.loads(body))
                fault = shop.faults.pop(0) if shop.faults and "lineItems" in body else None
                if isinstance(fault, str) and fault.isupper():
                    answer["errors"] = [{"message": "Not now.", "extensions": {"code": fault}}]
                self._send(fault if isinstance(fault, int) else 200, answer, cut=fault == "cut")

        def _send(self, status, answer, cut=False):
            content = json.dumps(answer).encode()
            self.send_response(status)
            self.send_header("content-type", "application/json")
            self.end_headers()  # with no length, so only the JSON shows that it was cut
            self.wfile.write(content[: len(content) // 2] if cut else content)

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield f"127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
