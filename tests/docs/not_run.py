"""The commands of the manual that its tests cannot run, each with the reason."""

PYTHON = ".venv/bin/python"

REASONS = {
    "It would run these very tests, or is run beside them by CI.": [
        "scripts/test",
        "scripts/lint",
        "scripts/test-lowest",
        ".ci/run",
        '.ci/run -m "not shared"',
        "ODOO=real scripts/test tests/sources/test_odoo.py",
    ],
    "It changes the checkout or its environment. tests/test_installing.py installs the project.": [
        "scripts/pin",
        "pip install .",
        "grep -v pgserver requirements/base.txt | pip install --no-deps --requirement /dev/stdin .",
        "pip install '.[sql]'",
        "pip install '.[cluster]'",
    ],
    "It downloads Odoo, and takes minutes.": ["scripts/odoo 19"],
    "It needs root and a booted systemd. tests/service/test_deployment.py verifies the unit.": [
        "systemctl enable --now planner",
    ],
    "It needs a container engine. tests/service/test_deployment.py validates the file.": [
        "docker compose up --detach",
    ],
    "It is a benchmark that takes from minutes to an hour.": [
        f"{PYTHON} scripts/bench_run.py",
        f"{PYTHON} scripts/bench_import.py",
        f"{PYTHON} scripts/bench_import.py --items 230000 --no-copy",
        f"{PYTHON} scripts/bench_sync.py --years 2 4 7",
        f"{PYTHON} scripts/bench_orders.py",
        f"{PYTHON} scripts/bench_web.py",
    ],
    "It makes dozens of runs on public data that is not in the repository.": [
        f"{PYTHON} scripts/replay_budget.py sales.csv",
        f"{PYTHON} scripts/replay_outlook.py sales.csv",
    ],
}
NOT_RUN = {command: reason for reason, commands in REASONS.items() for command in commands}
