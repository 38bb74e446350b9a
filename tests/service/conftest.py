import subprocess
from contextlib import ExitStack

import pytest

from tests.alerts.conftest import mailbox, other_receiver, receiver, shop

__all__ = ["mailbox", "other_receiver", "receiver", "shop"]


class Service:
    """A real `planner serve`."""

    def __init__(self, planner, log_path):
        self.log_path = log_path
        with log_path.open("w") as log:
            self.process = planner.start("serve", "--port", 0, stdout=log, stderr=subprocess.STDOUT)

    @property
    def log(self):
        return self.log_path.read_text()

    def stop(self):
        self.process.terminate()
        assert self.process.wait(120) == 0, self.log

    def kill(self):
        self.process.kill()
        self.process.wait()


@pytest.fixture
def serve(tmp_path):
    """Ask for this after the planner's fixture, so that services end before their database."""
    started = []
    with ExitStack() as ending:

        def start(planner, schedule):
            planner.env["PLANNER_SCHEDULE"] = schedule
            started.append(Service(planner, tmp_path / f"serve-{len(started)}.log"))
            ending.callback(started[-1].kill)
            return started[-1]

        yield start
