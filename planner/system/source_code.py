"""Tell whether two processes run the same code. Different code would give a plan of mixed rules."""

import hashlib
from collections.abc import Iterable
from pathlib import Path


def digest(folder: Path, files: Iterable[Path]) -> str:
    """The same in any folder, and with the line endings of a checkout on Windows."""
    names = sorted(path.relative_to(folder).as_posix() for path in files)
    texts = (f"{name}\n{(folder / name).read_text('utf-8')}" for name in names)
    return hashlib.sha256("".join(texts).encode()).hexdigest()
