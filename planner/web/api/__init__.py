"""Version 1 of the HTTP API. Its names are a promise: add to them, and never change one."""

from planner.web.api import (
    alerts,
    backtest,
    batches,
    buy_list,
    checks,
    excess,
    journal,
    lists,
    order_work,
    orders,
    outlook,
    people,
    plan,
    policies,
    preferences,
    replans,
    runs,
    scorecard,
    sources,
    transfers,
)

ROUTERS = [
    each.router
    for each in (
        plan,
        excess,
        outlook,
        scorecard,
        alerts,
        checks,
        buy_list,
        orders,
        order_work,
        transfers,
        runs,
        replans,
        policies,
        backtest,
        preferences,
        batches,
        lists,
        journal,
        sources,
        people,
    )
]
