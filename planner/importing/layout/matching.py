"""Match the titles of one row with the columns of a kind."""

from collections.abc import Mapping

from planner.errors import Refusal
from planner.importing.formats.sheet import BLANKS, Cells, listed
from planner.importing.kinds import Kind
from planner.importing.layout.names import names_for, plain
from planner.importing.layout.price_titles import price_title

Candidates = dict[str, list[int]]
"""For each column, the places that may hold it."""

STAND_INS = {"quantity": ("received_quantity", "open_quantity")}
"""A list of receipts, or of open lines, has no other quantity than that."""
ONLY_BESIDE = {
    "conversion_factor": "replaced_by",
    **dict.fromkeys(("discount_percent", "price_per", "price_uom"), "unit_cost"),
}
"""Without the other column, such a title means something else, or nothing."""


def candidates_in(row: Cells, kind: Kind, chosen: Mapping[str, str]) -> Candidates:
    """`chosen` gives the user's own title for a column. A blank one leaves the column out."""
    titles = [plain(cell) for cell in row]
    found = {name: _places_titled(chosen[name], row) for name in chosen}
    taken = {place for places in found.values() for place in places}
    for name in kind.columns:
        if name not in found:
            found[name] = places_named(titles, kind.name, name, taken)
    for name in (field.name for field in kind.fields if field.unit == "price"):
        if not found[name] and name not in chosen and any(found.values()):
            bare = [plain(price_title(cell).name) for cell in row]
            others = {place for places in found.values() for place in places}
            found[name] = places_named(bare, kind.name, name, others)
    for name in ONLY_BESIDE.keys() & found.keys() - chosen.keys():
        if not found[ONLY_BESIDE[name]] or _is_other_discount(name, titles, found):
            found[name] = []
    if "order_number" not in chosen and "order_number" in found:
        found["order_number"] = found["order_number"][:1]  # any of an order's numbers will do
    if "status" not in chosen:
        found["status"] = []  # there may be several, and they have a module of their own
    for name in STAND_INS.keys() & found.keys() - chosen.keys():
        for other in STAND_INS[name]:
            if not found[name] and found.get(other):
                found[name], found[other] = found[other], []
    return {name: found[name] for name in kind.columns}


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


def _is_other_discount(name: str, plain_titles: Cells, found: Candidates) -> bool:
    """A net price has had its discount, and a bare one beside a selling price may be a buyer's."""
    if name != "discount_percent":
        return False
    is_net = any(plain_titles[at].startswith("net") for at in found["unit_cost"])
    is_bare = all(plain_titles[at] in ("discount", "disc", "discountrate") for at in found[name])
    return is_net or (is_bare and bool(found.get("unit_price")))


def _places_titled(title: str, row: Cells) -> list[int]:
    """Those with exactly this title, else those that differ only in case or spacing."""
    if not title.strip():
        return []
    exact = [place for place, cell in enumerate(row) if cell.strip(BLANKS) == title.strip()]
    return exact or [at for at, cell in enumerate(row) if plain(cell) == plain(title) != ""]
