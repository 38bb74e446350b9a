import re
import subprocess
import sys

from tests.driver import ROOT

CHECKS = "not_a_server_error,status_code_conformance,response_schema_conformance"
# Each run or backtest starts a process, and has little but a date to get wrong.
SETTINGS = """
generation.max-examples = 25
parameters = { "path.id" = 1 }

[[operations]]
include-name = "POST /api/v1/runs"
generation.max-examples = 4

[[operations]]
include-name = "POST /api/v1/backtest"
generation.max-examples = 4
"""


def test_schemathesis_finds_no_server_error(web, shop):
    shop.run({"A": 1, "B": 2, "C": 99})
    (shop.planner.folder / "schemathesis.toml").write_text(SETTINGS)
    command = [
        *(sys.executable, "-m", "schemathesis.cli", "run", f"{web.server.address}/openapi.json"),
        *("--header", f"Authorization: {web.manager().headers['Authorization']}"),
        *("--checks", CHECKS, "--phases", "examples,fuzzing"),
        *("--seed", "1", "--generation-database", "none", "--suppress-health-check", "all"),
        *("--request-timeout", "120", "--no-color"),
    ]
    done = subprocess.run(command, cwd=shop.planner.folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    operations = sum(map(len, web.viewer.get("/openapi.json").json()["paths"].values()))
    assert f"Tested: {operations}\n" in done.stdout


def test_the_manual_names_every_operation(web):
    paths = web.viewer.get("/openapi.json").json()["paths"]
    offered = {f"{method.upper()} {path}" for path in paths for method in paths[path]}
    manual = "".join((ROOT / "docs" / page).read_text() for page in ("api.md", "people.md"))
    assert set(re.findall(r"^\| `([A-Z]+ /\S+)`", manual, re.MULTILINE)) == offered
