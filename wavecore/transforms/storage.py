"""Coefficients in a file: an .npz of a JSON header and plain arrays, as docs/storage.md says."""

import errno
import json
import math
import os
import secrets
import shutil
import zipfile
import zlib
from contextlib import suppress
from typing import IO, Any, TypeAlias

import numpy as np

from .. import banks, catalog
from .._checks import Array
from ..banks import Bank, SpectralBank
from ..banks.spectral import SampledResponse
from .coefficients import Coefficients
from .plan import Plan
from .spectral import frequencies_used

File: TypeAlias = str | os.PathLike[str] | IO[bytes]

FORMAT, VERSION = "wavecore coefficients", 1
_MAX_HEADER_BYTES = 1 << 28
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError),
    *(ValueError, TypeError, LookupError, AttributeError, ArithmeticError),
)


class _Refusal(Exception):
    """What is wrong with a file, as the end of a sentence about it."""


def _is_in_catalog(bank: Bank) -> bool:
    with suppress(ValueError):
        return catalog.wavelet(bank.name or "") == bank
    return False


def _contents(c: Coefficients) -> dict[str, Array]:
    bank, arrays = c.plan.wavelet, {"data": c.data}
    kind = next(cls.__name__ for cls in type(bank).__mro__ if cls.__name__ in banks.__all__)
    description = {"kind": kind, "name": bank.name, "arguments": bank._value}
    if isinstance(bank, SpectralBank):  # its argument is a function
        description["arguments"] = None
        if not _is_in_catalog(bank):
            omega = frequencies_used(c.plan.shape, c.plan.axes, c.level)
            arrays |= {"frequencies": omega, "response": bank.response(omega)}
    header = {"format": FORMAT, "version": VERSION, "bank": description}
    header["plan"] = c.plan._description()
    if c.data.dtype.name != c.plan.dtype.name:
        header["data"] = c.data.dtype.name
    return {"header": np.frombuffer(json.dumps(header).encode(), np.uint8), **arrays}


def save(c: Coefficients, path: File) -> None:
    """Write beside the target, and rename only what has reached the disk."""
    contents: dict[str, Any] = _contents(c)
    if hasattr(path, "write"):
        np.savez(path, **contents)
        return
    target = os.path.realpath(os.fsdecode(path))
    folder = os.path.dirname(target)
    if not os.path.isdir(folder):
        raise FileNotFoundError(f"path is in a folder that does not exist: {folder!r}")
    temporary = os.path.join(folder, f".{secrets.token_hex(8)}.partial")
    try:
        with open(temporary, "xb") as file:
            with suppress(FileNotFoundError):
                shutil.copymode(target, temporary)
            np.savez(file, **contents)
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, target)
    finally:
        with suppress(FileNotFoundError):
            os.remove(temporary)


def _member(archive: zipfile.ZipFile, name: str, dtype: Any, sizes: range) -> Array:
    """A flat array. Nothing is allocated until its description has been checked."""
    npy, info = np.lib.format, archive.getinfo(f"{name}.npy")
    with archive.open(info) as file:
        is_first = npy.read_magic(file) == (1, 0)
        shape, _, its = (npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0)(file)
        if len(shape) != 1 or shape[0] not in sizes or its.name != dtype or its.kind not in "biufc":
            count = sizes.start if len(sizes) == 1 else f"up to {sizes[-1]}"
            raise _Refusal(
                f"disagrees with its header, which calls for {count} {dtype} in {name!r}: "
                f"it holds {its} of shape {shape}"
            )
        if file.tell() + math.prod(shape) * its.itemsize != info.file_size:
            raise _Refusal(f"is damaged: {name!r} is not of the size that it declares")
        file.seek(0)
        array: Array = npy.read_array(file, allow_pickle=False)
    return array.astype(its.newbyteorder("="), copy=False)


def _header(archive: zipfile.ZipFile) -> Any:
    header = None
    if "header.npy" in archive.namelist():
        with suppress(_Refusal, ValueError):
            header = json.loads(
                _member(archive, "header", "uint8", range(_MAX_HEADER_BYTES)).tobytes()
            )
    if not isinstance(header, dict) or header.get("format") != FORMAT:
        raise _Refusal("was not written by Coefficients.save: it has no wavecore header")
    if header["version"] > VERSION:
        raise _Refusal(
            f"has format version {header['version']}, newer than the {VERSION} that this release "
            "reads; upgrade wavecore"
        )
    if header["version"] != VERSION:
        raise _Refusal(f"is damaged: there is no format version {header['version']}")
    return header


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list) else value


def _bank(archive: zipfile.ZipFile, header: Any) -> Bank:
    kind, name, arguments = (header["bank"][key] for key in ("kind", "name", "arguments"))
    if kind not in banks.__all__:
        raise _Refusal(f"has a bank of the unknown kind {kind!r}; upgrade wavecore")
    if kind != "SpectralBank":
        bank_type: type[Bank] = getattr(banks, kind)
        bank_type._check(*arguments)
        return bank_type._restore(_tuples(arguments), name)
    if "response.npy" not in archive.namelist():
        return catalog.wavelet(name)
    plan = header["plan"]
    size = frequencies_used(plan["shape"], plan["axes"], plan["level"]).size
    omega = _member(archive, "frequencies", "float64", range(size, size + 1))
    values = _member(archive, "response", "complex128", range(size, size + 1))
    return SpectralBank._restore((SampledResponse(omega, values),), name)


def _read(file: IO[bytes]) -> Coefficients:
    start = file.tell()
    magic = file.read(2)
    file.seek(start)
    if magic != b"PK":
        raise _Refusal("was not written by Coefficients.save: it is not an .npz archive")
    with zipfile.ZipFile(file) as archive:
        header = _header(archive)
        # No transform has fewer coefficients than samples; this bounds the work of planning.
        if math.prod(header["plan"]["shape"]) > archive.getinfo("data.npy").file_size:
            raise _Refusal(
                f"disagrees with its header: shape {header['plan']['shape']} needs more data"
            )
        plan = Plan._restore(header["plan"], _bank(archive, header))
        size, dtype = plan._transform.size, header.get("data", plan.dtype.name)
        return plan._container(plan, _member(archive, "data", dtype, range(size, size + 1)))


def load(path: File) -> Coefficients:
    """Read the coefficients that `Coefficients.save` wrote, with their plan and bank.

    Parameters
    ----------
    path : str, path-like or binary file
        Nothing in the file is run or unpickled.

    Returns
    -------
    Coefficients

    Raises
    ------
    ValueError
        If the file is of another kind, truncated, damaged or from a newer release.

    Examples
    --------
    >>> import io, wavecore as wc
    >>> file = io.BytesIO()
    >>> wc.decompose([1, 3, 5], "haar").save(file)
    >>> wc.reconstruct(wc.load(io.BytesIO(file.getvalue())))
    array([1., 3., 5.])
    """
    file: Any = path if hasattr(path, "read") else open(os.fspath(path), "rb")  # noqa: SIM115
    label = repr(str(getattr(file, "name", "the file")))
    try:
        return _read(file)
    except _Refusal as refusal:
        raise ValueError(f"{label} {refusal}") from None
    except (*_DAMAGE, OSError) as error:
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            raise
        raise ValueError(f"{label} is truncated or damaged ({error})") from error
    finally:
        if file is not path:
            file.close()
