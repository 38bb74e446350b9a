"""Random lives of orders, beside a model that has only a few numbers for each line."""

import random
from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal

import pytest

from planner.config import Config
from planner.purchasing.document import Document
from planner.purchasing.reading import Which
from planner.use_cases.ordering.show_orders import purchase_order
from tests.alerts.shop import day

CONFIG = Config(timezone="UTC")
COSTS = {"A": 1, "B": 2.5, "C": 0.125}
COUNTED, FIRST_DAY, STEPS = 7, -60, 45


@dataclass
class Line:
    placed: int
    wanted: float
    """What the supplier is asked for."""
    cancelled: float = 0
    receipts: list = field(default_factory=list)
    """The day and the quantity of each, the oldest first."""
    filed: int = 0
    """How many of those a file has had."""

    @property
    def received(self):
        return sum(quantity for _, quantity in self.receipts)

    @property
    def open(self):
        return max(self.wanted - self.received, 0)


class Play:
    """Each step does one thing to both the planner and the model, if the model allows it."""

    def __init__(self, shop, seed):
        self.shop, self.planner, self.rng = shop, shop.planner, random.Random(seed)
        self.lines, self.today, self.planned_on = {}, FIRST_DAY, FIRST_DAY
        self.unplanned = set()  # the SKUs that a file has changed since they were last planned
        # So that there is always an alert to order by, and no order is forgotten.
        self.planner(
            "policy", "set", "min_level=100000", "max_level=200000", "max_overdue_days=999"
        )
        for sku, cost in COSTS.items():
            shop.describe(sku, "Acme", unit_cost=cost)
        shop.stock(dict.fromkeys(COSTS, COUNTED), on=day(FIRST_DAY - 1))
        self.run()

    def some(self, condition):
        found = [(key, line) for key, line in self.lines.items() if condition(line)]
        return self.rng.choice(found) if found else ((None, None), None)

    def quantity(self):
        return self.rng.choice([0.5, 3, 10, 25, 40])

    def order(self, verb, po, sku, *flags):
        self.planner("order", verb, po, *flags)
        self.unplanned.discard(sku)

    def run(self):
        self.shop.run(on=day(self.today))
        self.planned_on, self.unplanned = self.today, set()
        for sku, row in self.planner.plan().items():
            own = [line for (_, its), line in self.lines.items() if its == sku]
            assert row["on_hand"] == COUNTED + sum(line.received for line in own), sku
            assert row["on_order"] == sum(line.open for line in own), sku
        return True

    def record(self):
        po, sku, quantity = f"P{self.rng.randrange(3)}", self.rng.choice("ABC"), self.quantity()
        if (known := self.lines.get((po, sku))) and (known.wanted or known.receipts):
            return False
        self.shop.act("order", sku, "--po", po, "--quantity", quantity)
        self.lines[po, sku] = Line(self.planned_on, quantity)
        return True

    def receive(self):
        (po, sku), line = self.some(lambda line: line.open)
        if line:
            quantity = self.rng.choice([line.open, self.quantity(), line.open / 2])
            self.order(
                "receive",
                po,
                sku,
                f"--set={sku}={quantity}",
                f"--date={day(self.today)}",
                "--again",
            )
            line.receipts.append((self.today, quantity))
        return bool(line)

    def take_back(self):
        (po, sku), line = self.some(lambda line: len(line.receipts) > line.filed)
        if line:
            self.order("receive", po, sku, "--undo", "--sku", sku)
            line.receipts.pop()
        return bool(line)

    def change(self):
        (po, sku), line = self.some(lambda line: True)
        if not line or (wanted := line.received + self.quantity()) == line.wanted:
            return False
        due = day(self.today + self.rng.randrange(9))
        self.order("change", po, sku, f"--set={sku}={wanted}", f"--due={due}", "--sku", sku)
        line.cancelled = max(line.cancelled - max(wanted - max(line.wanted, line.received), 0), 0)
        line.wanted = wanted
        return True

    def cancel(self):
        (po, sku), line = self.some(lambda line: line.open)
        if line:
            self.order("cancel", po, sku, "--sku", sku)
            line.cancelled, line.wanted = line.cancelled + line.open, line.received
        return bool(line)

    def reopen(self):
        (po, sku), line = self.some(lambda line: line.cancelled)
        if line:
            self.order("cancel", po, sku, "--undo", "--sku", sku)
            line.cancelled, line.wanted = 0, line.wanted + line.cancelled
        return bool(line)

    def import_a_line(self):
        """The user's own system has the line's quantity, but may lag behind with its receipts."""
        (po, sku), line = self.some(lambda line: line.wanted)
        if not line:
            return False
        line.filed = self.rng.randint(line.filed, len(line.receipts))
        known = line.receipts[: line.filed]
        came, start = sum(quantity for _, quantity in known), (po, sku, day(line.placed))
        header = "po,sku,order_date,receipt_date,quantity"
        if self.rng.random() < 0.5:
            rows = [(*start, day(on), quantity) for on, quantity in known]
            rows += [(*start, "", line.wanted - came)] if came < line.wanted else []
            line.wanted = max(line.wanted, came)
        else:
            header += ",received_quantity"
            last = day(known[-1][0]) if known and self.rng.random() < 0.5 else ""
            rows = [(*start, last, line.wanted, came)]
        self.planner.load("orders", header, rows)
        line.cancelled = 0
        self.unplanned.add(sku)
        return True

    def import_an_order(self):
        po, sku, quantity = f"F{len(self.lines)}", self.rng.choice("ABC"), self.quantity()
        self.planner.load(
            "orders", "po,sku,order_date,quantity", [(po, sku, day(self.today), quantity)]
        )
        self.lines[po, sku] = Line(self.today, quantity)
        self.unplanned.add(sku)
        return True

    def check(self, database):
        viewed = {(row["po"], row["sku"]): row for row in self.planner.sql("TABLE order_lines")}
        figures = "ordered_quantity", "cancelled_quantity", "received_quantity", "open_quantity"
        assert {key: [row[name] for name in figures] for key, row in viewed.items()} == {
            key: [line.wanted + line.cancelled, line.cancelled, line.received, line.open]
            for key, line in self.lines.items()
        }
        for po in {po for po, _ in self.lines}:
            document = Document(purchase_order(database, CONFIG, Which(po)))
            own = [
                row for row in viewed.values() if row["po"] == po and row["state"] != "cancelled"
            ]
            assert on_paper(document) == {row["sku"]: by_the_view(row) for row in own}
        for sku in COSTS.keys() - self.unplanned:
            own = [line for (_, its), line in self.lines.items() if its == sku]
            position = COUNTED + sum(line.received + line.open for line in own)
            assert self.shop.alert(sku)["inventory_position"] == position, sku


def on_paper(document):
    fields = [heading.field for heading in document.headings]
    rows = [dict(zip(fields, document.cells(line), strict=True)) for line in document.order.lines]
    return {
        row["sku"]: [
            *(float(row.get(name, 0)) for name in ("quantity", "received", "unit_cost")),
            row["cost"],
        ]
        for row in rows
    }


def by_the_view(row):
    quantity = row["ordered_quantity"] - row["cancelled_quantity"]
    cost = (Decimal(quantity) * Decimal(row["unit_cost"])).quantize(
        Decimal("0.01"), "ROUND_HALF_UP"
    )
    return [quantity, row["received_quantity"], row["unit_cost"], str(cost)]


@pytest.mark.parametrize("seed", range(4))
def test_no_unit_is_lost_or_counted_twice_and_the_document_equals_the_view(shop, database, seed):
    play, done = Play(shop, seed), Counter()
    weights = {"record": 3, "receive": 5, "take_back": 2, "change": 2, "cancel": 2, "reopen": 1}
    weights |= {"import_a_line": 5, "import_an_order": 1, "run": 1}
    while done.total() < STEPS:
        [step] = play.rng.choices(list(weights), list(weights.values()))
        if getattr(play, step)():
            done[step] += 1
            play.today += play.rng.randrange(2)
            play.check(database)
    play.run()
    assert len(done) >= 7, done
