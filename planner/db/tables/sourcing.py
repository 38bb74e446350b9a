"""How suppliers sell."""

import sqlalchemy as sa
from sqlalchemy.schema import SchemaItem

from planner.db.tables.columns import (
    checked,
    code,
    currency,
    day,
    identity,
    metadata,
    number,
    positive,
    reference,
)

OFFER_KEY = ("sku_id", "supplier_id", "min_order_quantity")
FURTHER_KEY = ("unit_size", "valid_from", "valid_to", "active")


def _offer_columns() -> list[SchemaItem]:
    return [
        reference("sku_id", "skus", ondelete="CASCADE", nullable=False),
        reference("supplier_id", "suppliers", nullable=False),
        code("supplier_sku"),
        number("unit_cost"),
        number("lead_time_days", high="3650"),
        positive("pack_size"),
        number("min_order_quantity"),
        currency(),
        day("valid_from"),
        day("valid_to"),
        sa.Column("active", sa.Boolean, nullable=False, server_default=sa.true()),
        number("discount_percent", high="100"),
        code("unit"),  # of the price and the minimum
        positive("unit_size"),  # the stock units in one such
        positive("price_per"),  # the price is for so many such
        sa.CheckConstraint("valid_to >= valid_from", name="offer_ends_after_it_starts"),
        sa.CheckConstraint("unit IS NULL OR unit_size IS NOT NULL", name="unit_has_a_size"),
    ]


# Several rows of one SKU and supplier are price breaks. They are kept as the supplier quotes them,
# and the view offer_prices has them by the stock unit.
offers = sa.Table(
    "offers",
    metadata,
    identity(),
    *_offer_columns(),
    sa.Index("currencies_of_offers", "currency"),
    sa.Index(
        "offers_that_may_lapse",
        "sku_id",
        postgresql_where=sa.text("NOT active OR valid_from IS NOT NULL OR valid_to IS NOT NULL"),
    ),
    sa.UniqueConstraint(
        *OFFER_KEY, name="one_row_for_each_price", postgresql_nulls_not_distinct=True
    ),
)

# A child of `offers`, whose rows are read, changed and deleted through that. It is for those that
# need a longer key, since programs rely on the key of `offers` in ON CONFLICT.
further_offers = sa.Table(
    "further_offers",
    metadata,
    sa.Column(
        "id",
        sa.Integer,
        primary_key=True,
        autoincrement=False,
        server_default=sa.text("nextval('planner.offers_id_seq')"),
    ),
    *_offer_columns(),
    sa.Index("currencies_of_further_offers", "currency"),
    sa.UniqueConstraint(
        *OFFER_KEY,
        *FURTHER_KEY,
        name="one_row_for_each_further_price",
        postgresql_nulls_not_distinct=True,
    ),
)

supplier_terms = sa.Table(
    "supplier_terms",
    metadata,
    reference("supplier_id", "suppliers", primary_key=True),
    checked("order_days", sa.Text, "order_days || ' ' ~ '^((Mon|Tue|Wed|Thu|Fri|Sat|Sun) )+$'"),
    number("min_order_value"),
    code("email"),
    currency(),
    number("payment_days", low="-3650", high="3650"),  # after delivery
)

rates = sa.Table(
    "rates",
    metadata,
    currency(primary_key=True),
    number("rate", low="1e-9", high="1e9", nullable=False),
)

closures = sa.Table(
    "closures",
    metadata,
    reference("supplier_id", "suppliers", primary_key=True),
    day("start_date", primary_key=True),
    day("end_date", nullable=False),
    sa.CheckConstraint("end_date >= start_date", name="closure_ends_after_it_starts"),
)
