"""A purchase order as one file that a browser can print."""

from importlib import resources

from planner.purchasing.document import Document
from planner.web.visit import templates


def as_html(document: Document) -> bytes:
    folder = resources.files("planner.web") / "static"
    styles = "".join((folder / f"{name}.css").read_text("utf-8") for name in ("page", "tables"))
    return (
        templates.get_template("order_file.html").render(document=document, styles=styles).encode()
    )
