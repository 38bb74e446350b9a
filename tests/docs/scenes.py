"""What each page takes for granted: its data, and stand-ins for the outside systems that it names.

A page starts in the planned shop of shop.py, unless it is named in EMPTY or EMBEDDED.
"""

import uuid
from contextlib import closing
from datetime import UTC, datetime
from functools import cache
from unittest import mock

from planner.config import Config
from planner.db.database import Database
from planner.sources.odoo import api as odoo_api
from planner.web import server as web_server
from tests.alerts.receivers import Mailbox, Receiver
from tests.docs import shop
from tests.docs.odoo import SkippingTape
from tests.driver import ROOT
from tests.external import free_port
from tests.sources import databases, shopify_shop, tape, test_odoo

EMPTY = {"README.md", "docs/start.md", "docs/sync.md"}
EMBEDDED = {"docs/analysts.md"}  # these need a server that is the planner's own


def set_scene(page, reader, request):
    with_receivers(reader)
    with_odoo(reader)
    SCENES.get(page.name, lambda *_: None)(reader, request)


def with_receivers(reader):
    mailbox = cache(lambda: reader.ending.enter_context(closing(Mailbox())))
    receiver = cache(lambda: reader.ending.enter_context(closing(Receiver())))
    reader.stand_ins |= {
        r"mailtos://[^?]+": lambda: mailbox().url.partition("?")[0],
        r"slack://[\w/]+": lambda: f"json://{receiver().address}",
        r"https://erp.example.com/hook": lambda: receiver().url,
    }


def with_odoo(reader):
    def start():
        """Under the conditions of the recording."""
        reader.planner.env["PLANNER_TIMEZONE"] = test_odoo.ZONE
        reader.ending.enter_context(mock.patch.object(odoo_api, "PAGE", 5))
        recorded = SkippingTape(ROOT / "tests/sources/recorded/odoo-19.json.gz", test_odoo.TODAY)
        return f"odoo://admin:{tape.KEY}@{reader.ending.enter_context(tape.serving(recorded))}/erp"

    reader.stand_ins[r"odoo://\S+"] = start


def for_sync(reader, request):
    def shopify():
        schema = shopify_shop.published_schema(request.config.cache.mkdir("shopify"))
        mugs = shopify_shop.Shop(schema)
        mugs.add_order(shopify_shop.moment(3), (mugs.add_variant("MUG", {"Depot": {}}), 2))
        address = reader.ending.enter_context(shopify_shop.serving(mugs))
        return f"shopify://app:{shopify_shop.SECRET}@{address}"

    def books():
        erp = databases.postgresql(request.getfixturevalue("external_server"))
        erp.add("sales", [("PEN", "main", test_odoo.day(-3), 4, None)])
        erp.add("stock", [("PEN", "main", 7)])
        return erp.url

    reader.stand_ins |= {r"shopify://\S+": shopify, r"postgresql://reader\S+": books}
    reader.before["planner order push PO-7"] = lambda: test_odoo.record(reader.planner, "PO-7", 720)


def for_first_list(reader, _):
    shop.write_files(reader.planner.folder, {"sales.csv": shop.sales({"BOLT-8": 10})})


def for_exports(reader, _):
    exports = {
        "orders_export.csv": "Name,Created at,Lineitem quantity,Lineitem sku,Cancelled at\n"
        "#1,2026-03-01 10:00:00 +0000,2,BOLT-8,\n",
        "inventory_export.csv": "Handle,Option1 Value,SKU,HS Code,COO,Depot\nbolt,,BOLT-8,,,78\n",
    }
    shop.write_files(reader.planner.folder, exports)


def for_linked(reader, _):
    def open_shops():
        files = {
            "mugs.csv": shop.sales(
                {"MUG,North": 30, "MUG,South": 30}, "sku,location,date,quantity"
            ),
            "left.csv": "sku,location,on_hand\nMUG,North,10\nMUG,South,10\nMUG,Hub,500\n",
        }
        shop.write_files(reader.planner.folder, files)
        reader.planner("import", "demand", "mugs.csv")
        reader.planner("import", "stock", "left.csv")

    reader.before["planner import locations locations.csv"] = open_shops


def for_scorecard(reader, _):
    reader.stand_ins["--month 2026-03"] = f"--month {datetime.now(UTC):%Y-%m}"


def for_api(reader, _):
    database = reader.ending.enter_context(closing(Database(reader.planner.url)))
    config = Config(home=reader.planner.folder / "home", timezone="UTC")
    site = reader.ending.enter_context(web_server.serving(database, config, "127.0.0.1", 0))
    reader.stand_ins["http://127.0.0.1:8000"] = site.address


def for_sql(reader, _):
    role = f"analyst_{uuid.uuid4().hex}"
    reader.planner.sql(f"CREATE ROLE {role}")
    reader.stand_ins[r"TO analyst\b"] = f"TO {role}"


def for_operating(reader, request):
    def external():
        return request.getfixturevalue("external_server").new_database()

    reader.stand_ins[r"postgresql://planner@\S+"] = external


def for_cluster(reader, _):
    port, on_loopback = (
        free_port(),
        "--host 127.0.0.1 --no-dashboard --dashboard-address 127.0.0.1:0",
    )
    reader.stand_ins |= {
        "tcp://scheduler:8786": f"tcp://127.0.0.1:{port}",
        "^dask scheduler": f"dask scheduler --port {port} {on_loopback}",
        "^dask worker": f"dask worker --no-nanny --local-directory . {on_loopback}",
    }


SCENES = {
    "docs/api.md": for_api,
    "docs/cluster.md": for_cluster,
    "docs/exports.md": for_exports,
    "docs/linked.md": for_linked,
    "docs/operating.md": for_operating,
    "docs/scorecard.md": for_scorecard,
    "docs/sql.md": for_sql,
    "docs/start.md": for_first_list,
    "docs/sync.md": for_sync,
}
