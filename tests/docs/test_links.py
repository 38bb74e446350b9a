"""The manual holds together, and leans on nothing outside the repository."""

import re

import pytest

from tests.docs.pages import PAGES
from tests.driver import ROOT

BY_PATH = {page.path: page for page in PAGES}


def targets_of(page):
    """Each link within the repository, as a path and an anchor."""
    local = (link.partition("#") for link in page.links() if not link.startswith("https://"))
    return [
        ((page.path.parent / path).resolve() if path else page.path, at) for path, _, at in local
    ]


@pytest.mark.parametrize("page", PAGES, ids=repr)
def test_a_link_leads_to_a_file_and_a_heading_that_exist(page):
    targets = targets_of(page)
    assert [path for path, _ in targets if not (path.is_relative_to(ROOT) and path.exists())] == []
    assert [at for path, at in targets if at and at not in BY_PATH[path].anchors()] == []


def test_the_readme_or_the_guides_first_page_leads_to_every_page():
    lists = BY_PATH[ROOT / "README.md"], BY_PATH[ROOT / "docs/guide/README.md"]
    assert set(BY_PATH) <= {path for page in lists for path, _ in targets_of(page)}


@pytest.mark.parametrize("page", PAGES, ids=repr)
def test_a_source_file_that_a_page_names_is_in_the_repository(page):
    files = [
        str(path) for top in ("planner", "scripts", "tests") for path in ROOT.glob(f"{top}/**/*")
    ]
    codes = (span.content for span in page.spans("code_inline"))
    named = [code for code in codes if re.fullmatch(r"[\w/]+\.(py|toml|sql)", code)]
    known = [*files, *map(str, ROOT.iterdir())]
    assert [name for name in named if not any(path.endswith(f"/{name}") for path in known)] == []
    assert "../shared" not in page.text


def test_a_page_that_the_code_names_exists():
    sources = [*ROOT.glob("planner/**/*.py"), *ROOT.glob("planner/**/*.html")]
    text = "".join(source.read_text(encoding="utf-8") for source in sources)
    named = set(re.findall(r"docs/[\w/]+\.md", text))
    assert named
    assert named <= {page.name for page in PAGES}
