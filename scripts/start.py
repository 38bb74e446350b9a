"""Run `planner` from this checkout with no shell: python scripts/start.py demo"""

import os
import signal
import subprocess
import sys

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit("planner needs Python 3.11 or later. Install it and try again.")

from install import PYTHON, install

arguments = sys.argv[1:]
install("base")
if os.environ.get("PLANNER_CLUSTER") or any(word.startswith("--cluster") for word in arguments):
    install("cluster")
if {"source", "sync", "serve"} & set(arguments):
    install("sql")
os.environ.setdefault("PLANNER_INVOKED_AS", f"python {sys.argv[0]}")
with subprocess.Popen([PYTHON, "-P", "-m", "planner", *arguments]) as planner:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches it too, and it is for it to end
    signal.signal(signal.SIGTERM, lambda *_: planner.terminate())
sys.exit(planner.returncode)
