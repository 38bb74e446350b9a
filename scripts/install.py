"""Install requirements/NAME.txt into .venv. It needs only the standard library."""

import os
import platform
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))
from planner import system  # noqa: E402
from planner.system.postgres import PACKAGE as EMBEDDED_SERVER  # noqa: E402

VENV = ROOT / ".venv"
PYTHON = system.python_in(VENV)
INSTALLED = VENV / "installed"


def create_environment() -> None:
    if subprocess.run([sys.executable, "-m", "venv", "--clear", VENV]).returncode:
        sys.exit("Could not create .venv. On Debian or Ubuntu, install python3-venv first.")
    # A relative path, so that the checkout can be moved.
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": str(VENV)}))
    (packages / "planner.pth").write_text(os.path.relpath(ROOT, packages) + "\n")
    INSTALLED.mkdir()


def wanted_from(pins: Path) -> list[str]:
    """The pinned packages that can be had for this system."""
    if sysconfig.get_platform() == "win-arm64":
        sys.exit(
            "Two packages that planner needs, psycopg-binary and typst, are not built for Windows "
            "on Arm.\nInstall Python for x64, which Windows 11 runs too, and use that."
        )
    lines = pins.read_text().splitlines()
    if sys.platform == "linux" and platform.libc_ver()[0] != "glibc":
        print(
            "The embedded PostgreSQL is not built for a Linux without glibc, such as Alpine.\n"
            "Set PLANNER_DATABASE_URL to a server of your own.",
            file=sys.stderr,
        )
        return [line for line in lines if not line.startswith(EMBEDDED_SERVER)]
    return lines


def install(name: str) -> None:
    """Commands that were started together take turns, and the later ones find the work done."""
    with system.turn_at(ROOT):
        _install(name)


def _install(name: str) -> None:
    pins = ROOT / "requirements" / f"{name}.txt"
    record = INSTALLED / pins.name
    if PYTHON.exists() and record.exists() and record.read_bytes() == pins.read_bytes():
        return
    wanted = wanted_from(pins)
    if not (PYTHON.exists() and INSTALLED.exists()):
        create_environment()
    print(f"Installing requirements/{pins.name} into .venv. This happens once.", file=sys.stderr)
    pip = [str(PYTHON), "-m", "pip", "--disable-pip-version-check", "-qq"]
    command = [*pip, "install", "--no-deps", *wanted]
    # Standard input and output belong to the command that is waiting for this.
    if subprocess.run(command, stdin=subprocess.DEVNULL, stdout=sys.stderr).returncode:
        sys.exit("The packages could not be installed. Check the network and try again.")
    shutil.copyfile(pins, record)


if __name__ == "__main__":
    install(sys.argv[1])
