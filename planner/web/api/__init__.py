"""Version 1 of the HTTP API. Its names are a promise: add to them, and never change one."""

from planner.web.api import (
    alerts,
    backtest,
    batches,
    checks,
    excess,
    lists,
    orders,
    plan,
    policies,
    preferences,
    runs,
    transfers,
)

ROUTERS = [
    each.router
    for each in (
        plan,
        excess,
        alerts,
        checks,
        orders,
        transfers,
        runs,
        policies,
        backtest,
        preferences,
        batches,
        lists,
    )
]
