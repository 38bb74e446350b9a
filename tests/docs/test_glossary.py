"""One text is both the docs' glossary and the site's."""

import re

from planner.web.pages.glossary import terms
from tests.driver import ROOT
from tests.web.client import text_of
from tests.web.conftest import web

__all__ = ["web"]

TEXT = (ROOT / "docs/glossary.md").read_text(encoding="utf-8")


def test_the_site_shows_every_term_of_the_docs_under_an_anchor(web):
    page = web.viewer.get("/glossary").raise_for_status()
    _, _, entries = TEXT.partition("## ")
    assert " ".join(entries.replace("## ", "").split()) in text_of(page)
    assert '<div id="order-up-to-level"><dt>Order-up-to level</dt>' in page.text


def test_terms_are_in_order_and_have_no_markup_that_the_site_would_show_raw():
    names = [term.name.lower() for term in terms()]
    assert names == sorted(set(names))
    assert [term for term in terms() if re.search(r"[`*_#\[|]", term.name + term.meaning)] == []


def test_the_pages_link_only_to_terms_that_exist():
    sources = [*ROOT.glob("planner/**/*.py"), *ROOT.glob("planner/**/*.html")]
    text = "".join(source.read_text(encoding="utf-8") for source in sources)
    assert set(re.findall(r"/glossary#([a-z-]+)", text)) <= {term.anchor for term in terms()}
