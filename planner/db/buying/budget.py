"""What cutting a buy list needs beside its lines."""

from typing import Any

import numpy as np
import sqlalchemy as sa
from numpy.typing import NDArray

from planner.db.buying.quotes import quote
from planner.db.copying.packed import integer_array, read_columns
from planner.planning.arrays import Flags, Floats, Ints

FIGURES = "least_quantity step value daily_demand dispersion lead_time_days review_days batch"


def figures(connection: sa.Connection, run_id: int, item_ids: Ints) -> dict[str, NDArray[Any]]:
    kinds: dict[str, Any] = dict.fromkeys(FIGURES.split(), Floats) | {
        "promised": Floats,
        "has_breaks": Flags,
        "supplier_id": Ints,
    }
    return read_columns(
        connection, "budget_lines", kinds, run_id=run_id, item_ids=integer_array(item_ids)
    )


def unit_costs(
    connection: sa.Connection, run_id: int, item_ids: Ints, supplier_ids: Ints, quantities: Floats
) -> Floats:
    """For each item's row of quantities."""
    item_id, supplier_id = (np.repeat(ids, quantities.shape[1]) for ids in (item_ids, supplier_ids))
    found = quote(connection, run_id, item_id, supplier_id, quantities.ravel())
    return found.unit_cost.reshape(quantities.shape)
