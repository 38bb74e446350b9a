"""A business that follows the plan day by day, and sells just what is expected.

It keeps its own shelves, and asks the real planner each morning. Days count from the first.
"""

import random
from dataclasses import dataclass, field, replace

import numpy as np

from planner.planning.terms import WEEKDAYS
from tests.catalogues import AS_OF
from tests.planning.in_memory import TODAY, Event, Item, Order, Web, plan, planned_lines

HISTORY = 28
MONTHS = 18  # of own forecasts, which must outlast the last order
ROUTES = {"region": ("hub", 3), "north": ("region", 2), "south": ("hub", 1), "west": ("hub", 2)}


@dataclass
class Shelf:
    terms: Item
    rate: float = 0
    seasonal: list = ()
    """Its own forecast, for each 30 days."""
    on_hand: float = 0
    orders: list = field(default_factory=list)  # rows of the day placed, the day due and the units
    promised: dict = field(default_factory=dict)
    sales: list = field(default_factory=list)


@dataclass
class Business:
    shelves: dict
    web: Web
    order_days: dict  # for each supplier, the remainders of its days by 7
    closures: list
    events: list

    def planned(self):
        return {name: lines for name, lines in planned_lines(**self._records(0)).items() if lines}

    def followed(self, days):
        """Each item's orders, as rows of the day placed, the day due and the units."""
        placed = {name: [] for name in self.shelves}
        for day in range(days):
            for name, row in plan(**self._records(day)).items():
                if row["action"] in ("buy", "transfer") and (line := self._order(name, row, day)):
                    placed[name].append(line)
            self._receive(day)
            self._sell(day)
        return {name: lines for name, lines in placed.items() if lines}

    def _order(self, name, row, day):
        """The first list is taken as it stands. Later ones wait until the supplier takes orders."""
        shelf, (sku, place) = self.shelves[name], name.split("@")
        order_day = day + ((row["order_on"] - AS_OF).days if row["order_on"] else 0)
        supplier = row["supplier_id"]
        if day and (order_day > day or self._is_closed(supplier, day)):
            return None
        if any(placed >= day for placed, _, _ in shelf.orders):
            return None
        due, left = order_day, row["avg_lead_time_days"]
        while left > 0:
            left, due = left - (not self._is_closed(supplier, due)), due + 1
        if place in self.web.routes:
            self.shelves[f"{sku}@{self.web.routes[place][0]}"].on_hand -= row["order_quantity"]
        shelf.orders.append(line := (order_day, due, row["order_quantity"]))
        return line

    def _is_closed(self, supplier, day):
        return any(its == supplier and first <= day <= last for its, first, last in self.closures)

    def _receive(self, day):
        for shelf in self.shelves.values():
            shelf.on_hand += sum(units for _, due, units in shelf.orders if due == day)
            shelf.orders = [line for line in shelf.orders if line[1] > day]

    def _sell(self, day):
        for name, shelf in self.shelves.items():
            units = self._expected(name, day)
            shelf.sales.append(units)
            self._take(name, units)
        for name, shelf in self.shelves.items():
            for due in [due for due in shelf.promised if due <= day]:
                shelf.promised[due] = self._take(name, shelf.promised[due])
            shelf.promised = {due: units for due, units in shelf.promised.items() if units > 1e-9}

    def _expected(self, name, day):
        shelf, last_day = self.shelves[name], self.shelves[name].terms.last_day
        if last_day is not None and day > last_day:
            return 0
        if shelf.seasonal:
            return shelf.seasonal[day // 30] / 30
        now_on = (e for e in self.events if name.startswith(e.sku) and 0 <= day - e.first < e.days)
        return shelf.rate * np.prod([event.factor for event in now_on])

    def _take(self, name, units):
        """From its own shelf, and the rest from those of its parts. Return what is lacking."""
        shelf, (sku, place) = self.shelves[name], name.split("@")
        taken = min(units, max(shelf.on_hand, 0))
        shelf.on_hand -= taken
        parts = self.web.links_of(sku).items()
        lacking = [self._take(f"{part}@{place}", (units - taken) * n) / n for part, n in parts]
        return max(lacking, default=units - taken)

    def _records(self, day):
        items = {name: self._item(shelf, day) for name, shelf in self.shelves.items()}
        terms = [
            (supplier, " ".join(WEEKDAYS[(TODAY + each - day) % 7] for each in days), None)
            for supplier, days in self.order_days.items()
        ]
        return {
            **items,
            **vars(self.web),
            "terms": terms,
            "closures": [(its, first - day, last - day) for its, first, last in self.closures],
            "events": [replace(event, first=event.first - day) for event in self.events],
        }

    def _item(self, shelf, day):
        last_day = shelf.terms.last_day
        return replace(
            shelf.terms,
            sales=([shelf.rate] * HISTORY + shelf.sales)[-HISTORY:],
            stock={0: round(shelf.on_hand, 9)},
            orders=[Order(units, placed=1, due=day - due) for _, due, units in shelf.orders],
            forecast=[
                (30 * month - day, 30, units)
                for month, units in enumerate(shelf.seasonal)
                if 30 * month + 30 > day
            ],
            promised=[(due - day, units) for due, units in shelf.promised.items()],
            last_day=None if last_day is None else last_day - day,
        )


def draw(seed):
    rng = random.Random(seed)
    web, shelves = Web(routes=ROUTES), {}
    for number in range(12):
        shelves[f"LONE{number}x@shop"] = _selling(rng, _terms(rng, may_be_limited=True))
    for sku in ("SENTA", "SENTB", "SENTC"):
        terms = _terms(rng)
        shelves[f"{sku}@hub"] = Shelf(terms, on_hand=rng.choice([0, 300, 2000]))
        shelves[f"{sku}@region"] = Shelf(terms, on_hand=rng.choice([0, 200]))
        shelves |= {f"{sku}@{shop}": _selling(rng, terms) for shop in ("north", "south", "west")}

    web.kits.update(KIT={"BOLT": 2, "NUT": 3}, CRATE={"KIT": 2, "NUT": 1}, PAIR={"SENTA": 2})
    for sku in ("BOLT", "NUT", "KIT", "CRATE"):
        shelves[f"{sku}@shop"] = _selling(rng, _terms(rng), promises=sku in ("BOLT", "NUT"))
    shelves["PAIR@south"] = _selling(rng, Item(), promises=False)
    shelves["PAIR@hub"] = Shelf(Item())

    web.successors["OLD"] = "NEW", 2
    shelves["OLD@shop"] = _selling(rng, Item(), promises=False)
    shelves["NEW@shop"] = Shelf(_terms(rng), on_hand=rng.choice([0, 100]))
    fresh = replace(_terms(rng), shelf_life_days=20, offers=[], pack_size=6)
    shelves["FRESH@shop"] = _selling(rng, replace(fresh, min_order_quantity=np.nan))

    order_days = {2: rng.sample(range(7), 1), 3: rng.sample(range(7), 2)}
    closures = [
        (supplier, first, first + rng.choice([4, 20]))
        for supplier in (1, 3)
        for first in (rng.randrange(5, 40), rng.randrange(70, 300))
    ]
    steady = [name for name, shelf in shelves.items() if name[0] == "L" and not shelf.seasonal]
    events = [Event("sale", rng.randrange(200), 10, 3, name.split("@")[0]) for name in steady[:3]]
    return Business(shelves, web, order_days, closures, events)


def _terms(rng, may_be_limited=False):
    supplier, pack = rng.randint(1, 3), rng.choice([np.nan, 6, 25])
    minimum = rng.choice([np.nan, np.nan, 200])
    breaks = [(supplier, 2.0, np.nan, pack, minimum), (supplier, 1.6, np.nan, pack, 400)]
    method = rng.choice(
        [
            {"method": "days_of_demand", "safety_days": rng.choice([0, 3, 7])},
            {"method": "days_of_demand", "safety_days": 5, "order_cost": 20},
            {"method": "fixed", "safety_stock": 40},
        ]
    )
    ordering = {
        "lead_time_days": rng.choice([3, 10, 24.5]),
        "order_cover_days": rng.choice([9, 30]),
    }
    terms = Item(
        own=method | ordering,
        supplier_id=supplier,
        unit_cost=2,
        pack_size=pack,
        min_order_quantity=minimum,
        offers=rng.choice([[], breaks]),
    )
    if may_be_limited and rng.random() < 0.3:
        return replace(terms, last_day=rng.randrange(40, 200))
    return terms


def _selling(rng, terms, promises=True):
    rate, phase = rng.choice([2, 7, 12.5]), rng.random() * 12
    seasons = [
        round(30 * rate * (1 + 0.8 * np.sin((n + phase) * np.pi / 6))) for n in range(MONTHS)
    ]
    has_season = rng.random() < 0.6 or terms.last_day is not None
    is_promised = promises and rng.random() < 0.3
    return Shelf(
        terms,
        rate,
        seasons if has_season else (),
        on_hand=rng.choice([0, 60, 400]),
        promised={rng.randrange(45, 200): 1500} if is_promised else {},
    )
