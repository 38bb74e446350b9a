"""All that differs between Windows and the other systems. It needs only the standard library."""

import sys

if sys.platform == "win32":
    from planner.system.windows import (
        Server,
        being_written,
        is_turn_taken,
        python_in,
        quoted,
        start_detached,
        turn_at,
    )
else:
    from planner.system.posix import (
        Server,
        being_written,
        is_turn_taken,
        python_in,
        quoted,
        start_detached,
        turn_at,
    )

__all__ = [
    "Server",
    "being_written",
    "is_turn_taken",
    "python_in",
    "quoted",
    "start_detached",
    "turn_at",
]
