"""Time zones by name, or by a rule as in `TZ=JST-9`."""

import os
import struct
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

MACHINES_ZONE = "/etc/localtime"
# A zone file (RFC 9636) has two such parts, with no changes of the clock, and then its rule.
EMPTY_PART = b"TZif2" + bytes(15) + struct.pack(">6l", 0, 0, 0, 0, 1, 1) + bytes(7)


class _Rule(ZoneInfo):
    def __reduce__(self) -> tuple[Any, ...]:
        return zone_called, (self.key,)


def zone_called(name: str) -> ZoneInfo:
    """Raises ValueError if it is neither a name nor a rule."""
    with suppress(ZoneInfoNotFoundError, ValueError, OSError):
        return ZoneInfo(name)
    if name.isascii() and name.isprintable() and any(map(str.isdigit, name)):
        with suppress(ValueError):
            return _Rule.from_file(BytesIO(2 * EMPTY_PART + f"\n{name}\n".encode()), key=name)
    raise ValueError("it is not a time zone")


def local_zone() -> ZoneInfo:
    """That of TZ, else the machine's. Raises ValueError for a TZ that cannot be read."""
    given = os.environ.get("TZ", "").removeprefix(":")
    if given and not given.startswith("/"):
        return zone_called(given)
    import tzlocal  # slow to load

    if given in ("", MACHINES_ZONE):
        with suppress(ZoneInfoNotFoundError, ValueError):
            if name := tzlocal.get_localzone_name():
                return ZoneInfo(name)
    # A file with no name, as when a container is given the host's, ends with its present rule.
    try:
        return zone_called(Path(given or MACHINES_ZONE).read_bytes().split(b"\n")[-2].decode())
    except (OSError, IndexError, ValueError):
        if given not in ("", MACHINES_ZONE):
            raise ValueError("it is not a zone file") from None
        return ZoneInfo("UTC")  # as it is for every other program there
