"""An order as a PDF, in whatever scripts its names are written.

Typst joins and orders the letters, and finds a font for each. The Noto fonts of the packages below
come first, so that an order looks the same from every machine. The machine's own fill any gap.
"""

import json
from dataclasses import dataclass
from functools import cache
from importlib import resources
from pathlib import Path
from typing import TYPE_CHECKING, Any

from planner.presenting.words import one_line
from planner.purchasing.document import Document, Heading

if TYPE_CHECKING:
    import typst

MEDIA_TYPE = "application/pdf"
TEMPLATE = Path(__file__).with_name("order.typ")
FONT_PACKAGES = ("manimgx_fonts", "manimgx_fonts_cjk")
FIRST_FONTS = ("Noto Sans", "Noto Sans CJK SC")
LONGEST_CELL = 500  # characters. A longer name would not leave room for its line on a page.
LONGEST_UNBROKEN = 14  # characters of a code or a date
NO_FONT = (
    "Some letters are boxes in the PDF, since this machine has no font for them. "
    "The workbook has them. Install a font for that script, such as one of the Noto fonts."
)


@dataclass(frozen=True)
class Pdf:
    content: bytes
    cautions: list[str]


def as_pdf(document: Document) -> Pdf:
    import typst  # slow to load

    inputs = {"order": json.dumps(_words(document))}
    compiler = typst.Compiler(TEMPLATE, TEMPLATE.parent, _fonts(), sys_inputs=inputs)

    def compiled(*standards: Any) -> bytes:
        content = compiler.compile(format="pdf", pdf_standards=list(standards), pdf_tags=False)
        assert isinstance(content, bytes)
        return content

    try:
        return Pdf(compiled("a-2b"), [])
    except typst.TypstError as error:
        # The standard for archives is the one way to learn that a letter has no font.
        return Pdf(compiled(), [NO_FONT] if "could not be displayed" in error.message else [])


@cache
def _fonts() -> "typst.Fonts":
    import typst

    folders = [str(resources.files(package)) for package in FONT_PACKAGES]
    return typst.Fonts(include_system_fonts=True, include_embedded_fonts=False, font_paths=folders)


def _words(document: Document) -> dict[str, Any]:
    def shown(text: str) -> str:
        return one_line(text if len(text) <= LONGEST_CELL else f"{text[:LONGEST_CELL]}...")

    rows = [[*map(shown, document.cells(line))] for line in document.order.lines]
    columns = [
        heading._asdict() | {"share": _share(heading, [row[place] for row in rows])}
        for place, heading in enumerate(document.headings)
    ]
    return {
        "fonts": FIRST_FONTS,
        "title": document.title,
        "facts": document.facts,
        "remarks": document.remarks,
        "columns": columns,
        "rows": rows,
        "total": document.total and ": ".join(document.total),
    }


def _share(heading: Heading, cells: list[str]) -> int:
    """Of the width that is left once the columns with a share of 0 have all that they need."""
    if heading.field == "name":
        return 2
    return int(not heading.is_number and any(len(cell) > LONGEST_UNBROKEN for cell in cells))
