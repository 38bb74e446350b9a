"""Start quickly."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from threading import Thread


@contextmanager
def loading() -> Iterator[None]:
    """For imports. They make much that lasts and no garbage, so the collector need never look."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def load_meanwhile(*modules: str) -> None:
    """For modules that are needed only after the database has been waited for."""

    def load() -> None:
        with loading():
            for module in modules:
                import_module(module)

    Thread(target=load).start()
