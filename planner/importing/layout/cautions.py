"""Columns that are not read, although they may change what a row means."""

from collections.abc import Iterator

from planner.importing.formats.sheet import Cells, listed
from planner.importing.layout.names import plain, plain_names

_UNITS = (
    "uom, unit, unit of measure, unit of measure code, order unit, purchase unit, sales unit, "
    "conversion factor, uom conversion factor, quantity per unit of measure",
    "quantities are taken to be in the unit that stock is counted in",
)
_PRICES = (
    (
        "discount, disc, discount percent, line discount, discount amount, discount 2, rebate",
        "it is not taken off the cost. If it is a percentage that should be, pass --column "
        '"discount_percent=..."',
    ),
    (
        "price unit, price per, per, numerator, denominator, packing unit",
        'it does not change a cost. --column "price_per=..." names what a cost is for',
    ),
    ("vat, tax, tax rate, price includes vat", "costs are taken as they are written"),
)
_MEANINGS = {
    "demand": (
        _UNITS,
        (
            "returned, returns, returned quantity, quantity returned, refunded quantity, "
            "quantity refunded, cancelled quantity, quantity cancelled, quantity canceled",
            "those units are not subtracted. Import a column of net quantities if there is one",
        ),
        ("drop ship, dropship, drop shipment", "what a supplier sent directly counts as demand"),
    ),
    "stock": (
        _UNITS,
        (
            "damaged, damaged quantity, blocked, quarantine, quarantined, expired, on hold, "
            "unavailable, unsellable, in inspection, quality inspection",
            'those units count if on_hand holds them. --column "reserved=..." takes them off',
        ),
        ("expiry, expiry date, expiration date, best before", "stock counts however old it is"),
        (
            "available, available quantity, quantity available, free stock",
            "what is available is worked out as on_hand less reserved",
        ),
    ),
    "orders": (
        _UNITS,
        (
            "returned quantity, quantity returned",
            "give a return as a line with a negative quantity",
        ),
        ("drop ship, dropship, drop shipment", "what goes straight to a customer is on order too"),
    ),
    "events": (
        (
            "uplift, lift, increase, discount, percent, percentage",
            "only a column named factor sizes an event. Half as much again is 1.5",
        ),
    ),
    "offers": _PRICES,
    "rates": (
        (
            "inverse rate, inverse company rate, indirect quotation",
            "rate must be what one unit of the currency is worth in your own, not the reverse",
        ),
    ),
    "skus": (
        *_PRICES,
        (
            "conversion factor, uom conversion factor",
            "it is read only beside replaced_by. The units in a purchase unit are pack_size",
        ),
        (
            "reorder point, reorder level, min level, minimum stock, safety stock, max level, "
            "maximum stock",
            "levels are settings, which `planner import policies` reads",
        ),
    ),
}


def cautions_on(ignored: Cells, kind: str) -> Iterator[str]:
    for names, meaning in _MEANINGS.get(kind, ()):
        if titles := [title for title in ignored if plain(title) in plain_names(names)]:
            yield f"Mind {listed(titles)}: {meaning}."
