"""Every command of the manual works as it is printed there."""

import os
import re
import shlex
import tomllib
from contextlib import ExitStack

import pytest

from tests.docs import scenes
from tests.docs.command_names import commands, flags
from tests.docs.pages import PAGES, Page
from tests.docs.reader import Reader
from tests.docs.set_apart import SET_APART
from tests.docs.shop import open_shop, write_files
from tests.driver import ROOT, Planner

FLAGS_OF_OTHERS = {
    "--items",
    "--upgrade",
    "--nworkers",
    "--nthreads",
    "--long",
}  # of scripts and tools


@pytest.mark.parametrize("page", [page for page in PAGES if page.steps()], ids=repr)
def test_a_page_can_be_followed_from_top_to_bottom(
    page, request, new_planner, new_shop, home, tmp_path
):
    with ExitStack() as ending:
        if page.name in scenes.EMBEDDED:
            planner = Planner(tmp_path, PLANNER_HOME=home)
            open_shop(planner)
        else:
            planner = ending.enter_context(
                new_planner() if page.name in scenes.EMPTY else new_shop()
            )
            planner.env["PLANNER_HOME"] = home
            write_files(planner.folder)
        reader = Reader(planner, ending)
        scenes.set_scene(page, reader, request)
        reader.follow(page)


@pytest.fixture(scope="module")
def reader(new_shop):
    with new_shop() as planner, ExitStack() as ending:
        yield Reader(planner, ending)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("Now run `planner buy-list --colour red`.", "No such option"),
        ("| To | Run |\n|---|---|\n| Buy | `planner purchase` |", "No such command"),
        ("    frobnicate --all", "not found"),
        ("```sh\nplanner alerts\n```\n```text\n4 alerts.\n```", "Not printed"),
        ("```sh\nplanner alerts  # is refused\n```", "3 alerts"),
        ("```bash\nplanner alerts\n```", "no test runs"),
        ("```text\nplanner alerts\n```", "so that it is run"),
        ("`planner channel add a https://hooks.invalid/a`", "a stand-in"),
        ("`planner status --host 0.0.0.0`", "a stand-in"),
    ],
)
def test_a_command_that_is_wrong_or_would_not_be_run_fails_its_page(reader, text, complaint):
    with pytest.raises(AssertionError, match=complaint):
        reader.follow(Page("new.md", text))


@pytest.mark.parametrize("page", PAGES, ids=repr)
def test_a_flag_that_is_named_exists_and_no_command_hides_without_its_program(page):
    codes = [span.content for span in page.spans("code_inline")]
    named = {re.split("[ =]", code)[0] for code in codes if code.startswith("--")}
    assert named - flags() - FLAGS_OF_OTHERS == set()
    with_words = [code for code in codes if re.match(r"[a-z-]+ [a-z-]", code)]
    assert [code for code in with_words if f"planner {code.split()[0]}" in commands()] == []


def test_only_commands_of_the_manual_are_set_apart():
    assert {command for page in PAGES for command in page.commands()} >= SET_APART


@pytest.mark.parametrize("command", sorted(SET_APART))
def test_a_command_that_is_set_apart_names_only_what_exists(command):
    words = shlex.split(command)
    paths = [ROOT / word for word in words if word.startswith(("scripts/", "tests/", ".ci/"))]
    assert [path for path in paths if not path.is_file()] == []
    if words[0].startswith(("scripts/", ".ci/")):
        assert os.access(paths[0], os.X_OK)
    for flag in (word for word in words if paths and word.startswith("--")):
        assert flag in paths[0].read_text()
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert set(re.findall(r"\.\[(\w+)]", command)) <= set(project["optional-dependencies"])
