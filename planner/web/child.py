"""Work done in a process of its own, so that it cannot hold up the pages or bloat the server."""

import multiprocessing
import os
import signal
import traceback
from collections.abc import Callable
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from threading import Thread
from typing import Any

from planner.db.copying.bulk import Progress
from planner.db.database import Database
from planner.db.journal.actors import Actor, acting_as, current_actor
from planner.errors import Refusal
from planner.system.memory import keep_freed_memory

Work = Callable[..., Any]
"""Called with the database and `progress=`. It and its result must pickle."""

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


def in_a_child(
    work: Work, database_url: str, progress: Progress, abandoned: Callable[[], bool]
) -> Any:
    context = multiprocessing.get_context("spawn")  # a fork would copy locks that threads hold
    reader, writer = context.Pipe(duplex=False)
    child = context.Process(target=_work, args=(work, database_url, current_actor(), writer))
    child.start()
    writer.close()
    try:
        while not abandoned():
            if not reader.poll(0.2):
                continue
            match reader.recv():
                case "progress", (done, total):
                    progress(done, total)
                case "result", result:
                    return result
                case "error", error:
                    raise error
        raise Refusal("The service is stopping.\nTry again once it is back.")
    except EOFError:
        child.join()
        raise RuntimeError(f"the process doing the work ended with code {child.exitcode}") from None
    finally:
        reader.close()
        child.kill()
        child.join()


def _work(work: Work, database_url: str, actor: Actor | None, parent: Connection) -> None:
    # Ctrl-C reaches the whole process group, and it is for the server to say what may finish.
    for each in STOP_SIGNALS:
        signal.signal(each, signal.SIG_IGN)
    Thread(target=_end_with, args=[multiprocessing.parent_process()], daemon=True).start()
    keep_freed_memory()
    database = Database(database_url)
    outcome: tuple[str, Any]
    try:
        with acting_as(actor):
            result = work(database, progress=lambda *told: parent.send(("progress", told)))
        outcome = "result", result
    except Refusal as refusal:
        outcome = "error", refusal
    except Exception:
        outcome = "error", RuntimeError(traceback.format_exc())
    database.close()
    parent.send(outcome)


def _end_with(parent: BaseProcess) -> None:
    parent.join()
    os._exit(1)
