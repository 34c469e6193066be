"""Writing coefficients. The imports include those that NumPy would make later, unguarded."""

import encodings.cp437  # noqa: F401
import json
import zipfile  # noqa: F401
from contextlib import suppress
from typing import Any

import numpy as np

from ... import catalog
from ..._checks import Array
from ...banks import Bank
from . import files
from .files import File

FORMAT, VERSION = "wavecore coefficients", 1
CONTINUOUS_FORMAT, STATISTICS_FORMAT = "wavecore continuous", "wavecore statistics"


def is_in_catalog(bank: Bank) -> bool:
    """Whether its name alone would find it."""
    with suppress(ValueError):
        return catalog.wavelet(bank.name or "") == bank
    return False


def described(bank: Bank) -> dict[str, Any]:
    """A bank in plain values. A user's subclass counts as the class that it extends."""
    kind = next(cls.__name__ for cls in type(bank).__mro__ if vars(cls).get("_kind"))
    return {"kind": kind, "name": bank.name, "arguments": bank._value if bank._is_numbers else None}


def save(path: File, plan: dict[str, Any], bank: Bank, data: Array) -> None:
    """Write one archive, as `Coefficients.save` describes. `plan` is a plan's description."""
    header = {"format": FORMAT, "version": VERSION, "bank": described(bank), "plan": plan}
    if data.dtype.name != plan["dtype"]:
        header["data"] = data.dtype.name
    arrays = {"data": data}
    if not bank._is_numbers and not is_in_catalog(bank):
        arrays |= bank._samples(plan["shape"], plan["axes"], plan["level"], plan["mode"])
    write(path, header, arrays)


def write(path: File, header: dict[str, Any], arrays: dict[str, Any]) -> None:
    """Write one archive of any format."""
    with files.writing(path) as file:
        np.savez(file, header=np.frombuffer(json.dumps(header).encode(), np.uint8), **arrays)
