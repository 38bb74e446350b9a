"""One module for each page, with the forms that it sends."""

from planner.web.pages import (
    budget,
    calculator,
    checks,
    data,
    excess,
    glossary,
    item,
    items,
    journal,
    order,
    orders,
    outlook,
    policies,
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
    sign_in.open_router,
    *(page.router for page in (sign_in, today, checks, items, item, suppliers, policies)),
    *(page.router for page in (orders, order, transfers, budget, excess, outlook, scorecard)),
    *(page.router for page in (data, journal, sources, stored, upload, calculator, glossary)),
)
