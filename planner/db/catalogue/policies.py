"""Policies as they are stored: one row for each scope."""

from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from planner.db.catalogue.codes import CODE_TABLES
from planner.db.tables import locations, policy_settings, skus, suppliers
from planner.planning.settings.definitions import KEYS
from planner.planning.settings.scope import Scope

STRONGEST_FIRST = ("sku", "location", "supplier", "category", "abc")
code_key = sa.func.planner.code_key


def unknown_codes(connection: sa.Connection, scope: Scope) -> dict[str, str]:
    keys = {name: table.c.key for name, table in CODE_TABLES.items()}
    keys["category"] = skus.c.category_key
    return {
        name: code
        for name, code in scope.named().items()
        if name in keys
        and not connection.scalar(sa.select(sa.exists().where(keys[name] == code_key(code))))
    }


def settings_at(connection: sa.Connection, scope: Scope) -> dict[str, Any]:
    found = connection.execute(_listing().where(*_is(scope))).mappings().first()
    return {key: found[key] for key in KEYS if found[key] is not None} if found else {}


def store(connection: sa.Connection, scope: Scope, settings: Mapping[str, Any]) -> None:
    """Replace the scope's settings. Codes that are new are created."""
    if not settings:
        own = _listing().where(*_is(scope)).with_only_columns(policy_settings.c.id)
        connection.execute(policy_settings.delete().where(policy_settings.c.id.in_(own)))
        return
    values = dict.fromkeys(KEYS) | dict(settings)
    names = {
        "category": scope.category and scope.category.strip(),
        "abc": scope.abc and scope.abc.upper(),
    }
    for name, code in scope.named().items():
        if name in CODE_TABLES:
            create = getattr(sa.func.planner, f"{name}_id")
            names[f"{name}_id"] = connection.scalar(sa.select(create(code)))
    upsert = insert(policy_settings).values(names | values)
    connection.execute(upsert.on_conflict_do_update("one_row_for_each_scope", set_=values))


def every_policy(connection: sa.Connection, within: Scope) -> list[sa.RowMapping]:
    """Those whose scope has the codes that `within` names, from the weakest to the strongest."""
    named = [match for name, match in _matches(within).items() if name in within.named()]
    listing = _listing()
    order = [listing.selected_columns[name].nulls_first() for name in STRONGEST_FIRST]
    return list(connection.execute(listing.where(*named).order_by(*order)).mappings())


def _listing() -> sa.Select[Any]:
    codes = [table.c[name] for name, table in CODE_TABLES.items()]
    joined = policy_settings.outerjoin(skus, skus.c.id == policy_settings.c.sku_id)
    joined = joined.outerjoin(locations, locations.c.id == policy_settings.c.location_id)
    joined = joined.outerjoin(suppliers, suppliers.c.id == policy_settings.c.supplier_id)
    own = [policy_settings.c[name] for name in ("category", "abc", *KEYS)]
    return sa.select(*codes, *own).select_from(joined)


def _matches(scope: Scope) -> dict[str, sa.ColumnElement[bool]]:
    keys: dict[str, Any] = {name: table.c.key for name, table in CODE_TABLES.items()}
    keys |= {
        "category": policy_settings.c.category_key,
        "abc": sa.func.lower(policy_settings.c.abc),
    }
    return {
        name: key.is_(None) if code is None else key == code_key(code)
        for name, key in keys.items()
        for code in [getattr(scope, name)]
    }


def _is(scope: Scope) -> list[sa.ColumnElement[bool]]:
    return list(_matches(scope).values())


def keys_in_use(connection: sa.Connection) -> set[str]:
    """The settings that some policy gives."""
    uses = connection.execute(sa.select(*map(sa.func.count, policy_settings.c[KEYS]))).one()
    return {key for key, policies in zip(KEYS, uses, strict=True) if policies}
