"""Data goes to standard output; progress and messages go to standard error."""

import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

from rich.cells import cell_len

from planner.cli.options import Format
from planner.errors import Refusal
from planner.presenting.rows import Rows, as_text
from planner.presenting.words import figure, money, one_line

QUIET_SECONDS = 1  # work that ends sooner shows no progress bar


def say(message: str) -> None:
    sys.stdout.flush()
    print("\n".join(map(one_line, message.split("\n"))), file=sys.stderr)


def agrees(question: str) -> bool:
    sys.stdout.flush()
    print(f"{question} [y/N] ", end="", file=sys.stderr, flush=True)
    answer = sys.stdin.readline()
    if not sys.stdin.isatty():
        print(file=sys.stderr)
    return answer.strip().casefold() in ("y", "yes")


def print_rows(
    rows: Rows, form: Format = Format.table, *, brief: Sequence[str] = (), exact: bool = False
) -> None:
    """A table shows only the `brief` columns, if any are named.

    With `exact`, a table rounds nothing, and CSV is not guarded for spreadsheets.
    """
    if form is Format.csv:
        rows.write_csv(sys.stdout, for_spreadsheet=not exact)
    elif form is Format.json:
        rows.write_json(sys.stdout)
    else:
        for line in _table(rows.select(*brief) if brief else rows, as_text if exact else _cell):
            print(line)


def check_ending(path: Path, endings: Sequence[str]) -> None:
    if path.suffix.lower() not in endings:
        choices = " or ".join(endings)
        raise Refusal(f"--output {path}: the format is not known.\nEnd it in {choices}.")


def save(path: Path, forms: Mapping[str, Callable[[], bytes]]) -> None:
    """Write a file in the one of these forms that its ending names."""
    check_ending(path, list(forms))
    with writing(path):
        path.write_bytes(forms[path.suffix.lower()]())


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Refusal(f"Cannot write {path}: {error.strerror}.\nGive another --output.") from None


def to_the_right(heading: str, texts: list[str]) -> list[str]:
    """For figures that go into a table as text."""
    width = max(map(len, [heading, *texts]))
    return [text.rjust(width) for text in texts]


def with_money(rows: Rows, column: str, currency: str) -> Rows:
    """A table would drop an amount's last zero."""
    at = list(rows.columns).index(column)
    amounts = ["" if row[at] is None else money(row[at], currency) for row in rows.values]
    pairs = zip(rows.values, to_the_right(column, amounts), strict=True)
    return Rows(rows.columns, [(*row[:at], amount, *row[at + 1 :]) for row, amount in pairs])


def _table(rows: Rows, cell: Callable[[Any], str]) -> Iterator[str]:
    """Columns are as wide as their content: a figure or code that is cut short would mislead."""
    columns = []
    for place, name in enumerate(rows.columns):
        values = [row[place] for row in rows.values]
        texts = [one_line(name), *(one_line(cell(value)) for value in values)]
        width = max(map(cell_len, texts))
        texts.insert(1, "-" * width)
        gaps = [" " * (width - cell_len(text)) for text in texts]
        to_the_right = any(type(value) in (int, float, Decimal) for value in values)
        pairs = zip(gaps, texts, strict=True) if to_the_right else zip(texts, gaps, strict=True)
        columns.append(["".join(pair) for pair in pairs])
    return ("  ".join(line).rstrip() for line in zip(*columns, strict=True))


def _cell(value: Any) -> str:
    if isinstance(value, float | Decimal):
        return figure(value)
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M %Z}".strip()
    return as_text(value)


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[int, int], None]]:
    """A callback that takes what is done and the total. Only terminals get the bar."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return

    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
    task, started = bar.add_task(escape(one_line(title))), time.monotonic()

    def advance(done: int, total: int) -> None:
        bar.update(task, completed=done, total=total)
        if time.monotonic() - started > QUIET_SECONDS:
            bar.start()

    try:
        yield advance
    finally:
        bar.stop()
