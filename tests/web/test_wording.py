"""No page tells its reader to pass a flag."""

import ast
import re
import tomllib

import pytest

from planner.web.wording import for_pages
from tests.driver import ROOT

FLAG = re.compile(r"(?<![\w-])--[a-z]")
NEVER_ON_A_PAGE = (
    *("cli/", "system/", "db/server/", "web/api/", "web/server.py", "web/wording.py"),
    *("config.py", "alerts/checks.py", "use_cases/operating/backup.py"),
    *("use_cases/operating/status.py", "use_cases/operating/share.py"),
    # The pages pass --again themselves, and have no run for another date.
    *("To send another copy", "If as many came a second time", "to see that date's plan"),
    "--keep-changes to take back",  # the page of an import shows the cause, and a button
)
# What stands in for the variable parts of a message, by how they end in the source.
STAND_INS = {"apart": "week", "period": "week", "FLAGS[column]": "--items-across"}


def texts_in_code(path):
    """Every string but the docstrings. Formatted ones have a word in place of each value."""
    tree = ast.parse(path.read_text("utf-8"))
    passed = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    for node in ast.walk(tree):
        if isinstance(node, ast.JoinedStr):
            passed.update(node.values)
            yield "".join(map(as_text, node.values))
        elif isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in passed:
            yield node.value


def as_text(part):
    if isinstance(part, ast.Constant):
        return part.value
    source = ast.unparse(part.value)
    return next((word for end, word in STAND_INS.items() if source.endswith(end)), "X")


def texts_in_data(data):
    if isinstance(data, str):
        yield " ".join(data.split())
    elif isinstance(data, dict | list):
        for each in data.values() if isinstance(data, dict) else data:
            yield from texts_in_data(each)


def messages_with_flags():
    for path in sorted((ROOT / "planner").rglob("*")):
        texts = ()
        if path.suffix == ".py":
            texts = texts_in_code(path)
        elif path.suffix == ".toml":
            texts = texts_in_data(tomllib.loads(path.read_text("utf-8")))
        for text in filter(FLAG.search, texts):
            found = f"{path.relative_to(ROOT / 'planner').as_posix()}: {text}"
            if not any(each in found for each in NEVER_ON_A_PAGE):
                yield text


def test_no_message_in_the_source_reaches_a_page_with_a_flag():
    shown = [*map(for_pages, messages_with_flags())]
    assert len(shown) > 40
    assert [text for text in shown if FLAG.search(text)] == []


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        (
            'Pass --date-format "%d/%m/%Y" or --date-format "%m/%d/%Y".',
            'Set “Date format” to "%d/%m/%Y" or "%m/%d/%Y".',
        ),
        (
            'Say which it is, as in --column "date=Ship Date".',
            'Say which it is: enter "Ship Date" for date under “Columns”.',
        ),
        (
            "Pass --period week if they are, or --period day if not.",
            "Set “A row covers” to a week if they are, or set “A row covers” to a day if not.",
        ),
        ("Import it with --replace.", "Import it with “Replace what is stored” ticked."),
        ("Kept 2 rows: --location is for the rest.", "Kept 2 rows: “Location” is for the rest."),
        (
            "--source is for demand, not stock.\nLeave out --sheet.",
            "“Sales channel” is for demand, not stock.\nClear “Sheet”.",
        ),
    ],
)
def test_a_page_names_its_own_field(message, shown):
    assert for_pages(message) == shown


@pytest.mark.parametrize(
    "message",
    [
        'line 2: quantity "pass --replace" is not a number.',
        "Imported 1 row of stock from sales with --replace.csv: 1 added.",
        "A--location at --source has no stock -- none at all.",
        'Ignored 2 columns: "--sheet", "x: --column y".',
    ],
)
def test_a_users_own_hyphens_stay(message):
    assert for_pages(message) == message
