"""One module for each page, with the forms that it sends."""

from planner.web.pages import (
    account,
    budget,
    calculator,
    checks,
    data,
    excess,
    glossary,
    item,
    items,
    join,
    journal,
    order,
    orders,
    outlook,
    people,
    policies,
    replanning,
    scorecard,
    sign_in,
    sources,
    stored,
    suppliers,
    today,
    transfers,
    upload,
)

ROUTERS = (
    *(page.open_router for page in (sign_in, join)),
    *(page.router for page in (account, people)),
    *(page.router for page in (sign_in, today, checks, items, item, suppliers, policies)),
    *(page.router for page in (orders, order, transfers, budget, excess, outlook, scorecard)),
    *(
        page.router
        for page in (data, replanning, journal, sources, stored, upload, calculator, glossary)
    ),
)
