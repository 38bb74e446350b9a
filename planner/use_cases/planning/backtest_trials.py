"""The ways to plan that a backtest replays."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from planner.db.catalogue.policies import keys_in_use, settings_at
from planner.db.database import Connection
from planner.db.upkeep.health import has_prices
from planner.planning.settings.definitions import DEFAULTS, needed_by
from planner.planning.settings.methods import FORMULAS
from planner.planning.settings.scope import Scope
from planner.presenting.rows import as_text
from planner.presenting.words import percent

Settings = Mapping[str, Any]

CURRENT = "current settings"
MEASURES = ("cycle", "fill_rate", "pooled_fill_rate")
LEVELS = (0.8, 0.9, 0.95, 0.98, 0.99)


@dataclass(frozen=True)
class Trials:
    """Each is keyed by the name of its row."""

    methods: dict[str, Settings]
    """Forced on every item."""
    policies: dict[str, Settings]
    """As `planner policy set` would set them, so that narrower policies still win."""
    stored: Settings
    """The policy for all items."""

    @property
    def current(self) -> Settings:
        return {**DEFAULTS, **self.stored}


def read_trials(connection: Connection) -> Trials:
    """Some methods mean nothing unless a policy gives their setting."""
    given, stored = keys_in_use(connection), settings_at(connection, Scope())
    current = DEFAULTS | stored
    methods: dict[str, Settings] = {CURRENT: {}, "calibrated": {"method": "calibrated"}}
    # A formula knows only one measure, so the trials need a method that knows them all.
    method = {"method": "auto"} if current["method"] in FORMULAS else {}
    policies: dict[str, Settings] = {
        f"{measure} at {percent(level)}": method
        | {"service_measure": measure, "service_level": level}
        for measure in MEASURES
        for level in sorted({*LEVELS, current["service_level"]})
    }
    if "stockout_cost" in given or has_prices(connection):
        methods["least_cost"] = {"method": "calibrated", "service_measure": "least_cost"}
        policies["least_cost as the measure"] = method | {"service_measure": "least_cost"}
    methods |= {name: {"method": name} for name in FORMULAS if given >= set(needed_by(name))}
    return Trials(methods, policies, stored)


def in_words(settings: Settings) -> str:
    """As `planner policy set` takes them."""
    return " ".join(f"{key}={as_text(value)}" for key, value in settings.items())
