"""Alerts for a program that walks through all of them."""

from collections.abc import Sequence

import sqlalchemy as sa

from planner.alerts import listing
from planner.alerts.listing import view
from planner.db.database import Database
from planner.rows import Rows


def alerts_after(
    database: Database,
    alert_id: int,
    limit: int,
    states: Sequence[str],
    kind: str | None,
    **codes: str | None,
) -> Rows:
    """In order of id, so that acting on one page cannot shift an alert out of the next."""
    with database.snapshot() as connection:
        query = sa.select(view).where(
            view.c.id > alert_id,
            view.c.state.in_(states),
            view.c.kind == kind if kind else sa.true(),
            *(
                view.c[name] == code
                for name, code in listing.known_codes(connection, **codes).items()
            ),
        )
        return listing.read(connection, query.order_by(view.c.id).limit(limit))
