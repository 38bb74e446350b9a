"""Someone who works in Odoo, through its own API and with none of the planner's code."""

import httpx

from tests.sources.tape import KEY

ADMIN = 2


class OdooUser:
    def __init__(self, address, version):
        self._client = httpx.Client(base_url=f"http://{address}", timeout=300)
        self.is_new = version >= 19
        self.line_unit = "product_uom_id" if self.is_new else "product_uom"
        self.done = "quantity" if self.is_new else "quantity_done"
        self.company, self.login = 1, (ADMIN, KEY)

    def call(self, model, method, *arguments, **context):
        context = {"active_test": False, "allowed_company_ids": [self.company]} | context
        args = ["erp", *self.login, model, method, arguments, {"context": context}]
        call = {"service": "object", "method": "execute_kw", "args": args}
        answer = self._client.post("/jsonrpc", json={"params": call}).json()
        assert "error" not in answer, answer["error"]["data"]["message"]
        return answer.get("result")

    def create(self, model, **values):
        return self.call(model, "create", values)

    def write(self, model, ids, **values):
        self.call(model, "write", ids, values)

    def find(self, model, /, **equal):
        domain = [[name.replace("__", "."), "=", value] for name, value in equal.items()]
        return sorted(self.call(model, "search", domain))

    def get(self, model, its_id, field, **context):
        value = self.call(model, "read", [its_id], [field], **context)[0][field]
        is_reference = isinstance(value, list) and len(value) == 2 and isinstance(value[1], str)
        return value[0] if is_reference else value

    def unit(self, name):
        return self.find("uom.uom", name=name)[0]

    def product(self, code, name, unit="Units", stocked=True, **more):
        values = {"default_code": code, "name": name, "uom_id": self.unit(unit)}
        if self.is_new:
            values |= {"type": "consu", "is_storable": stocked}
        else:
            values |= {"type": "product" if stocked else "consu", "uom_po_id": values["uom_id"]}
        return self.create("product.product", **values | more)

    def template(self, product):
        return self.get("product.product", product, "product_tmpl_id")

    def price(self, product, vendor, unit=None, **terms):
        """Before Odoo 19, all vendors sell in the product's purchase unit."""
        if unit and self.is_new:
            terms["product_uom_id"] = self.unit(unit)
        elif unit:
            self.write("product.product", [product], uom_po_id=self.unit(unit))
        terms["partner_id" if self.is_new else "name"] = vendor
        return self.create("product.supplierinfo", product_tmpl_id=self.template(product), **terms)

    def bill(self, product, parts, **more):
        lines = [
            [0, 0, {"product_id": part, "product_qty": number, "product_uom_id": self.unit(unit)}]
            for part, number, unit in parts
        ]
        template = self.template(product)
        return self.create("mrp.bom", product_tmpl_id=template, bom_line_ids=lines, **more)

    def bring_in(self, warehouse, quantities, origin="supplier", at=None):
        """With no order: opening stock, or a customer's return."""
        ends = {
            "location_id": self.find("stock.location", usage=origin)[0],
            "location_dest_id": self.get("stock.warehouse", warehouse, "lot_stock_id"),
        }
        kind = self.get("stock.warehouse", warehouse, "in_type_id")
        picking = self.create("stock.picking", picking_type_id=kind, **ends)
        for product, quantity in quantities.items():
            unit = self.get("product.product", product, "uom_id")
            move = {"product_id": product, "product_uom_qty": quantity, "product_uom": unit}
            named = {} if self.is_new else {"name": "in"}
            self.create("stock.move", picking_id=picking, **ends, **move, **named)
        self.call("stock.picking", "action_confirm", [picking])
        return self.validate(picking, at=at)

    def sell(self, customer, warehouse, product, quantity, unit="Units", at=None):
        """It is delivered `at` a time, if one is given. Return the moves."""
        line = {"product_id": product, "product_uom_qty": quantity, self.line_unit: self.unit(unit)}
        order = self.create(
            "sale.order", partner_id=customer, warehouse_id=warehouse, order_line=[[0, 0, line]]
        )
        self.call("sale.order", "action_confirm", [order])
        [picking] = self.get("sale.order", order, "picking_ids")
        self.call("stock.picking", "action_assign", [picking])
        return self.validate(picking, at=at) if at else []

    def buy(self, vendor, product, quantity, unit, due):
        line = {"product_id": product, "product_qty": quantity, self.line_unit: self.unit(unit)}
        lines = [[0, 0, line | {"date_planned": due}]]
        return self.create("purchase.order", partner_id=vendor, order_line=lines)

    def receive(self, order, share=1, backorder=True, at=None):
        pickings = self.find("stock.picking", purchase_id=order, state="assigned")
        return self.validate(pickings[0], share, backorder, at)

    def send_back(self, line, quantity):
        """A part of what came for the line of a purchase."""
        [move] = self.find("stock.move", purchase_line_id=line, state="done")
        came_with = self.get("stock.move", move, "picking_id")
        back = {"move_id": move, "product_id": self.get("stock.move", move, "product_id")}
        values = {
            "picking_id": came_with,
            "product_return_moves": [[0, 0, back | {"quantity": quantity}]],
        }
        if not self.is_new:
            values["location_id"] = self.get("stock.move", move, "location_id")
        form = self.create("stock.return.picking", **values)
        action = "action_create_returns" if self.is_new else "create_returns"
        self.validate(self.call("stock.return.picking", action, [form])["res_id"])

    def become_a_plain_user(self):
        """Of Inventory and of Purchase, with no rights beside those."""

        def groups(*names):
            found = (self.find("ir.model.data", model="res.groups", name=name) for name in names)
            ids = [self.get("ir.model.data", entry, "res_id") for [entry] in found]
            return {"group_ids" if self.is_new else "groups_id": [[6, 0, ids]]}

        other = {"name": "Other", "login": "other", "password": "other"}
        self.login = self.create("res.users", **other, **groups("group_system")), "other"
        self.write("res.users", [ADMIN], **groups("group_stock_user", "group_purchase_user"))
        self.login = ADMIN, KEY

    def validate(self, picking, share=1, backorder=True, at=None):
        moves = self.find("stock.move", picking_id=picking)
        for move in moves:
            done = {self.done: share * self.get("stock.move", move, "product_uom_qty")}
            self.write("stock.move", [move], **done, **({"picked": True} if self.is_new else {}))
        answers = {"skip_backorder": True, "skip_sms": True}
        answers["picking_ids_not_to_backorder"] = [] if backorder else [picking]
        self.call("stock.picking", "button_validate", [picking], **answers)
        assert self.get("stock.picking", picking, "state") == "done"
        if at:
            self.write("stock.move", moves, date=at)
        return moves
