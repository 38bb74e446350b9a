"""Random tables of every kind, which change between syncs."""

import random
import shlex

import pytest

from planner.importing.kinds import KINDS
from tests.journal.test_random_files import random_file
from tests.sources.business import on_hand, open_orders, sold, stored


def fill_at_random(erp, rng):
    """Return the arguments that read the tables. Stock has no date."""
    arguments = []
    for kind in KINDS:
        header, rows, flags = random_file(rng, kind)
        columns = [name for name in header.split(",") if (kind, name) != ("stock", "date")]
        erp.sql(f"DROP TABLE IF EXISTS t_{kind}", f"CREATE TABLE t_{kind} ({header})")
        erp.add(f"t_{kind}", rows)
        kept = [flag for flag in flags if not flag.startswith(("--source", "--replace"))]
        arguments += [f"--query={kind}=SELECT {', '.join(columns)} FROM t_{kind}"]
        arguments += [f"--flags={kind}={shlex.join(kept)}"]
    return arguments


def followed(planner):
    """What must be as the source has it, whatever it had before."""
    stock = {item: units for item, units in on_hand(planner).items() if units}
    kits = planner.sql(
        "SELECT k.sku, c.sku AS part, quantity FROM kits "
        "JOIN skus k ON k.id = kit_id JOIN skus c ON c.id = component_id ORDER BY 1, 2"
    )
    offers = {
        tuple(row.values())
        for row in planner.sql("SELECT sku, supplier, unit_cost FROM supplier_offers")
    }
    return sold(planner), stock, open_orders(planner), kits, offers


@pytest.mark.parametrize("seed", range(2))
def test_later_syncs_end_where_one_first_sync_does_and_can_all_be_undone(
    erp, planner, new_planner, seed
):
    rng, states = random.Random(seed), []
    erp.connect(planner)
    while len(states) < 3:
        arguments, before = fill_at_random(erp, rng), stored(planner)
        planner("source", "change", "erp", *arguments)
        if planner.attempt("sync", "--accept").code:
            assert stored(planner) == before
        else:
            states.append(before)
    with new_planner() as fresh:
        fresh("source", "add", "erp", erp.url, *arguments)
        fresh("sync", "--run")
        assert followed(planner) == followed(fresh)
    while states:
        planner("undo")
        assert stored(planner) == states.pop()
