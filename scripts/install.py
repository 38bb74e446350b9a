"""Install requirements/NAME.txt into .venv. Called by scripts/setup; standard library only."""

import fcntl
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / "bin" / "python"
INSTALLED = VENV / "installed"


def create_environment() -> None:
    if subprocess.run([sys.executable, "-m", "venv", "--clear", VENV]).returncode:
        sys.exit("Could not create .venv. On Debian or Ubuntu, install python3-venv first.")
    # A relative path, so that the checkout can be moved.
    [packages] = VENV.glob("lib/*/site-packages")
    (packages / "planner.pth").write_text(os.path.relpath(ROOT, packages) + "\n")
    INSTALLED.mkdir()


def install(name: str) -> None:
    pins = ROOT / "requirements" / f"{name}.txt"
    record = INSTALLED / pins.name
    if not (PYTHON.exists() and INSTALLED.exists()):
        create_environment()
    if record.exists() and record.read_bytes() == pins.read_bytes():
        return
    print(f"Installing requirements/{pins.name} into .venv. This happens once.", flush=True)
    pip = [str(PYTHON), "-m", "pip", "--disable-pip-version-check", "-qq"]
    if subprocess.run([*pip, "install", "--no-deps", "--requirement", str(pins)]).returncode:
        sys.exit("The packages could not be installed. Check the network and try again.")
    shutil.copyfile(pins, record)


if __name__ == "__main__":
    # Commands that were started together take turns, and the later ones find the work done.
    fcntl.flock(os.open(ROOT, os.O_RDONLY), fcntl.LOCK_EX)
    install(sys.argv[1])
