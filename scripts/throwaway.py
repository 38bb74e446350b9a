"""An installation for a benchmark to fill, which is gone afterwards."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

PLANNER = [sys.executable, "-m", "planner"]


@contextmanager
def throwaway_home() -> Iterator[Path]:
    """Commands use it until the block ends. Blocks may be nested."""
    with (
        tempfile.TemporaryDirectory(prefix="planner-bench-") as folder,
        mock.patch.dict(os.environ, PLANNER_HOME=folder),
    ):
        os.environ.pop("PLANNER_DATABASE_URL", None)  # so that nothing loads into a real database
        own = dict(os.environ)
        try:
            subprocess.run([*PLANNER, "db", "url"], check=True, capture_output=True)
            yield Path(folder)
        finally:
            subprocess.run([*PLANNER, "db", "stop"], env=own, check=False, capture_output=True)
