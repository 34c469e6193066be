"""Reading coefficients, with no trust in what a file says of itself."""

import errno
import json
import math
import struct
import zipfile
import zlib
from contextlib import suppress
from typing import Any

from ... import _lazy, banks, catalog
from ..._checks import Array, integer_in_range
from ..._kernels import core
from ...banks import Bank, SpectralBank
from ...banks.spectral import SampledResponse, frequencies_used
from .. import inputs
from ..plan import Plan
from . import files
from .archive import Archive, Exhausted, Member, Refusal, next_archive
from .files import File
from .saving import CONTINUOUS_FORMAT, FORMAT, STATISTICS_FORMAT, VERSION

_MAX_HEADER_BYTES = 1 << 28
_BANK_BYTES, _NODE_BYTES = 1 << 22, 20  # of a header: the most for a bank, and for each packet
_MAX_DIMENSIONS, _MAX_ARGUMENTS, _MAX_WORD = 64, 4, 16
_SPECTRAL_FAMILIES = ("meyer", "shannon", "battle")
# The modules that read results other than coefficients.
_READERS = {
    CONTINUOUS_FORMAT: "...continuous._storage",
    STATISTICS_FORMAT: "..._tools.statistics.result",
}
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, struct.error, EOFError, NotImplementedError, RuntimeError),
    *(ValueError, TypeError, LookupError, AttributeError, ArithmeticError),
)


class EndOfFileError(ValueError, EOFError):
    """There is nothing left to load."""


def _flat(member: Member, dtype: str, size: int) -> Array:
    """The array, if it is the one that the header calls for."""
    its = member.dtype
    if member.shape != (size,) or its.name != dtype or its.kind not in "biufc":
        raise Refusal(
            f"disagrees with its header, which calls for {size} {dtype} in {member.name!r}: "
            f"it holds {its} of shape {member.shape}"
        )
    return member.read()


def _require(archive: Archive, count: int, cause: str) -> None:
    """Refuse work in proportion to `count`, unless there really are so many coefficients."""
    data = archive["data"]
    if count > data.size or data.dtype.kind not in "biufc":
        raise Refusal(
            f"disagrees with its header: {cause} needs more than its {data.size} of {data.dtype}"
        )
    data.prove(count)


def _parsed_header(archive: Archive) -> Any:
    member = archive["header"]
    if member.shape != (member.size,) or member.dtype != "u1" or member.size >= _MAX_HEADER_BYTES:
        return None
    # Only a basis of packets makes a header long, and only compression longer than its archive.
    if member.size > max(archive.size, _BANK_BYTES):
        _require(archive, (member.size - _BANK_BYTES) // _NODE_BYTES, "a header so long")
    return json.loads(member.read().tobytes())


def _header(archive: Archive) -> Any:
    header = None
    if "header" in archive:
        with suppress(ValueError):
            header = _parsed_header(archive)
    if not isinstance(header, dict) or header.get("format") not in (FORMAT, *_READERS):
        raise Refusal("was not written by Coefficients.save: it has no wavecore header")
    if header["version"] > VERSION:
        raise Refusal(
            f"has format version {header['version']}, newer than the {VERSION} that this release "
            "reads; upgrade wavecore"
        )
    if header["version"] != VERSION:
        raise Refusal(f"is damaged: there is no format version {header['version']}")
    return header


def _checked_sizes(plan: dict[str, Any]) -> dict[str, Any]:
    """A plan's description, with sizes that are safe to multiply."""
    shape, level = inputs.checked_shape("shape", plan["shape"]), plan.get("level")
    integer_in_range("the number of dimensions", len(shape), 1, _MAX_DIMENSIONS)
    return plan | {
        "shape": shape,
        "axes": inputs.checked_axes(plan.get("axes"), len(shape)),
        "level": None if level is None else integer_in_range("level", level, 0, core.MAX_LEVELS),
    }


def _tuples(value: Any, depth: int = 0) -> Any:
    """A bank's arguments. NumPy would give each number of an array the room of its longest word."""
    if isinstance(value, list) and (depth > 0 or len(value) <= _MAX_ARGUMENTS):
        return tuple(_tuples(item, depth + 1) for item in value)
    if depth == 0 or (depth > 1 and isinstance(value, str) and len(value) > _MAX_WORD):
        raise Refusal("is damaged: its bank has arguments that no bank takes")
    return value


def _spectral_bank(archive: Archive, name: Any, plan: dict[str, Any]) -> Bank:
    if "response" not in archive:
        if not name.strip().lower().startswith(_SPECTRAL_FAMILIES):  # others are slow to design
            raise Refusal(f"is damaged: it has no response for the bank {name!r}")
        return catalog.wavelet(name)
    _require(archive, math.prod(plan["shape"]), f"shape {plan['shape']}")
    size = frequencies_used(plan["shape"], plan["axes"], plan["level"], plan["mode"]).size
    omega = _flat(archive["frequencies"], "float64", size)
    values = _flat(archive["response"], "complex128", size)
    return SpectralBank._restore((SampledResponse(omega, values),), name)


def _bank(archive: Archive, description: Any, plan: dict[str, Any]) -> Bank:
    kind, name = description["kind"], description["name"]
    if kind not in banks.__all__:
        raise Refusal(f"has a bank of the unknown kind {kind!r}; upgrade wavecore")
    if kind == "SpectralBank":
        return _spectral_bank(archive, name, plan)
    return described_bank(description)


def described_bank(description: Any) -> Bank:
    """The bank of numbers that `saving.described` tells of."""
    bank_type: type[Bank] = getattr(banks, description["kind"])
    arguments = _tuples(description["arguments"])
    bank_type._check(*arguments)
    return bank_type._restore(arguments, description["name"])


def _plan(archive: Archive, header: Any) -> Plan:
    plan = _checked_sizes(header["plan"])
    samples = math.prod(plan["shape"])
    if samples > archive["data"].size:  # no transform has fewer coefficients than samples
        raise Refusal(f"disagrees with its header: shape {plan['shape']} needs more data")
    bank = _bank(archive, header["bank"], plan)
    if plan["variant"] and dict(plan["variant"])["kind"] == "packets":  # its plan lists every node
        level = plan["level"]
        nodes = samples if level is None else bank._channels ** (len(plan["axes"]) * level)
        _require(archive, nodes, f"level {level} of packets")
    return Plan._restore(plan, bank)


def _result(archive: Archive) -> Any:
    header = _header(archive)
    if header["format"] in _READERS:
        storage = _lazy.load(_READERS[header["format"]], __package__)
        return storage.restored(header, lambda name, *form: _flat(archive[name], *form))
    plan = _plan(archive, header)
    dtype = header.get("data", plan.dtype.name)
    return plan._container(plan, _flat(archive["data"], dtype, plan._transform.size))


def _is_damage(error: Exception) -> bool:
    """Whether the fault lies in the bytes, and not in getting them."""
    if isinstance(error, OSError):
        is_of_the_line = isinstance(error, TimeoutError | ConnectionError)
        return error.errno in (None, errno.EINVAL) and not is_of_the_line
    return isinstance(error, _DAMAGE)


def load(path: File) -> Any:
    """Read the result that a ``save`` method wrote, with its plan and its wavelet.

    Parameters
    ----------
    path : str, path-like or binary file
        An open file, which need not seek, is read from its position to the end of one set of
        coefficients, so that successive calls return successive saves. A path gives the first.
        Nothing in the file is run or unpickled.

    Returns
    -------
    Coefficients, Scalogram, Coherence or ByScale

    Raises
    ------
    ValueError
        If the file is of another kind, truncated, damaged or from a newer release. If nothing is
        left to read, the error is also an `EOFError`.

    Examples
    --------
    >>> import io, wavecore as wc
    >>> file = io.BytesIO()
    >>> wc.decompose([1, 3, 5], "haar").save(file)
    >>> wc.reconstruct(wc.load(io.BytesIO(file.getvalue())))
    array([1., 3., 5.])
    """
    with files.reading(path) as file:
        label = repr(str(getattr(file, "name", "") or "the file"))
        try:
            with next_archive(file) as archive:
                return _result(archive)
        except Exhausted as refusal:
            raise EndOfFileError(f"{label} {refusal}") from None
        except Refusal as refusal:
            raise ValueError(f"{label} {refusal}") from None
        except Exception as error:
            if not _is_damage(error):
                raise
            raise ValueError(f"{label} is truncated or damaged ({error})") from error
