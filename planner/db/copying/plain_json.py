"""The arithmetic's dataclasses and arrays as JSON, and back without the loss of a bit.

A pickle would do the same, but then whoever can write to the database could run code here.
"""

import base64
import json
import sys
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import date
from typing import Any

import numpy as np

PACKAGES = ("planner.planning.", "planner.calendars.")
COLLECTIONS: dict[str, type] = {"tuple": tuple, "frozenset": frozenset}


def dumps(value: object) -> str:
    return json.dumps(_plain(value))


def loads(text: str) -> object:
    return json.loads(text, object_hook=_rebuilt)


def _plain(value: object) -> object:
    """Whatever JSON has no form for becomes an object that says what it is."""
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, np.ndarray) and value.dtype == object:
        return {"is": "texts", "values": value.tolist()}
    if isinstance(value, np.ndarray):
        data = base64.b64encode(value.tobytes()).decode()
        return {"is": "array", "type": value.dtype.str, "shape": value.shape, "data": data}
    if is_dataclass(value):
        module, name = type(value).__module__, type(value).__name__
        values = [_plain(getattr(value, field.name)) for field in fields(value)]
        return {"is": "dataclass", "module": module, "name": name, "values": values}
    if isinstance(value, Mapping):
        return {"is": "mapping", "pairs": [[_plain(k), _plain(v)] for k, v in value.items()]}
    if isinstance(value, tuple | frozenset):
        return {"is": type(value).__name__, "values": [_plain(each) for each in value]}
    if isinstance(value, date):
        return {"is": "date", "value": value.isoformat()}
    return [_plain(each) for each in value] if isinstance(value, list) else value


def _rebuilt(plain: dict[str, Any]) -> object:
    match plain["is"]:
        case "texts":
            return np.array(plain["values"], dtype=object)
        case "array":
            data = bytearray(base64.b64decode(plain["data"]))
            return np.frombuffer(data, plain["type"]).reshape(plain["shape"])
        case "dataclass":
            kind = getattr(sys.modules[plain["module"]], plain["name"])
            if not (isinstance(kind, type) and is_dataclass(kind) and _is_ours(kind)):
                raise ValueError(f"{plain['name']} is no dataclass of the arithmetic")
            return kind(*plain["values"])
        case "mapping":
            return dict(plain["pairs"])
        case "date":
            return date.fromisoformat(plain["value"])
    return COLLECTIONS[plain["is"]](plain["values"])


def _is_ours(kind: type) -> bool:
    return kind.__module__.startswith(PACKAGES)
