"""Each item's settings, inherited field by field from the scopes that it belongs to."""

import json
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from planner.planning.arrays import Flags, Ints, Texts
from planner.planning.inputs import Change, Items
from planner.planning.settings.definitions import KEYS, ItemSettings

SCOPES = {  # the later one wins
    "global": (),
    "ABC class": ("abc",),
    "category": ("category_key",),
    "supplier": ("supplier_id",),
    "location": ("location_id",),
    "SKU": ("sku_id",),
    "SKU at location": ("sku_id", "location_id"),
}
SCOPE_COLUMNS = ("abc", "category_key", "supplier_id", "location_id", "sku_id")


@dataclass(frozen=True)
class Origins:
    """Where each item's settings came from."""

    record: pl.Series  # as JSON, those that are set: {key: [value, scope]}
    ranks: Mapping[str, Ints]

    def rank(self, key: str) -> Ints:
        """The place in SCOPES, from 1, of the scope that set it. 0 where none did."""
        return self.ranks[key] if key in self.ranks else np.zeros(len(self.record), np.int64)

    def is_global(self, key: str) -> Flags:
        """Whether the setting is that for all items, or the default."""
        return self.rank(key) <= 1

    def is_of_location(self, key: str) -> Flags:
        ranks = [rank for rank, names in enumerate(SCOPES.values(), 1) if "location_id" in names]
        return np.isin(self.rank(key), ranks)


def inherit(
    items: Items, abc: Texts, policies: pl.DataFrame, change: Change
) -> tuple[ItemSettings, Origins]:
    settings = ItemSettings.alike(len(items), {})
    belongs_to = pl.DataFrame(
        {
            "abc": abc.tolist(),
            "category_key": items.category_key.tolist(),
            "supplier_id": items.supplier_id,
            "location_id": items.location_id,
            "sku_id": items.sku_id,
        },
        schema={name: policies.schema[name] for name in SCOPE_COLUMNS},
    )
    records: dict[str, pl.Series] = {}
    ranks: dict[str, Ints] = {}
    changed = change.applies_to(items.item_id)
    named = policies.select(pl.col(SCOPE_COLUMNS).is_not_null()).to_numpy()
    for rank, (scope, columns) in enumerate(SCOPES.items(), 1):
        at_scope = (named == np.isin(SCOPE_COLUMNS, columns)).all(axis=1)
        if not at_scope.any():
            continue
        rows = policies.filter(at_scope)
        if columns:
            given = belongs_to.join(rows, on=columns, how="left", maintain_order="left")
        else:
            given = rows[np.zeros(len(items), dtype=np.int64)]
        if len(columns) == 2 and change.replaces_own_policy:
            given = given.select(pl.when(~changed).then(pl.all()))
        for key in KEYS:
            if (is_set := given[key].is_not_null()).any():
                getattr(settings, key)[is_set.to_numpy()] = given[key].drop_nulls().to_numpy()
                ranks[key] = np.where(is_set, rank, ranks.get(key, 0))
                record = _record(given[key], scope)
                records[key] = record.fill_null(records[key]) if key in records else record
    settings = settings.changed(changed, change.settings)
    ranks |= {key: np.where(changed, len(SCOPES), ranks.get(key, 0)) for key in change.settings}
    if not records:
        return settings, Origins(pl.repeat(None, len(items), dtype=pl.String, eager=True), ranks)
    listed = pl.concat_str(list(records), separator=",", ignore_nulls=True)
    return settings, Origins(pl.DataFrame(records).select("{" + listed + "}").to_series(), ranks)


def _record(values: pl.Series, scope: str) -> pl.Series:
    quote = '"' if values.dtype == pl.String else ""
    return f'"{values.name}":[{quote}' + values.cast(pl.String) + f"{quote},{json.dumps(scope)}]"
