"""Match the titles of one row with the columns of a kind."""

import re
from collections.abc import Mapping

from planner.errors import Refusal
from planner.importing.formats.sheet import BLANKS, Cells, listed
from planner.importing.kinds import Field, Kind
from planner.importing.layout.meanings import has_word, known
from planner.importing.layout.names import names_for, plain
from planner.importing.layout.price_titles import price_title
from planner.importing.layout.systems import System, system_of

Candidates = dict[str, list[int]]
"""For each column, the places that may hold it."""

STAND_INS = {"quantity": ("received_quantity", "open_quantity")}
"""A list of receipts, or of open lines, has no other quantity than that."""
ONLY_BESIDE = {
    "conversion_factor": "replaced_by",
    **dict.fromkeys(("discount_percent", "price_per", "price_uom"), "unit_cost"),
}
"""Without the other column, such a title means something else, or nothing."""
ANY_WILL_DO = (
    *("order_number", "line_number", "lot", "version", "is_default"),
    *("purchasable", "stocked", "product_type"),
    *("customer", "payment_days", "shelf_life_days"),
)
"""Where several columns fit one of these, the first is read, and nobody is asked."""
MAY_BE_ANY_CODE = ("reference", "code")
IN_UTC = re.compile(r"(?i)(?<![a-z])(?:utc|gmt)\W*$|(?-i:(?<=[a-z])(?:Utc|UTC))$")


def candidates_in(row: Cells, kind: Kind, chosen: Mapping[str, str]) -> Candidates:
    """`chosen` gives the user's own title for a column. A blank one leaves the column out."""
    system = system_of(row, kind.name)
    bare = system.bare(row)
    titles = [plain(cell) for cell in bare]
    found = {name: _places_titled(chosen[name], row) for name in chosen}
    taken = _add_systems_own(system, row, found)
    guessed = [field for field in kind.fields if field.name not in found]
    found |= {field.name: places_named(titles, kind.name, field.name, taken) for field in guessed}
    if "status" not in chosen:
        found["status"] = []  # there may be several, and they have a module of their own
    for name in (field.name for field in guessed if not found[field.name]):
        _take_over(name, system.places_of(system.otherwise.get(name, ""), row, taken)[:1], found)
    for field in guessed if any(found.values()) else ():
        others = taken | _taken(found)
        found[field.name] = _second_look(field, kind, bare, found[field.name], others)
    found |= {each.name: [] for each in guessed if _means_something_else(each.name, titles, found)}
    for name in STAND_INS.keys() & found.keys() - chosen.keys():
        for other in STAND_INS[name]:
            if not found[name] and found.get(other):
                # What is open of a customer's order is not to be taken for what was ordered.
                stays = found[other] if kind.name == "customer_orders" else []
                found[name], found[other] = found[other], stays
    return {name: found[name] for name in kind.columns}


def _taken(found: Candidates) -> set[int]:
    return {place for places in found.values() for place in places}


def _add_systems_own(system: System, row: Cells, found: Candidates) -> set[int]:
    """Return the places that are spoken for. A second due date must not pass for a receipt's."""
    taken = _taken(found)
    for name, names in system.columns.items():
        if own := system.places_of(names, row, taken):
            found.setdefault(name, own[:1])
            taken |= set(own)
    return taken


def _take_over(name: str, places: list[int], found: Candidates) -> None:
    """What NetSuite calls Name is the SKU or the supplier, and so nothing else."""
    if places:
        found |= {other: [at for at in own if at not in places] for other, own in found.items()}
        found[name] = places


def _second_look(
    field: Field, kind: Kind, titles: Cells, places: list[int], taken: set[int]
) -> list[int]:
    """Settle rivals where that is safe, and look within the titles for a column that is lacking."""
    name = field.name
    if name in ANY_WILL_DO:
        return places[:1]
    if name == "sku" and places and all(plain(titles[at]) in MAY_BE_ANY_CODE for at in places):
        return _by_words(name, titles, taken) or places
    if name == "sku" and (own := [at for at in places if plain(titles[at]) == "sku"]):
        return own
    if places:
        return places
    if field.unit == "price":
        bare = [plain(price_title(title).name) for title in titles]
        return places_named(bare, kind.name, name, taken)
    if field.type == "date":
        bare = [plain(IN_UTC.sub("", title)) for title in titles]
        return places_named(bare, kind.name, name, taken)
    # A SKU that is only a scope must not be guessed at.
    return _by_words(name, titles, taken) if field.required or name != "sku" else []


def _by_words(column: str, titles: Cells, taken: set[int]) -> list[int]:
    if not (rule := known("by_words").get(column)):
        return []
    return [
        place
        for place, title in enumerate(titles)
        if place not in taken
        and all(has_word(title, words) for words in rule["with"])
        and not has_word(title, rule["without"])
    ]


def places_named(plain_titles: Cells, kind: str, column: str, taken: set[int]) -> list[int]:
    for names in names_for(kind, column):
        if at := [
            at for at, title in enumerate(plain_titles) if title in names and at not in taken
        ]:
            return at
    return []


def check_one_each(file_name: str, titles: Cells, candidates: Candidates) -> None:
    for name, places in candidates.items():
        rivals = [titles[place] for place in places]
        if len(rivals) > 1:
            choice = f'Say which it is, as in --column "{name}={rivals[0]}".'
            raise Refusal(
                f"{file_name}: each of the columns {listed(rivals)} could be {name}. "
                "Nothing was imported.\n"
                + (choice if len(set(rivals)) > 1 else "Rename or remove all but one.")
            )
    for one, other in (("due_date", "receipt_date"), ("order_date", "quantity")):
        if candidates.get(one) and candidates[one] == candidates.get(other):
            title = titles[candidates[one][0]]
            raise Refusal(
                f'{file_name}: the column "{title}" could be {one} or {other}. '
                "Nothing was imported.\n"
                f'Pass --column "{one}={title}" or --column "{other}={title}".'
            )


def _means_something_else(name: str, plain_titles: Cells, found: Candidates) -> bool:
    if name in ONLY_BESIDE and not found[ONLY_BESIDE[name]]:
        return True
    if name == "output_quantity":  # "Quantity per" is for one kit, however many are made at once
        return any(re.search("per(?!batch)", plain_titles[at]) for at in found["quantity"])
    return name == "discount_percent" and _is_other_discount(name, plain_titles, found)


def _is_other_discount(name: str, plain_titles: Cells, found: Candidates) -> bool:
    """A net price has had its discount, and a bare one beside a selling price may be a buyer's."""
    is_net = any(plain_titles[at].startswith("net") for at in found["unit_cost"])
    is_bare = all(plain_titles[at] in ("discount", "disc", "discountrate") for at in found[name])
    return is_net or (is_bare and bool(found.get("unit_price")))


def _places_titled(title: str, row: Cells) -> list[int]:
    """Those with exactly this title, else those that differ only in case or spacing."""
    if not title.strip():
        return []
    exact = [place for place, cell in enumerate(row) if cell.strip(BLANKS) == title.strip()]
    return exact or [at for at, cell in enumerate(row) if plain(cell) == plain(title) != ""]
