"""The buyer's guide stays short and plain."""

import re

from tests.docs.pages import PAGES
from tests.driver import ROOT

GUIDE = [page for page in PAGES if page.name.startswith("docs/guide/")]
WORDS_A_MINUTE = 200
MOST_WORDS_IN_A_SENTENCE = 30


def passages(page):
    """The text of each paragraph, heading and cell, without the addresses of its links."""
    texts = [token.content for token in page.tokens if token.type in ("inline", "fence")]
    return [re.sub(r"\]\([^)]*\)", "", text) for text in texts]


def test_the_guide_and_the_glossary_together_take_twenty_minutes_to_read():
    needed = [*GUIDE, *(page for page in PAGES if page.name == "docs/glossary.md")]
    words = sum(len(passage.split()) for page in needed for passage in passages(page))
    assert 0 < words <= 20 * WORDS_A_MINUTE


def test_no_sentence_of_the_guide_is_long():
    texts = [passage for page in GUIDE for passage in passages(page)]
    sentences = [sentence for text in texts for sentence in re.split(r"[.:]\**\s", text)]
    assert [each for each in sentences if len(each.split()) > MOST_WORDS_IN_A_SENTENCE] == []


def test_the_guide_names_only_buttons_that_the_pages_have():
    templates = ROOT.glob("planner/web/templates/**/*.html")
    shown = "".join(template.read_text(encoding="utf-8") for template in templates).lower()
    shown = shown.replace("{{ source.noun }}", "order")
    text = " ".join(" ".join(page.text.split()) for page in GUIDE)
    pressed = re.findall(r"(?:[Pp]ress|[Oo]pen|into|with) \*\*(.+?)\*\*", text)
    assert len(pressed) > 10
    assert [label for label in pressed if label.lower() not in shown] == []
