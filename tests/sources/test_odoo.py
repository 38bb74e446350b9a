"""A small business in Odoo 19 and in Odoo 14.

By default, the answers of each are played back. With ODOO=real in the environment, scripts/odoo
starts the real one, and its answers are recorded anew.
"""

import os
import subprocess
import time
from contextlib import closing, contextmanager, nullcontext
from datetime import datetime, timedelta
from pathlib import Path
from types import SimpleNamespace
from zoneinfo import ZoneInfo

import pytest

from planner.config import Config
from planner.sources import ledger
from planner.sources.address import Address
from planner.sources.odoo import api
from planner.web import server
from tests.driver import ROOT
from tests.external import free_port
from tests.sources.odoo_user import OdooUser
from tests.sources.tape import KEY, Tape, serving
from tests.web.client import Web, hidden, text_of

ZONE = "America/Phoenix"  # seven hours behind UTC, all year
TODAY = datetime.now(ZoneInfo(ZONE)).date()
IS_REAL = os.environ.get("ODOO") == "real"


def day(offset):
    return TODAY + timedelta(offset)


def noon(offset):
    return f"{day(offset)} 19:00:00"


@contextmanager
def real_odoo(version):
    command = [ROOT / "scripts/odoo", str(version), str(free_port())]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield Address.of(process.stdout.readline())
        finally:
            process.terminate()


@pytest.fixture(params=[19, 14])
def odoo(request, planner, monkeypatch):
    """An empty one, which the planner has as its source "erp"."""
    monkeypatch.setattr(api, "PAGE", 5)
    monkeypatch.setattr(ledger, "MARGIN", timedelta(0))  # or all would seem to have just changed
    planner.env["PLANNER_TIMEZONE"] = ZONE
    file = Path(__file__).parent / f"recorded/odoo-{request.param}.json.gz"
    with real_odoo(request.param) if IS_REAL else nullcontext() as real:
        tape = Tape(file, TODAY, real)
        with serving(tape) as address:
            planner("source", "add", "erp", url := f"odoo://admin:{KEY}@{address}/erp")
            user = OdooUser(address, request.param)
            user.tape, user.url = tape, url
            yield user
    assert tape.mismatches[:1] == [], "Odoo was asked something else. Record it with ODOO=real."


def sync(planner, *flags):
    time.sleep(1.1 * IS_REAL)  # Odoo tells its time in whole seconds
    return planner("sync", *flags).err


def set_up_catalogue(odoo):
    odoo.call("ir.config_parameter", "set_param", "stock.propagate_uom", "1")  # moves in dozens
    own = SimpleNamespace(main=1, north=odoo.create("stock.warehouse", name="North", code="N"))
    own.acme, own.mill, own.customer = (
        odoo.create("res.partner", name=name) for name in ("Acme", "Mühle", "A customer")
    )
    own.bolt = odoo.product("BOLT", "Bolt", standard_price=0.5, list_price=1.25)
    own.nut, own.old = odoo.product("NUT", "Nut"), odoo.product("OLD", "Old bolt")
    own.flour = odoo.product("FLOUR", "Flour", "kg", standard_price=2)
    own.nameless = odoo.product(False, "Has no reference")
    own.kit = odoo.product("SET", "Set", stocked=False)
    own.chair = odoo.product("CHAIR", "Chair", purchase_ok=False)
    odoo.product("BAG", "Never counted", stocked=False)
    odoo.bill(own.kit, [(own.bolt, 2, "Units"), (own.nut, 1, "Units")], type="phantom")
    odoo.bill(own.chair, [(own.bolt, 5, "Dozens"), (own.flour, 500, "g")], product_qty=10)

    dollar, euro = odoo.find("res.currency", name="USD") + odoo.find("res.currency", name="EUR")
    odoo.write("res.currency", [dollar, euro], active=True)
    odoo.write("res.company", [1], currency_id=dollar)
    odoo.call("res.currency.rate", "unlink", odoo.find("res.currency.rate"))
    odoo.create("res.currency.rate", currency_id=euro, name=str(day(-9)), rate=0.8)
    odoo.price(own.bolt, own.acme, "Dozens", price=6, min_qty=1, delay=7, product_code="A-17")
    odoo.price(own.bolt, own.acme, "Dozens", price=4.8, min_qty=50, delay=7)
    odoo.price(own.nut, own.acme, price=0.2, delay=7)
    own.flour_price = odoo.price(own.flour, own.mill, price=1.6, currency_id=euro, delay=3)
    return own


def set_up_history(odoo, own):
    opening = {own.bolt: 300, own.nut: 50, own.flour: 20, own.old: 5, own.chair: 4}
    odoo.bring_in(own.main, opening, at=noon(-40))
    odoo.bring_in(own.north, {own.bolt: 30}, at=noon(-40))
    own.sales = {
        back: odoo.sell(own.customer, own.main, own.bolt, 4, "Dozens", at=noon(-back))
        for back in (30, 23, 16, 9, 4, 2)
    }
    odoo.sell(own.customer, own.north, own.bolt, 7, at=f"{day(-5)} 02:30:00")  # the evening before
    odoo.sell(own.customer, own.main, own.flour, 1500, "g", at=noon(-3))
    odoo.sell(own.customer, own.main, own.kit, 3, at=noon(-1))
    odoo.sell(own.customer, own.main, own.old, 5, at=noon(-20))
    odoo.bring_in(own.main, {own.bolt: 2}, origin="customer", at=noon(-7))
    odoo.sell(own.customer, own.main, own.bolt, 5)  # reserved, and not yet delivered
    odoo.write("product.product", [own.old], active=False)

    own.short = odoo.buy(own.acme, own.nut, 24, "Units", noon(-12))
    odoo.call("purchase.order", "button_confirm", [own.short])
    odoo.write("purchase.order", [own.short], date_approve=noon(-19))
    odoo.receive(own.short, 1 / 2, backorder=False, at=noon(-11))
    own.waiting = odoo.buy(own.mill, own.flour, 25, "kg", noon(3))
    odoo.call("purchase.order", "button_confirm", [own.waiting])
    odoo.buy(own.acme, own.bolt, 99, "Dozens", noon(9))  # only an enquiry


def set_up_sister_company(odoo, own):
    sister = odoo.company = odoo.create("res.company", name="Sister")
    [theirs] = odoo.find("stock.warehouse", company_id=sister) or [
        odoo.create("stock.warehouse", name="Sister", code="SIS", company_id=sister)
    ]
    odoo.write("product.product", [own.bolt], standard_price=9)
    odoo.bring_in(theirs, {own.bolt: 1000})
    odoo.sell(own.customer, theirs, own.bolt, 500, at=noon(-2))
    odoo.company = 1


def sold(planner):
    rows = planner.sql("SELECT * FROM daily_demand")
    return {(r["sku"], r["location"], (r["day"] - TODAY).days): r["quantity"] for r in rows}


def lines(planner):
    figures = "ordered_quantity, received_quantity, open_quantity, state"
    rows = planner.sql(f"SELECT po, sku, {figures} FROM order_lines")
    return {(row["po"], row["sku"]): tuple(row.values())[2:] for row in rows}


def assert_stock_is_odoos(planner, odoo, own, drafted=0):
    """`drafted` bolts are on order here, while Odoo expects nothing of a draft."""
    plan = planner.plan()
    for item, product, warehouse in (
        ("BOLT@WH", own.bolt, own.main),
        ("BOLT@N", own.bolt, own.north),
        ("NUT@WH", own.nut, own.main),
        ("FLOUR@WH", own.flour, own.main),
    ):
        there = {"warehouse_id" if odoo.is_new else "warehouse": warehouse}
        on_hand, free, incoming = (
            odoo.get("product.product", product, figure, **there)
            for figure in ("qty_available", "free_qty", "incoming_qty")
        )
        on_order = incoming + drafted * (item == "BOLT@WH")
        figures = [plan[item][name] for name in ("on_hand", "on_order", "inventory_position")]
        assert figures == [on_hand, on_order, free + on_order], item


def check_first_sync(planner, odoo, own):
    assert f"Odoo {19 if odoo.is_new else 14}" in planner("source", "test", "erp").err
    odoo.tape.faults = {"stock.quant": ["busy", "cut", "lost"]}
    told = sync(planner, "--run")
    assert 'Read only the company "My Company"' in told
    own.sold = {("BOLT", "WH", -back): 48 for back in own.sales} | {
        ("BOLT", "N", -6): 7,
        ("BOLT", "WH", -7): -2,
        ("BOLT", "WH", -1): 6,
        ("NUT", "WH", -1): 3,
        ("FLOUR", "WH", -3): 1.5,
        ("OLD", "WH", -20): 5,
    }
    assert sold(planner) == own.sold
    assert_stock_is_odoos(planner, odoo, own)
    assert lines(planner) == {
        ("P00001", "NUT"): (24, 12, 0, "received"),
        ("P00002", "FLOUR"): (25, 0, 25, "open"),
    }
    assert planner.sql("SELECT order_date, receipt_date FROM order_lines WHERE sku = 'NUT'") == [
        {"order_date": day(-19), "receipt_date": day(-11)}
    ]
    skus = {row["sku"]: row for row in planner.sql("SELECT * FROM skus")}
    assert {sku for sku in skus if skus[sku]["active"]} == {
        *("BOLT", "NUT", "FLOUR", "SET", "CHAIR", f"odoo-{own.nameless}")
    }
    assert skus["BOLT"]["unit_cost"] == odoo.get("product.product", own.bolt, "standard_price")
    assert (skus["BOLT"]["unit_cost"], skus["BOLT"]["unit_price"]) == (0.5, 1.25)
    kits = planner("list", "kits", "--format", "csv").out.lower().splitlines()[1:]
    assert sorted(kits) == [
        *("chair,bolt,6,false", "chair,flour,0.05,false", "set,bolt,2,true", "set,nut,1,true")
    ]
    terms = "unit_cost, lead_time_days, pack_size, min_order_quantity"
    offers = planner.sql(f"SELECT {terms} FROM offers WHERE sku_id = sku_id('BOLT') ORDER BY 4")
    assert [tuple(row.values()) for row in offers] == [(0.5, 7, 12, 12), (0.4, 7, 12, 600)]
    flour = planner.plan()["FLOUR@WH"]
    assert (flour["supplier"], flour["unit_cost"]) == ("Mühle", 2)  # 1.60 euros
    assert "BOLT" in planner("buy-list").out
    assert "erp, read at" in planner("explain", "BOLT", "--location", "N").out


def record(planner, po, quantity):
    planner("order", "record", "Acme", "--po", po, "--location", "WH", "--set", f"BOLT={quantity}")
    planner("order", "change", po, "--due", day(8))


def check_an_orders_life(planner, odoo, own):
    record(planner, "PO-7", 720)  # at the price break
    odoo.tape.faults = {"load": ["lost"]}
    assert "as the draft P00004 for USD 288.00" in planner("order", "push", "PO-7").err
    assert "already" in planner("order", "push", "PO-7").err
    assert odoo.find("purchase.order") == [1, 2, 3, 4]
    [line] = odoo.get("purchase.order", 4, "order_line")
    fields = "state", "product_qty", odoo.line_unit, "date_planned"
    drafted = [odoo.get("purchase.order.line", line, field) for field in fields]
    assert drafted == ["draft", 60, odoo.unit("Dozens"), noon(8)]
    assert "came from a file or a sync" in planner.refusal("order", "push", "P00002")

    sync(planner, "--run")
    assert_stock_is_odoos(planner, odoo, own, drafted=720)
    odoo.write("purchase.order", [4], origin="Edited by someone")
    odoo.call("purchase.order", "button_confirm", [4])
    sync(planner, "--run")
    assert_stock_is_odoos(planner, odoo, own)
    odoo.receive(4, 1 / 4)
    sync(planner, "--run")
    assert_stock_is_odoos(planner, odoo, own)
    received = 12 * odoo.get("purchase.order.line", line, "qty_received")
    assert lines(planner)["PO-7", "BOLT"] == (720, received, 540, "partly_received")
    odoo.receive(4)
    sync(planner, "--run")
    assert_stock_is_odoos(planner, odoo, own)
    assert lines(planner)["PO-7", "BOLT"] == (720, 720, 0, "received")
    assert len(lines(planner)) == 3


def check_later_changes(planner, odoo, own):
    assert "demand:" not in sync(planner)  # no day was read again
    odoo.write("stock.move", own.sales[30], date=noon(-28))
    odoo.write(
        "stock.move.line",
        odoo.get("stock.move", *own.sales[16], "move_line_ids"),
        **{"quantity" if odoo.is_new else "qty_done": 3},
    )
    odoo.call("purchase.order", "button_cancel", [own.waiting])
    odoo.call("product.supplierinfo", "unlink", [own.flour_price])
    assert "demand: 2 rows read" in sync(planner, "--run")
    own.sold["BOLT", "WH", -28] = own.sold.pop(("BOLT", "WH", -30))
    own.sold["BOLT", "WH", -16] = 12 * odoo.get("stock.move", *own.sales[16], odoo.done)
    assert sold(planner) == own.sold
    assert own.sold["BOLT", "WH", -16] < 48
    assert lines(planner)["P00002", "FLOUR"] == (25, 0, 0, "cancelled")
    assert "FLOUR" not in planner("list", "offers").out
    assert_stock_is_odoos(planner, odoo, own)

    odoo.write("product.product", [own.nut], default_code="NUT-8")
    sync(planner, "--run")
    assert [key[0] for key in sold(planner) if "NUT" in key[0]] == ["NUT-8"]
    assert [item for item in planner.plan() if "NUT" in item] == ["NUT-8@WH"]


def record_any(planner, po, *lines):
    """Each line is a SKU, a location and a quantity, whatever the plan advises."""
    for line in lines:
        planner.sql(
            """
            INSERT INTO lead_time_receipts (po, order_date, due_date, item_id, quantity)
            VALUES (%s, %s, %s, item_id(%s, %s), %s)
            """,
            [po, day(-1), day(5), *line],
        )
    planner.sql("UPDATE purchase_orders SET recorded_by = 'a buyer' WHERE po = %s", [po])


def check_an_order_whose_every_reply_is_lost(planner, odoo):
    record_any(planner, "PO-8", ("BOLT", "WH", 12))
    odoo.tape.faults = {"load": ["lost"], '"like"': [None, *["lost"] * 4]}
    assert "Pushing it again is safe" in planner.refusal("order", "push", "PO-8")
    sync(planner)
    assert 'also in "erp" as P00005' in planner("order", "show", "PO-8").err
    assert [po for po, _ in lines(planner) if po in ("PO-8", "P00005")] == ["PO-8"]

    # A request that Odoo takes up only after the next has been answered makes nothing more.
    path, *_, body = next(each for each in reversed(odoo.tape.asked) if "load" in each).split(
        " ", 3
    )
    headers = {"authorization": f"bearer {KEY}", "x-odoo-database": "erp"} if odoo.is_new else {}
    odoo.tape.answer(path, headers | {"content-type": "application/json"}, body)
    assert odoo.find("purchase.order")[4:] == [5]
    assert len(odoo.get("purchase.order", 5, "order_line")) == 1

    odoo.call("purchase.order", "button_cancel", [5])
    odoo.call("purchase.order", "unlink", [5])
    sync(planner)
    assert lines(planner)["PO-8", "BOLT"][2:] == (0, "closed")


def check_variants_and_a_return_to_a_vendor(planner, odoo, own):
    colour = odoo.create("product.attribute", name="Colour")
    values = [
        odoo.create("product.attribute.value", name=name, attribute_id=colour)
        for name in ("Red", "Blue")
    ]
    template = odoo.template(odoo.product(False, "Lamp"))
    odoo.create(
        "product.template.attribute.line",
        product_tmpl_id=template,
        attribute_id=colour,
        value_ids=[[6, 0, values]],
    )
    red, blue = odoo.get("product.template", template, "product_variant_ids", active_test=True)
    for lamp, code in ((red, "RED"), (blue, "BLUE")):
        odoo.write("product.product", [lamp], default_code=code)
    odoo.price(red, own.acme, price=10)
    odoo.price(blue, own.acme, price=12, product_id=blue)
    bill = odoo.bill(red, [(own.bolt, 1, "Units"), (own.flour, 1, "kg")])
    is_red = odoo.get("product.product", red, "product_template_attribute_value_ids")
    only_red = {"bom_product_template_attribute_value_ids": [[6, 0, is_red]]}
    odoo.write(
        "mrp.bom.line", odoo.find("mrp.bom.line", bom_id=bill, product_id=own.flour), **only_red
    )
    [line] = odoo.get("purchase.order", own.short, "order_line")
    odoo.send_back(line, 5)

    sync(planner)
    lamps = planner.sql("""
        SELECT name, offers.unit_cost, (SELECT count(*) FROM kits WHERE kit_id = skus.id) AS parts
        FROM skus JOIN offers ON sku_id = skus.id WHERE sku IN ('RED', 'BLUE') ORDER BY sku
    """)
    assert [tuple(row.values()) for row in lamps] == [("Lamp (Blue)", 12, 1), ("Lamp (Red)", 10, 2)]
    assert planner.sql("SELECT quantity FROM lead_time_receipts WHERE quantity < 0") == [
        {"quantity": -5}
    ]
    assert lines(planner)["P00001", "NUT-8"] == (24, 12, 0, "received")


def check_a_plain_user_and_two_warehouses(planner, odoo):
    odoo.become_a_plain_user()
    before = sold(planner), lines(planner)
    sync(planner, "--full")
    assert (sold(planner), lines(planner)) == before
    record_any(planner, "PO-9", ("BOLT", "WH", 5), ("NUT-8", "WH", 2), ("BOLT", "N", 24))
    assert "as the draft P00006" in planner("order", "push", "PO-9").err
    assert "Do the same there" in planner("order", "change", "PO-9", "--set", "BOLT@N=36").err
    sync(planner)
    assert planner.sql(
        "SELECT sku, location, open_quantity AS n FROM order_lines "
        "WHERE open_quantity > 0 ORDER BY 3"
    ) == [
        {"sku": "NUT-8", "location": "WH", "n": 2},
        {"sku": "BOLT", "location": "WH", "n": 5},
        {"sku": "BOLT", "location": "N", "n": 24},
    ]
    planner.load("skus", "sku,supplier", [("NOT THERE", "Acme")])
    record_any(planner, "PO-10", ("BOLT", "N", 5), ("NOT THERE", "WH", 5))
    assert "no stocked product NOT THERE" in planner.refusal("order", "push", "PO-10")
    assert odoo.find("purchase.order")[4:] == [6, 7]


def check_the_button_and_the_api(planner, database, odoo):
    record_any(planner, "PO-11", ("BOLT", "WH", 12))
    [order] = planner.sql("SELECT id FROM purchase_orders WHERE po = 'PO-11'")
    config = Config(home=planner.folder / "home", timezone=ZONE)
    with server.serving(database, config, "127.0.0.1", 0) as site, closing(Web(site)) as web:
        buyer, path = web.signed_in("buyer"), f"/orders/{order['id']}"
        form = {name: hidden(buyer.get(path), name) for name in ("csrf", "version")}
        assert "Push to erp" in text_of(buyer.get(path))
        pushed = text_of(buyer.post(path, data=form | {"do": "push", "to": "erp"}))
        assert ('also in "erp" as P00008' in pushed, "Push to" in pushed) == (True, False)
        again = web.buyer.post(f"/api/v1/purchase-orders/{order['id']}/push", json={}).json()
    assert again["pushes"] == [{"source": "erp", "location": "WH", "remote_name": "P00008"}]
    assert odoo.find("purchase.order")[-2:] == [7, 8]


def check_addresses_and_keys(planner, odoo):
    planner("source", "change", "erp", odoo.url + "?company=sister")
    assert "Its warehouses: S" in planner("source", "test", "erp").err
    planner("source", "change", "erp", odoo.url.replace("/erp", "/other"))
    assert 'has no database "other"' in planner.refusal("sync")
    planner("source", "change", "erp", odoo.url)
    planner("source", "change", "erp", odoo.url.replace(KEY, KEY[::-1]))
    refusal = planner.refusal("sync")
    assert ("has expired" in refusal, KEY[::-1] in refusal) == (True, False)


def test_a_business_is_synced_planned_and_ordered_for(planner, database, odoo):
    own = set_up_catalogue(odoo)
    set_up_history(odoo, own)
    set_up_sister_company(odoo, own)
    check_first_sync(planner, odoo, own)
    check_an_orders_life(planner, odoo, own)
    check_later_changes(planner, odoo, own)
    check_an_order_whose_every_reply_is_lost(planner, odoo)
    check_variants_and_a_return_to_a_vendor(planner, odoo, own)
    check_a_plain_user_and_two_warehouses(planner, odoo)
    check_the_button_and_the_api(planner, database, odoo)
    check_addresses_and_keys(planner, odoo)
    if IS_REAL:
        odoo.tape.save()
