"""What a helper process does. See helpers.py.

It answers a request with any number of ("step", None), and then ("done", result) or
("failed", error).
"""

import pickle
import signal
import traceback
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection

from planner.system.loading import loading
from planner.system.memory import keep_freed_memory

NEEDED = ("planner.use_cases.planning.recalculate", "scipy.special")


def serve(pipe: Connection, other_end: Connection) -> None:
    """A fork has the other end too, and would never see it close."""
    other_end.close()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the run, which then ends this
    keep_freed_memory()
    with loading():  # now, while the run is still getting ready
        from planner.compute.processes import Share

        for module in NEEDED:
            import_module(module)

    share = Share(on_step=lambda: pipe.send(("step", None)))
    with suppress(EOFError, OSError):  # the run has ended
        try:
            while True:
                pipe.send(("done", pipe.recv()(share)))
        except Exception as error:
            pipe.send(("failed", _portable(error)))


def _portable(error: Exception) -> Exception:
    """A pickle leaves out the traceback, and some errors do not survive one at all."""
    try:
        copy: Exception = pickle.loads(pickle.dumps(error))
    except Exception:
        copy = RuntimeError(f"{type(error).__name__}: {error}")
    copy.add_note("In a helper process:\n" + "".join(traceback.format_exception(error)))
    return copy
