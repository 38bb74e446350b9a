"""The glossary. Its text is docs/glossary.md: a heading for each term, and plain words under it."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from fastapi import APIRouter, Response

from planner.web.guard import GuardedRoute
from planner.web.visit import TheVisit

router = APIRouter(route_class=GuardedRoute)


@dataclass(frozen=True)
class Term:
    name: str
    meaning: str

    @property
    def anchor(self) -> str:
        """The same as in the docs: "Reorder point" is at /glossary#reorder-point."""
        return self.name.lower().replace(" ", "-")


def glossary_file() -> Path:
    """Among the docs in a checkout, inside the package in a wheel."""
    web = Path(__file__).resolve().parents[1]
    in_wheel = web / "glossary.md"
    return in_wheel if in_wheel.exists() else web.parents[1] / "docs" / "glossary.md"


@cache
def terms() -> list[Term]:
    _introduction, *sections = glossary_file().read_text(encoding="utf-8").split("\n## ")
    headed = (section.split("\n", 1) for section in sections)
    return [Term(name, " ".join(text.split())) for name, text in headed]


@router.get("/glossary")
def glossary_page(visit: TheVisit) -> Response:
    return visit.page("glossary", terms=terms())
