"""The settings that steer a plan, and the scopes at which they can be given."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator, model_validator

from planner.errors import Refusal

Method = Literal[
    "auto",
    "calibrated",
    "days_of_demand",
    "min_max",
    "max_average",
    "normal",
    "normal_lead_time",
    "fixed",
]
Measure = Literal["cycle", "fill_rate", "pooled_fill_rate"]
Days = Annotated[float, Field(ge=0, le=3650)]
Span = Annotated[int, Field(ge=1, le=3650)]
Amount = Annotated[float, Field(ge=0, le=1e12)]


class Settings(BaseModel):
    """The fields that are set at one scope. None inherits."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    method: Method | None = None
    service_level: Annotated[float, Field(gt=0, lt=1)] | None = None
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

    @field_validator("method", "service_measure", mode="before")
    @classmethod
    def _any_case(cls, given: Any) -> Any:
        return given.strip().lower() if isinstance(given, str) else given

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
DEFAULTS = Settings(
    method="auto",
    service_level=0.95,
    service_measure="cycle",
    window_days=90,
    history_days=365,
    review_days=0,
    safety_days=7,
    order_cover_days=30,
    max_overdue_days=90,
    holding_rate=0.25,
    rounding=1,
)


def check_settings(given: Mapping[str, Any]) -> Settings:
    """The settings, or a refusal whose first line is the cause and whose second is the remedy."""
    if unknown := [key for key in given if key not in KEYS]:
        raise Refusal(f'"{unknown[0]}" is not a setting.\nChoose from {", ".join(KEYS)}.')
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
class Scope:
    """The items that a policy is for. With nothing named, all of them."""

    sku: str | None = None
    location: str | None = None
    category: str | None = None
    supplier: str | None = None
    abc: str | None = None

    def __post_init__(self) -> None:
        named = self.named()
        if len(named) > 1 and set(named) != {"sku", "location"}:
            raise Refusal(
                f"A policy cannot be for {' and '.join(named)} at once.\n"
                "Name one of them. Only sku and location combine."
            )
        if blank := [name for name, code in named.items() if not code.strip()]:
            raise Refusal(f"The {blank[0]} is blank.\nName one, or leave it out to mean all items.")
        if self.abc is not None and self.abc.upper() not in ("A", "B", "C"):
            raise Refusal(f'abc cannot be "{self.abc}".\nChoose A, B or C.')

    def named(self) -> dict[str, str]:
        return {name: code for name, code in vars(self).items() if code is not None}

    def __str__(self) -> str:
        return " at ".join(f"{name} {code}" for name, code in self.named().items()) or "global"
