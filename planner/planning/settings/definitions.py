"""The settings that steer a plan: the range, default and words of each."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, get_args

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator, model_validator

from planner.calendars.countries import check_country
from planner.errors import Refusal
from planner.planning.arrays import Columns, Flags, Floats, Texts, texts
from planner.planning.settings.methods import FORMULAS, METHODS
from planner.planning.settings.scope import Scope

if TYPE_CHECKING:
    Method = str
else:
    Method = Literal[METHODS]
Measure = Literal["cycle", "fill_rate", "pooled_fill_rate", "least_cost"]
Seasons = Literal["auto", "off"]
LocationStock = Literal["auto", "usable", "unusable"]
Share = Annotated[float, Field(gt=0, lt=1)]
Days = Annotated[float, Field(ge=0, le=3650)]
Span = Annotated[int, Field(ge=1, le=3650)]
Amount = Annotated[float, Field(ge=0, le=1e12)]


@dataclass(frozen=True)
class About:
    label: str
    hint: str
    default: Any = None
    only_global: bool = False


GROUPS = {  # as the forms show them
    "Service": {
        "method": About("Method", "auto learns from history once it can.", "auto"),
        "service_level": About("Service level", "Such as 0.95 or 95%.", 0.95),
        "service_measure": About("Service measure", "Of waits, of units, or by cost.", "cycle"),
        "stockout_cost": About("Cost of a lost sale", "For one unit. Else it is the margin."),
        "lead_time_days": About("Lead time, days", "Overrides quotes and receipts."),
        "review_days": About("Review, days", "Between chances to order.", 0),
    },
    "Order size": {
        "order_cover_days": About("Order cover, days", "Of demand in one order.", 30),
        "order_cost": About("Cost of an order", "Sizes orders economically instead."),
        "holding_rate": About("Holding rate", "Share of unit cost, a year.", 0.25),
        "max_level": About("Maximum level", "Order up to this."),
        "rounding": About("Rounding", "The step of levels; 0.1 suits kilograms.", 1),
        "excess_days": About("Excess beyond, days", "Of demand that may be in stock.", 180),
    },
    "Rules of thumb": {
        "safety_days": About("Safety days", "For the method days_of_demand.", 7),
        "safety_stock": About("Safety stock", "For fixed. Under auto, a floor."),
        "min_level": About("Minimum level", "For min_max. Under auto, a floor."),
    },
    "History": {
        "window_days": About("Window, days", "Behind the demand statistics.", 90),
        "history_days": About("History, days", "For receipts, classes and forecasts.", 365),
        "seasons": About("Seasons", "auto learns them from over a year of sales.", "auto"),
        "country": About("Country", "Such as US, for holidays that move.", only_global=True),
        "max_overdue_days": About("Longest overdue, days", "Later orders no longer count.", 90),
    },
    "Stock": {
        "location_stock": About("A location's stock", "auto leaves out rejects and scrap.", "auto"),
    },
}
ABOUT = {key: about for group in GROUPS.values() for key, about in group.items()}
CHOICES: dict[str, tuple[str, ...]] = {
    "method": METHODS,
    "service_measure": get_args(Measure),
    "seasons": get_args(Seasons),
    "location_stock": get_args(LocationStock),
}
WORDS = (*CHOICES, "country")  # the other settings are numbers


class Settings(BaseModel):
    """The fields that are set at one scope. None inherits."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    method: Method | None = None
    service_level: Share | None = None
    service_measure: Measure | None = None
    window_days: Span | None = None
    history_days: Span | None = None
    lead_time_days: Days | None = None
    review_days: Days | None = None
    safety_days: Days | None = None
    safety_stock: Amount | None = None
    min_level: Amount | None = None
    max_level: Amount | None = None
    order_cover_days: Days | None = None
    order_cost: Amount | None = None
    max_overdue_days: Annotated[int, Field(ge=0, le=36_500)] | None = None
    holding_rate: Annotated[float, Field(ge=0, le=10)] | None = None
    rounding: Annotated[float, Field(ge=1e-6, le=1e12)] | None = None
    seasons: Seasons | None = None
    stockout_cost: Amount | None = None
    excess_days: Days | None = None
    country: str | None = None
    location_stock: LocationStock | None = None

    @field_validator(*CHOICES, mode="before")
    @classmethod
    def _any_case(cls, given: Any) -> Any:
        return given.strip().lower() if isinstance(given, str) else given

    @field_validator("country")
    @classmethod
    def _in_capitals(cls, given: str | None) -> str | None:
        return given and given.strip().upper()

    @field_validator("service_level", "holding_rate", mode="before")
    @classmethod
    def _percent(cls, given: Any) -> Any:
        if isinstance(given, str) and given.endswith("%"):
            return f"{given[:-1].strip()}e-2"
        return given

    @model_validator(mode="after")
    def _levels_are_in_order(self) -> Self:
        if self.max_level is not None and self.max_level < (self.min_level or 0):
            raise ValueError(f"max_level {self.max_level:g} is below min_level {self.min_level:g}")
        return self

    def given(self) -> dict[str, Any]:
        return self.model_dump(exclude_none=True)


KEYS = tuple(Settings.model_fields)
DEFAULTS = Settings(**{key: about.default for key, about in ABOUT.items()}).given()


def needed_by(method: str) -> list[str]:
    """The settings that have no default, and that the method cannot do without."""
    arguments = FORMULAS[method].arguments if method in FORMULAS else []
    return [key for key in arguments if key in KEYS and key not in DEFAULTS]


def check_settings(given: Mapping[str, Any], scope: Scope | None = None) -> Settings:
    """The settings, or a refusal whose first line is the cause and whose second is the remedy."""
    if unknown := [key for key in given if key not in KEYS]:
        raise Refusal(f'"{unknown[0]}" is not a setting.\nChoose from {", ".join(KEYS)}.')
    settings = _in_range(given)
    for key in settings.given():
        if ABOUT[key].only_global and scope and scope.named():
            raise Refusal(
                f"{key} holds for all items, and cannot be set for {scope}.\nSet it with no scope."
            )
    if settings.country is not None:
        check_country(settings.country)
    return settings


def _in_range(given: Mapping[str, Any]) -> Settings:
    try:
        return Settings(**given)
    except ValidationError as error:
        fault = error.errors()[0]
    if not fault["loc"]:
        raise Refusal(f"{fault['ctx']['error']}.\nRaise max_level, or lower min_level.")
    key = str(fault["loc"][0])
    rule = fault["msg"].replace("Input", "it", 1)
    example = ", such as 0.95 or 95%" if key == "service_level" else ""
    raise Refusal(f'{key} cannot be "{given[key]}": {rule}.\nGive it a valid value{example}.')


@dataclass(frozen=True)
class ItemSettings(Columns):
    """The value that each item has. NaN where a setting without a default is not given."""

    method: Texts
    service_level: Floats
    service_measure: Texts
    window_days: Floats
    history_days: Floats
    lead_time_days: Floats
    review_days: Floats
    safety_days: Floats
    safety_stock: Floats
    min_level: Floats
    max_level: Floats
    order_cover_days: Floats
    order_cost: Floats
    max_overdue_days: Floats
    holding_rate: Floats
    rounding: Floats
    seasons: Texts
    stockout_cost: Floats
    excess_days: Floats
    country: Texts
    location_stock: Texts

    @classmethod
    def alike(cls, items: int, given: Mapping[str, Any]) -> Self:
        """The same settings for every item: those given, else the defaults."""
        values: dict[str, Any] = dict.fromkeys(KEYS, np.nan) | DEFAULTS | dict(given)
        columns: dict[str, Any] = {
            key: texts(items, value) if key in WORDS else np.full(items, value, np.float64)
            for key, value in values.items()
        }
        return cls(**columns)

    def changed(self, rows: Flags, given: Mapping[str, Any]) -> Self:
        columns = {key: np.where(rows, value, getattr(self, key)) for key, value in given.items()}
        return replace(self, **columns)


def with_origins(stored: Mapping[str, Any] | None) -> dict[str, tuple[Any, str]]:
    """The value and the scope of each setting, from those that a plan's row has stored."""
    origins = {key: (value, "default") for key, value in DEFAULTS.items()} | dict(stored or {})
    return {key: origins[key] for key in KEYS if key in origins}


def values_in(stored: Mapping[str, Any] | None) -> dict[str, Any]:
    return {key: value for key, (value, _) in with_origins(stored).items()}
