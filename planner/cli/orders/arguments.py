"""What the commands about orders have in common."""

from pathlib import Path
from typing import Annotated

import typer

from planner.errors import Refusal

Po = Annotated[str, typer.Argument(metavar="NUMBER", help="The order's or the transfer's number.")]
Whose = Annotated[
    str | None,
    typer.Option(
        "--supplier", metavar="CODE", help="Its supplier or source, if several have that number."
    ),
]
NewNumber = Annotated[
    str | None, typer.Option(metavar="NUMBER", help="As your orders file will have it.")
]
Quantities = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="SKU=UNITS", help="A line's quantity. SKU@LOCATION is one line."),
]
Skus = Annotated[
    list[str] | None,
    typer.Option("--sku", metavar="SKU", help="Only this SKU, or SKU@LOCATION. May be repeated."),
]
Drops = Annotated[list[str] | None, typer.Option(metavar="SKU", help="Leave this line out.")]
Output = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Write it as .pdf, .xlsx or .html.")
]


def quantities_in(words: list[str] | None) -> list[tuple[str, float]]:
    found = []
    for word in words or ():
        item, _, units = word.rpartition("=")
        try:
            found.append((item, float(units)))
        except ValueError:
            raise Refusal(f'--set "{word}" has no quantity.\nWrite it as in BOLT-8=200.') from None
    return found
