"""Purchase orders, with what has come of them and what is still to come.

A line that was received short, with no backorder, looks open for ever. So all that is told of a
confirmed order comes from its stock moves.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime

from planner.sources.ledger import MARGIN
from planner.sources.odoo.api import Domain, Row, id_of, written
from planner.sources.odoo.company import ENDS, Company
from planner.sources.source import Bookmark, Extract, Pushed, frame_of

CONFIRMED = ("purchase", "done")
COLUMNS = "po sku location supplier order_date due_date receipt_date quantity status"
OF_AN_ORDER = (
    "name state origin partner_id picking_type_id dest_address_id date_approve create_date"
)
OF_A_MOVE = "purchase_line_id product_id product_uom product_uom_qty state date"


class Purchases:
    def __init__(self, company: Company, pushed: Sequence[Pushed]) -> None:
        self._company, self._api = company, company.api
        self._by_id = {(each.remote_id, each.remote_name): each for each in pushed}
        self._by_token = {each.token: each for each in pushed}
        self._unit = self._api.fields_among("purchase.order.line", "product_uom_id product_uom")[0]
        receipts = self._api.rows("stock.picking.type", company.its_own, "warehouse_id")
        codes = {each["id"]: each["code"] for each in company.warehouses}
        self._warehouses = {each["id"]: codes.get(id_of(each["warehouse_id"])) for each in receipts}
        self.found: list[Pushed] = []

    def read(self, before: Bookmark | None) -> tuple[Extract, Bookmark]:
        """All orders, or else those that were open or have changed since."""
        api, own = self._api, self._company.its_own
        wanted = self._due(before) if before else None

        def among(field: str) -> Domain:
            return [*own, [field, "!=", False] if wanted is None else [field, "in", wanted]]

        orders = api.by_id("purchase.order", among("id"), OF_AN_ORDER)
        lines, moves = defaultdict(list), defaultdict(list)
        fields = f"order_id product_id product_qty date_planned {self._unit}"
        for line in api.rows("purchase.order.line", among("order_id"), fields):
            lines[id_of(line["order_id"])].append(line)
        fields = " ".join([OF_A_MOVE, *ENDS, self._company.moved])
        for move in api.rows("stock.move", among("purchase_line_id.order_id"), fields):
            moves[id_of(move["purchase_line_id"])].append(move)

        rows, still_open = [], []
        for order in orders.values():
            its_rows = list(self._rows(order, lines[order["id"]], moves))
            rows += its_rows
            if any(not row.keys() & {"receipt_date", "status"} for row in its_rows):
                still_open.append(order["id"])
        size = api.count("purchase.order.line", [*own, ["state", "in", [*CONFIRMED, "cancel"]]])
        bookmark = {"read_at": api.now.isoformat(), "open": still_open}
        return Extract("orders", frame_of(rows, COLUMNS), size=size), bookmark

    def receipts_so_far(self) -> int:
        done = [["purchase_line_id", "!=", False], ["state", "=", "done"]]
        return self._api.count("stock.move", [*self._company.its_own, *done])

    def _due(self, before: Bookmark) -> list[int]:
        since = written(datetime.fromisoformat(before["read_at"]) - MARGIN)
        paths = ("write_date", "order_line.write_date", "order_line.move_ids.write_date")
        changed = [*self._company.its_own, "|", "|", *([path, ">=", since] for path in paths)]
        return sorted({*before["open"], *self._api.by_id("purchase.order", changed, "name")})

    def _rows(self, order: Row, lines: list[Row], moves: dict[int, list[Row]]) -> Iterator[Row]:
        """A draft counts only if it was pushed from here. Any other may be a mere enquiry."""
        company, ours, state = self._company, self._as_pushed(order), order["state"]
        was_placed = state in CONFIRMED or (state == "cancel" and order["date_approve"])
        if not (ours or was_placed):
            return
        heading: Row = {
            "po": ours.po if ours else order["name"],
            "supplier": company.suppliers[id_of(order["partner_id"])],
        }
        ordered_on = self._api.day(order["date_approve"] or order["create_date"])
        for line in lines:
            due = self._api.day(line["date_planned"]) if line["date_planned"] else None
            parts = [part for move in moves[line["id"]] if (part := self._part(move))]
            for part in [*parts, *self._rest(order, line, parts)]:
                # A receipt can be dated back to before its order was confirmed.
                placed = min(ordered_on, part.get("receipt_date", ordered_on))
                yield heading | {"order_date": placed, "due_date": due} | part

    def _part(self, move: Row) -> Row | None:
        """A receipt, a return to the supplier, or what is still expected."""
        company = self._company
        product = company.products.get(id_of(move["product_id"]))
        start, end = (company.places.get(id_of(move[name])) for name in ENDS)
        # A subcontractor's shelf is a location of the company's, but outside its warehouses.
        depths = [0 if place is None else 1 + place.in_warehouse for place in (start, end)]
        comes_in, is_done = depths[1] > depths[0], move["state"] == "done"
        place = end if comes_in else start
        is_expected = comes_in and move["state"] != "cancel"
        if not (product and place and depths[0] != depths[1] and (is_done or is_expected)):
            return None
        given = move[company.moved if is_done else "product_uom_qty"]
        units = round(given * company.size_of(move["product_uom"], product), 9)
        part = {"sku": product["sku"], "location": place.location}
        part["quantity"] = units if comes_in else -units
        part["receipt_date" if is_done else "due_date"] = self._api.day(move["date"])
        return part if units else None

    def _rest(self, order: Row, line: Row, parts: list[Row]) -> Iterator[Row]:
        """What no move stands for is still to come in a draft, and else will never come."""
        product = self._company.products.get(id_of(line["product_id"]))
        warehouse = self._warehouses.get(id_of(order["picking_type_id"]))
        if not (product and warehouse) or order["dest_address_id"]:
            return
        ordered = line["product_qty"] * self._company.size_of(line[self._unit], product)
        moved = sum(max(part["quantity"], 0) for part in parts if part["sku"] == product["sku"])
        if (rest := round(ordered - moved, 6)) > 0:
            has_ended = order["state"] in (*CONFIRMED, "cancel")
            row = {"sku": product["sku"], "location": warehouse, "quantity": rest}
            yield row | ({"status": "cancelled"} if has_ended else {})

    def _as_pushed(self, order: Row) -> Pushed | None:
        if known := self._by_id.get((order["id"], order["name"])):
            return known
        tokens = re.findall(r"planner (\w+)", order["origin"] or "")
        known = next(filter(None, map(self._by_token.get, tokens)), None)
        if known and not known.remote_id:
            self.found.append(known._replace(remote_id=order["id"], remote_name=order["name"]))
        return known
