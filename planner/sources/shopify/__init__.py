"""A Shopify shop: its variants, its stock at each location, and its orders."""

from datetime import timedelta
from pathlib import Path

from planner.config import Config
from planner.presenting.words import count
from planner.sources import renames
from planner.sources.ledger import read_sales
from planner.sources.shopify import queries
from planner.sources.shopify.api import Api, Node, api_at, number_of
from planner.sources.shopify.orders import Orders
from planner.sources.source import Answer, Definition, Extract, Request, frame_of
from planner.sources.spans import EVERY_DAY, Span
from planner.sources.web import check_key

WHOLE_DAYS_SHOWN = timedelta(58)  # of the last 60 times 24 hours, even if a sync passes midnight
ONLY_RECENT = (
    "Shopify shows this app only the last 60 days of orders. For more, give it the scope "
    "read_all_orders, or import the orders export."
)
SPOKEN_FOR = ("committed", "reserved", "damaged", "quality_control")


class Shopify:
    def __init__(self, definition: Definition, config: Config) -> None:
        self._address, self._config = definition.address, config
        definition.refuse_queries()
        check_key(self._address, "shopify://CLIENT_ID:SECRET@SHOP.myshopify.com")

    def check(self, folder: Path) -> list[str]:
        with api_at(self._address, self._config) as api:
            shop, sees_all = _shop(api)
            api.ask(queries.VARIANTS, first=1, search="id:>0")
            orders = count(Orders(api, {}).count(EVERY_DAY), "order")
        found = f'Shopify: "{shop["name"]}" counts in {shop["currencyCode"]}, and shows {orders}.'
        return [found] if sees_all else [found, ONLY_RECENT]

    def read(self, request: Request) -> Answer:
        with api_at(self._address, self._config) as api:
            shop, sees_all = _shop(api)
            variants = list(api.nodes(queries.VARIANTS, "", queries.POINTS_OF_A_VARIANT))
            codes = {number_of(each): _sku_of(each) for each in variants}
            planned = [each for each in variants if _sku_of(each)]
            stock = _stock(api, planned)

            before = request.bookmark
            is_alike = renames.are_as_marked(codes, before.get("variants"))
            known = before["sales"] if is_alike and before["sees_all"] == sees_all else None
            recent = Span(self._config.today() - WHOLE_DAYS_SHOWN, EVERY_DAY.last)
            visible = EVERY_DAY if sees_all else recent
            sales, mark = read_sales(Orders(api, codes), known, api.now, visible)

        notes = [] if sees_all else [ONLY_RECENT]
        if nameless := sum(not (each["sku"] or "").strip() for each in variants):
            notes.append(f"Left out, with their sales: {count(nameless, 'variant')} with no SKU.")
        skus = _skus(planned, with_prices=request.counts_in(shop["currencyCode"]))
        bookmark = {"variants": renames.mark_of(codes), "sees_all": sees_all, "sales": mark}
        return Answer([skus, sales, stock], bookmark, notes, shop["currencyCode"])


def _shop(api: Api) -> tuple[Node, bool]:
    """And whether the app may see old orders."""
    found = api.ask(queries.SHOP)
    scopes = found["currentAppInstallation"]["accessScopes"]
    return found["shop"], {"handle": "read_all_orders"} in scopes


def _sku_of(variant: Node) -> str:
    """Blank for a gift card, and for a bundle: an order has a line for each of its parts."""
    is_goods = not (variant["product"]["isGiftCard"] or variant["requiresComponents"])
    return (variant["sku"] or "").strip() if is_goods else ""


def _skus(variants: list[Node], *, with_prices: bool) -> Extract:
    """Of the listings that share a SKU, the first that is not archived describes it."""
    rows: dict[str, Node] = {}
    for variant in sorted(variants, key=lambda each: each["product"]["status"] == "ARCHIVED"):
        product, cost = variant["product"], variant["inventoryItem"]["unitCost"] or {}
        row = {
            "sku": _sku_of(variant),
            "name": variant["displayName"].removesuffix(" - Default Title"),
            "category": product["productType"],
            "supplier": product["vendor"],
            "unit_cost": float(cost.get("amount", 0)) or None,
            "currency": cost.get("currencyCode"),
            "unit_price": float(variant["price"]) or None,
            "active": product["status"] != "ARCHIVED",
        }
        rows.setdefault(row["sku"].casefold(), row)
    columns = "sku name category supplier unit_cost currency active"
    if with_prices:
        columns += " unit_price"
    return Extract("skus", frame_of(list(rows.values()), columns))


def _stock(api: Api, variants: list[Node]) -> Extract:
    """What is sold out has a zero. A SKU with no row is one whose stock is not tracked."""
    rows = []
    for variant in variants:
        item = variant["inventoryItem"]
        for level in api.all_of(item, queries.MORE_LEVELS) if item["tracked"] else ():
            units = {each["name"]: each["quantity"] for each in level["quantities"]}
            figures = {
                "on_hand": units["on_hand"],
                "reserved": sum(max(units[name], 0) for name in SPOKEN_FOR),
                "incoming": max(units["incoming"], 0),
            }
            rows.append({"sku": _sku_of(variant), "location": level["location"]["name"]} | figures)
    columns = "sku location on_hand reserved incoming"
    return Extract("stock", frame_of(rows, columns), options={"replace": False})
