"""Try again when a source is down, slow or busy."""

import logging
import time
from collections.abc import Callable
from typing import TypeVar

from planner.config import Config
from planner.errors import Refusal

log = logging.getLogger(__name__)

WAITS = (1, 4, 16)  # times PLANNER_SOURCE_RETRY_SECONDS
LONGEST_WAIT_SECONDS = 300

Result = TypeVar("Result")


class Unavailable(Exception):
    """The same request may work later. Its text is the cause, in a few words."""

    def __init__(self, cause: str, retry_after: float = 0) -> None:
        super().__init__(cause)
        self.retry_after = retry_after


class GaveUp(Refusal):
    """A source was unavailable at every attempt."""


def patiently(config: Config, work: Callable[[], Result]) -> Result:
    waits = [config.source_retry_seconds * times for times in WAITS]
    while True:
        try:
            return work()
        except Unavailable as trouble:
            if not waits:
                raise GaveUp(
                    f"It failed {len(WAITS) + 1} times, at last with: {trouble}.\n"
                    "Check that it is up, and can be reached from this machine."
                ) from None
            wait = max(waits.pop(0), min(trouble.retry_after, LONGEST_WAIT_SECONDS))
            log.info("A source is unavailable. The next attempt is in %g s.", wait)
            time.sleep(wait)


def too_slow(config: Config) -> Unavailable:
    seconds = config.source_timeout_seconds
    return Unavailable(f"no answer within PLANNER_SOURCE_TIMEOUT_SECONDS, which is {seconds:g}")
