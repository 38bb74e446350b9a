"""One module for each page, with the forms that it sends."""

from planner.web.pages import (
    calculator,
    checks,
    data,
    item,
    items,
    money,
    orders,
    policies,
    sign_in,
    stored,
    suppliers,
    today,
    transfers,
    upload,
)

ROUTERS = (
    sign_in.open_router,
    *(page.router for page in (sign_in, today, checks, items, item, suppliers, policies)),
    *(page.router for page in (orders, transfers, money, data, stored, upload, calculator)),
)
