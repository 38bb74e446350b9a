"""Places for rejects, scrap or quarantine. What lies there cannot serve a sale."""

import re
from dataclasses import replace

import numpy as np

from planner.planning.arrays import NEVER, Flags, texts
from planner.planning.inputs import NO_CHANGE, Inputs, Items
from planner.planning.problems import Problems
from planner.planning.settings.inheritance import inherit

# "Returns", "QC" and "Hold" are not here: what lies in such places is often sold again.
_NAMES = (
    r"reject(?:s|ed|ions?)?|scrap(?:s|ped)?|quarantined?|damage[ds]?|defect(?:s|ives?)?|faulty"
    r"|waste|wastage|spoil(?:ed|age)|expired|blocked|uns(?:ell|ale?)able|unusable|write ?offs?"
    r"|non ?conform\w*|mrb|q[ac] hold|quality hold"
    r"|ausschuss\w*|sperr(?:lager|bestand)|schrott\w*|quarant(?:äne\w*|aene\w*|aine|ena)|rebuts?"
    r"|cuarentena|rechaz(?:os?|ados?)|chatarra|scart[io]|afkeur|quarentena|sucata|refugo"
    r"|virtual locations|^partners? (?:locations )?(?:customers|vendors)"  # Odoo's counterparts
)


def is_named_unusable(place: str) -> bool:
    """
    >>> [*map(is_named_unusable, ["WH/Scrap", "RejectedGoods", "Scrapbook Shop", "Returns"])]
    [True, True, False, False]
    """
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", place).lower())
    return bool(re.search(rf"\b(?:{_NAMES})\b", " ".join(words)))


def with_stock_set_aside(inputs: Inputs) -> Inputs:
    """Fill in `set_aside`, by the setting `location_stock` or else by the location's name."""
    items = inputs.items
    _, first, place = np.unique(items.location_id, return_index=True, return_inverse=True)
    unusable: Flags = np.array([*map(is_named_unusable, items.location[first])], bool)[place]
    if inputs.policies["location_stock"].count():
        said = inherit(items, texts(len(items), ""), inputs.policies, NO_CHANGE)[0].location_stock
        unusable = np.where(said == "auto", unusable, said == "unusable")
    unusable &= items.last_demand == NEVER
    held = np.where(unusable, np.nan_to_num(items.counted), np.nan)
    return replace(inputs, items=replace(items, set_aside=held))


def warn_of_stock_set_aside(items: Items, problems: Problems) -> None:
    """On each item that would have had that stock."""
    guests = np.flatnonzero((items.set_aside > 0) & (items.planned_as != items.item_id))
    found = Problems()
    found.add(
        "unusable_stock",
        np.ones(len(guests), bool),
        "the {} at {} are left out as unusable: if they can be sold, set location_stock to usable "
        "for that location",
        items.set_aside[guests],
        items.location[guests],
    )
    problems.add_from(found, items.row_of(items.planned_as[guests]))
