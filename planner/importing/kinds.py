"""The kinds of file, and what each of their columns may hold."""

from dataclasses import dataclass
from typing import Literal

from planner.errors import Refusal
from planner.planning.settings.definitions import KEYS, WORDS

LARGEST = 1e12
SMALLEST = 1e-6


@dataclass(frozen=True)
class Field:
    """A column. The bounds are those of the table, met here so that a message can name the line."""

    name: str
    type: Literal["code", "reference", "text", "number", "date", "yes_no", "weekdays"]
    required: bool = False
    low: float = 0
    high: float = LARGEST
    unit: Literal["money", "price", "share", "percent", "days"] | None = None
    """Money is in the company's currency. A price is in the one that its row or cell names."""
    may_be_open: bool = False
    """For a date: whether one such as 9999-12-31 stands for none."""
    is_last_day: bool = False
    """For a date: whether it may be a month, for its last day, or a word such as "never"."""
    may_be_blank: bool = False
    """For a required column: whether it is left to the store to say which rows need it."""
    in_template: bool = True
    """False for what other systems' reports have, and nobody needs to type."""


@dataclass(frozen=True)
class Kind:
    name: str
    title: str
    fields: tuple[Field, ...]
    is_list: bool = False
    """Whether its rows are kept as they are given, to be listed and removed."""

    @property
    def columns(self) -> list[str]:
        return [field.name for field in self.fields]

    @property
    def figure(self) -> str | None:
        """The column that says how many units a row is about."""
        needed = (field.name for field in self.fields if field.required and field.type == "number")
        return next(needed, None)


def _setting(key: str) -> Field:
    """Only read here. `check_settings` judges the value."""
    if key in WORDS:
        return Field(key, "text")
    if key in ("service_level", "holding_rate"):
        return Field(key, "number", unit="share")
    return Field(key, "number", unit="money" if key.endswith("_cost") else None)


SKU = Field("sku", "code", required=True)
SKU_COLUMNS = ("sku", "kit", "component", "replaced_by", "planned_like")
LOCATION = Field("location", "code")
SUPPLIER = Field("supplier", "code")
CATEGORY = Field("category", "code")
DATE = Field("date", "date", required=True)
DATES = Field("start_date", "date", required=True), Field("end_date", "date", required=True)
QUANTITY = Field("quantity", "number", required=True, low=-LARGEST)
STATUS = Field("status", "text", in_template=False)
TERMS_OF_SALE = (
    Field("unit_cost", "number", unit="price"),
    Field("lead_time_days", "number", high=3650),
    Field("pack_size", "number", low=SMALLEST),
    Field("min_order_quantity", "number"),
)
NAMED_SUPPLIER = Field("supplier", "code", required=True)
CURRENCY = Field("currency", "code")
TERMS_OF_A_PRICE = (
    CURRENCY,
    Field("discount_percent", "number", high=100, unit="percent"),
    Field("price_per", "code"),
    Field("price_uom", "code", in_template=False),
    Field("stock_unit", "code", in_template=False),
)
TYPE = Field("type", "text", in_template=False)

_KINDS = (
    Kind(
        "skus",
        "SKUs",
        (
            SKU,
            Field("name", "text"),
            CATEGORY,
            SUPPLIER,
            *TERMS_OF_SALE,
            Field("active", "yes_no"),
            Field("active_from", "date"),
            Field("purchase_unit", "code"),
            Field("replaced_by", "code"),
            Field("unit_price", "number", unit="money"),
            Field("conversion_factor", "number"),
            *TERMS_OF_A_PRICE,
            Field("shelf_life_days", "number", low=1, high=36500, unit="days"),
            Field("active_until", "date", is_last_day=True),
            Field("planned_like", "code"),
            Field("like_factor", "number", low=SMALLEST),
            Field("unit", "code", in_template=False),
            TYPE,
            STATUS,
            Field("purchasable", "yes_no", in_template=False),
            Field("stocked", "yes_no", in_template=False),
            Field("product_type", "text", in_template=False),
        ),
    ),
    Kind(
        "kits",
        "Kits",
        (
            Field("kit", "code", required=True),
            Field("component", "code", required=True),
            Field("quantity", "number", required=True, low=SMALLEST),
            Field("phantom", "yes_no"),
            TYPE,
            Field("output_quantity", "number", low=SMALLEST, in_template=False),
            Field("version", "text", in_template=False),
            Field("active", "yes_no", in_template=False),
            Field("is_default", "yes_no", in_template=False),
            Field("valid_from", "date", may_be_open=True, in_template=False),
            Field("valid_to", "date", may_be_open=True, in_template=False),
            STATUS,
        ),
        is_list=True,
    ),
    Kind(
        "locations",
        "Supplied locations",
        (
            Field("location", "code", required=True),
            Field("supplied_from", "code"),
            Field("transit_days", "number", high=3650),
        ),
        is_list=True,
    ),
    Kind(
        "rates",
        "Exchange rates",
        (
            Field("currency", "code", required=True),
            Field("rate", "number", required=True, low=1e-9, high=1e9),
            Field("per", "number", low=1, high=1e6, in_template=False),
            Field("to_currency", "code", in_template=False),
        ),
        is_list=True,
    ),
    Kind(
        "suppliers",
        "Suppliers' terms",
        (
            NAMED_SUPPLIER,
            Field("order_days", "weekdays"),
            Field("min_order_value", "number", unit="price"),
            Field("email", "code"),
            CURRENCY,
            Field("payment_days", "number", low=-3650, high=3650, unit="days"),
        ),
        is_list=True,
    ),
    Kind(
        "offers",
        "Suppliers' offers",
        (
            SKU,
            NAMED_SUPPLIER,
            Field("supplier_sku", "code"),
            *TERMS_OF_SALE,
            *TERMS_OF_A_PRICE,
            Field("unit", "code"),
            Field("unit_size", "number", in_template=False),
            Field("valid_from", "date", may_be_open=True),
            Field("valid_to", "date", may_be_open=True),
            Field("active", "yes_no"),
            STATUS,
        ),
        is_list=True,
    ),
    Kind("closures", "Suppliers' closures", (NAMED_SUPPLIER, *DATES), is_list=True),
    Kind(
        "demand",
        "Sales",
        (
            SKU,
            LOCATION,
            DATE,
            QUANTITY,
            Field("order_number", "reference", in_template=False),
            STATUS,
        ),
    ),
    Kind(
        "stock",
        "Stock on hand",
        (
            SKU,
            LOCATION,
            Field("date", "date"),
            Field("on_hand", "number", required=True, low=-LARGEST),
            Field("reserved", "number"),
            Field("incoming", "number"),
            Field("lot", "text"),
            Field("expiry_date", "date", is_last_day=True),
            STATUS,
        ),
    ),
    Kind("stockouts", "Stockout days", (SKU, LOCATION, DATE)),
    Kind("exclusions", "Days to leave out", (SKU, LOCATION, DATE, Field("reason", "text"))),
    Kind(
        "orders",
        "Purchase orders",
        (
            Field("po", "code", required=True),
            SKU,
            LOCATION,
            SUPPLIER,
            Field("order_date", "date", required=True),
            Field("due_date", "date"),
            Field("receipt_date", "date"),
            QUANTITY,
            Field("from_location", "code"),
            *(
                Field(f"{part}_quantity", "number", low=-LARGEST, in_template=False)
                for part in ("received", "open", "cancelled", "shipped")
            ),
            Field("shipped_date", "date", in_template=False),
            Field("unit", "code", in_template=False),
            STATUS,
            Field("accepted_quantity", "number", low=-LARGEST, in_template=False),
            Field("rejected_quantity", "number", low=-LARGEST, in_template=False),
            Field("line_number", "text", in_template=False),
            Field("lot", "text", in_template=False),
        ),
    ),
    Kind(
        "customer_orders",
        "Customer orders",
        (
            Field("order_number", "reference", required=True),
            SKU,
            LOCATION,
            Field("due_date", "date", required=True, may_be_blank=True),
            Field("quantity", "number", required=True),
            Field("customer", "text"),
            Field("status", "text"),
            *(
                Field(f"{part}_quantity", "number", low=-LARGEST, in_template=False)
                for part in ("open", "shipped", "cancelled")
            ),
        ),
        is_list=True,
    ),
    Kind(
        "events",
        "Promotions and other events",
        (
            Field("name", "code", required=True),
            Field("sku", "code"),
            CATEGORY,
            LOCATION,
            *DATES,
            Field("factor", "number", high=1000),
        ),
        is_list=True,
    ),
    Kind(
        "forecasts",
        "Your own forecasts",
        (SKU, LOCATION, DATE, Field("quantity", "number", required=True)),
        is_list=True,
    ),
    Kind(
        "policies",
        "Policies",
        (
            Field("sku", "code"),
            LOCATION,
            CATEGORY,
            SUPPLIER,
            Field("abc", "code"),
            *map(_setting, KEYS),
        ),
    ),
)
KINDS = {kind.name: kind for kind in _KINDS}
"""In the order in which the inbox imports them."""
LISTS = tuple(name for name, kind in KINDS.items() if kind.is_list)


def kind_called(name: str) -> Kind:
    if name not in KINDS:
        raise Refusal(f'"{name}" is not a kind of file.\nChoose from {", ".join(KINDS)}.')
    return KINDS[name]
