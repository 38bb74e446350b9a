"""Small random businesses in which every feature meets every other."""

import random
from dataclasses import dataclass, replace

import numpy as np

from planner.planning.periods import DAY, WEEK
from tests.planning.in_memory import Event, Item, Order, Web, plan, planned

SKUS = "ABCDEFG"
PLACES = ("hub", "region", "north", "south", "apart")
ROUTES = {"region": ("hub", 3), "north": ("region", 2), "south": ("hub", 1)}
DAYS = 84


@dataclass(frozen=True)
class Business:
    items: dict
    """By SKU@location."""
    web: Web
    events: list
    closures: list
    settings: dict

    def plan(self):
        more = {"events": self.events, "closures": self.closures}
        return plan(**self.items, **vars(self.web), **more, **self.settings)

    def planned(self):
        more = {"events": self.events, "closures": self.closures}
        return planned(**self.items, **vars(self.web), **more, **self.settings)

    def with_dates(self, seed):
        """Customer orders, lots that expire, shelf lives, a last day and a launch."""
        rng, items = random.Random(seed), {}
        perishing, ending = rng.sample(SKUS, 2)
        for name, item in self.items.items():
            sku, stock = name.split("@")[0], item.stock[1]
            items[name] = replace(
                item,
                promised=[(rng.choice([-3, 2, 12, 40]), rng.choice([5, 400]))]
                * (rng.random() < 0.2),
                lots=[(rng.choice([-2, 4, 90]), stock - stock // 2)] * (rng.random() < 0.2),
                shelf_life_days=20 if sku == perishing else np.nan,
                last_day=35 if sku == ending else None,
            )
        model = rng.choice(SKUS)
        items |= {f"NEW@{place}": Item(like=(model, 0.5), unit_cost=2) for place in PLACES}
        return replace(self, items=items)

    def paths_from(self, name):
        """For one unit of an item's demand, the units of each item that it comes to."""
        sku, place = name.split("@")
        steps = {f"{other}@{place}": units for other, units in self.web.links_of(sku).items()}
        if not steps and place in self.web.routes:
            steps = {f"{sku}@{self.web.routes[place][0]}": 1}
        found = {name: 1}
        for step, units in steps.items():
            for target, weight in self.paths_from(step).items():
                found[target] = found.get(target, 0) + units * weight
        return found

    def renamed(self, old, new):
        """The SKU's settings and links move to a successor. Its records stay under the old code."""
        items = dict(self.items)
        for name, item in self.items.items():
            if name.startswith(f"{old}@"):
                items[name.replace(old, new, 1)] = replace(
                    item, sales=(), stock={}, orders=(), forecast=()
                )
        kits = {new if kit == old else kit: parts for kit, parts in self.web.kits.items()}
        web = replace(self.web, kits=kits, successors=self.web.successors | {old: (new, 1)})
        return replace(self, items=items, web=web)


def draw(seed, successors=True, weekly=True, **settings):
    rng = random.Random(seed)
    web, items = _web(rng, successors), {}
    for sku in SKUS:
        terms = _terms(rng)
        for place in PLACES:
            items[f"{sku}@{place}"] = Item(**_records(rng, weekly), **terms)
    methods = ["days_of_demand", "normal_lead_time", "calibrated"]
    settings = {"method": rng.choice(methods), "review_days": rng.choice([0, 7])} | settings
    closures = [(1, first, first + rng.choice([3, 20])) for first in rng.sample(range(30), 2)]
    return Business(
        items, web, [_event(rng, n) for n in range(rng.randrange(8))], closures, settings
    )


def _web(rng, successors):
    web = Web(routes=ROUTES)
    for place, sku in enumerate(SKUS[:-2]):
        later, lot = SKUS[place + 1 :], rng.random()
        if lot < 0.25 and successors:
            web.successors[sku] = rng.choice(later), rng.choice([1, 1, 2, 0.5])
        elif lot < 0.65:
            web.kits[sku] = {part: rng.randint(1, 3) for part in rng.sample(later, 2)}
    return web


def _terms(rng):
    pack, minimum = rng.choice([np.nan, 6]), rng.choice([np.nan, 50])
    offers = [(1, 2.0, 10, pack, minimum), (1, 1.8, 10, pack, 600), (2, 1.9, 20, 25, 200)]
    return {
        "unit_cost": 2,
        "pack_size": pack,
        "min_order_quantity": minimum,
        "supplier_id": rng.choice([0, 1]),
        "offers": rng.choice([[], offers]),
    }


def _records(rng, weekly):
    period = rng.choice([DAY] * 9 + [WEEK if weekly else DAY])
    sales = [rng.randint(1, 9) * period for _ in range(DAYS // period)]
    return {
        "period": period,
        "sales": sales if rng.random() < 0.5 else (),
        "stock": {1: rng.choice([1, 4, 30, 200, 3000])},
        "orders": [Order(40, placed=3, due=-rng.choice([2, 50]))] * (rng.random() < 0.15),
        "forecast": [(rng.randrange(20), 7, rng.choice([0, 70]))] * (rng.random() < 0.1),
    }


def _event(rng, number):
    scope = {"sku": rng.choice([None, *SKUS]), "location": rng.choice([None, None, *PLACES])}
    days = rng.randrange(-30, 30), rng.randint(1, 14)
    return Event(f"event {number}", *days, rng.choice([0, 0.5, 3]), **scope)
