"""The user's own systems. Each answers with rows, and knows nothing of how those are stored.

`source.py` is the whole interface. To add a system, write a `Source` and name it below.
"""

from collections.abc import Callable
from importlib import import_module

from planner.config import Config
from planner.sources.source import Definition, Source

BY_SCHEME = {"odoo": "odoo.Odoo", "shopify": "shopify.Shopify"}
FOR_ANY_OTHER_SCHEME = "sql.SqlDatabase"


def source_for(definition: Definition, config: Config) -> Source:
    """It refuses a definition that cannot work, but does not connect yet."""
    return _class_of(definition)(definition, config)


def takes_orders(definition: Definition) -> bool:
    return hasattr(_class_of(definition), "push")


def _class_of(definition: Definition) -> Callable[[Definition, Config], Source]:
    module, name = BY_SCHEME.get(definition.address.system, FOR_ANY_OTHER_SCHEME).split(".")
    found: Callable[[Definition, Config], Source] = getattr(
        import_module(f"{__name__}.{module}"), name
    )
    return found
