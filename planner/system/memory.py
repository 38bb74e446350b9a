"""How the process gets its memory."""

import ctypes
import platform
import sys

# From glibc's malloc.h. The first three are in bytes.
M_TRIM_THRESHOLD, M_TOP_PAD, M_MMAP_THRESHOLD, M_ARENA_MAX = -1, -2, -3, -8
SETTINGS = {
    M_TRIM_THRESHOLD: 256 << 20,
    M_TOP_PAD: 64 << 20,
    M_MMAP_THRESHOLD: 32 << 20,
    M_ARENA_MAX: 1,  # so that what one thread has freed serves the next
}


def keep_freed_memory() -> None:
    """For a short process that makes and drops many large arrays.

    glibc would hand each back to the system, which then clears the pages again for the next.
    """
    if sys.platform == "linux" and platform.libc_ver()[0] == "glibc":
        for option, size in SETTINGS.items():
            ctypes.CDLL(None).mallopt(option, size)
