"""Results as a header and flat arrays, for files and pickles alike."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields, replace
from typing import Any, TypeAlias

import numpy as np

from .._checks import Array, as_flag, integer_in_range, real_in_range
from .._engine.storage.saving import CONTINUOUS_FORMAT, VERSION, write
from ._analyses.coherence import Coherence
from ._origin import Moments, Origin
from ._scalogram import Plane, Scalogram
from ._setting import MAX_ROWS, Setting, checked_setting, inverse_of
from ._wavelets import (
    GRID_SIZE,
    Bump,
    GaussianDerivative,
    Morlet,
    Morse,
    Paul,
    Tabulated,
    Wavelet,
    grid_around,
)

# Gives the array of a name, if it has that type and size.
Reader: TypeAlias = Callable[[str, str, int], Array]

KINDS = {kind.__name__: kind for kind in (Morse, Morlet, Paul, GaussianDerivative, Bump)}
_OPTIONS = ("fs", "axis", "mode", "norm", "output", "step")


def arguments_of(wavelet: Any) -> dict[str, Any]:
    """What makes a wavelet of one of the `KINDS` again."""
    return {each.name: getattr(wavelet, each.name) for each in fields(wavelet) if each.init}


def _storable(wavelet: Wavelet) -> Any:
    """No file can hold a function, so a user's own becomes a table."""
    if type(wavelet) in (*KINDS.values(), Tabulated):
        return wavelet
    values = wavelet._shape(grid_around(wavelet._peaks[0])).astype(complex)
    return Tabulated(values, wavelet._peaks, wavelet.analytic)


def _residual(s: Scalogram, stored: Setting) -> Array | None:
    with suppress(ValueError):  # rows that cannot be inverted need none
        inverse, setting = inverse_of(s._setting), s._setting
        residual = setting.as_lines(s.residual)
        if stored.wavelet is not setting.wavelet:  # make up for the table's small errors
            rows = np.nan_to_num(setting.as_items(s.data)), s._is_squeezed, 1
            residual = residual + (inverse.in_band(*rows) - inverse_of(stored).in_band(*rows))
        return residual
    return None


def described(result: Any) -> tuple[dict[str, Any], dict[str, Array]]:
    """The header and the arrays of a result."""
    wavelet = _storable(result.wavelet)
    setting = replace(result._setting, wavelet=wavelet)
    arrays = {"data": result.data, "frequencies": setting.frequencies}
    if isinstance(wavelet, Tabulated):
        arrays["spectrum"] = wavelet.values
        arguments = {"peaks": list(map(float, wavelet.peaks)), "analytic": wavelet.analytic}
    else:
        arguments = arguments_of(wavelet)
    plan = {"shape": setting.shape, "dtype": setting.dtype.name, "rows": len(setting.rows)}
    header = {
        "format": CONTINUOUS_FORMAT,
        "version": VERSION,
        "wavelet": {"kind": type(wavelet).__name__, "arguments": arguments},
        "plan": plan | {name: getattr(setting, name) for name in _OPTIONS},
    }
    if isinstance(result, Coherence):
        header["kind"] = "coherence"
        arrays |= {"cross": result.cross, "phase": result.phase}
        header["data"] = result.data.dtype.name
    else:
        header["kind"] = "squeezed" if result._is_squeezed else "scalogram"
        arrays["moments"] = np.array(result._origin.moments)
        if (residual := _residual(result, setting)) is not None:
            arrays["residual"] = residual
        header["residual"] = residual is not None
    return header, {name: np.ravel(values) for name, values in arrays.items()}


def _wavelet(kind: str, arguments: dict[str, Any], read: Reader) -> Wavelet:
    if kind != Tabulated.__name__:
        return KINDS[kind](**arguments)
    first, second = (real_in_range("a peak", peak, 1e-4, 1e4) for peak in arguments["peaks"])
    values = read("spectrum", "complex128", GRID_SIZE)
    if not 0.5 < np.abs(values).max() < 2:
        raise ValueError("its spectrum has no peak of 1")
    return Tabulated(values, (first, second), as_flag("analytic", arguments["analytic"]))


def restored(header: dict[str, Any], read: Reader) -> Plane:
    """The result that was described. Nothing is in proportion to a size until it has been read."""
    plan, kind = header["plan"], header["kind"]
    frequencies = read(
        "frequencies", "float64", integer_in_range("rows", plan["rows"], 1, MAX_ROWS)
    )
    wavelet = _wavelet(header["wavelet"]["kind"], header["wavelet"]["arguments"], read)
    options = {name: plan[name] for name in _OPTIONS}
    setting = checked_setting(
        plan["shape"], plan["dtype"], wavelet, frequencies, voices=1, **options
    )

    def plane(name: str, dtype: np.dtype[Any]) -> Array:
        return read(name, dtype.name, math.prod(setting.data_shape)).reshape(setting.data_shape)

    if kind == "coherence":
        real = np.dtype({"float32": "f", "float64": "d"}[header["data"]])
        cross = plane("cross", np.dtype(real.char.upper()))
        return Coherence._of(setting, plane("data", real), cross, plane("phase", real))
    data, items, residual = plane("data", setting.data_dtype), math.prod(setting.batch), None
    moments = Moments(*read("moments", "float64", 2 * items).reshape(2, items))
    if header["residual"]:
        residual = read("residual", setting.dtype.name, items * setting.length).reshape(items, -1)
    is_squeezed = {"scalogram": False, "squeezed": True}[kind]
    return Scalogram._of(setting, data, Origin(setting, residual, moments), is_squeezed)


def unpickled(header: dict[str, Any], arrays: dict[str, Array]) -> Plane:
    """The result of what `described` gave."""
    return restored(header, lambda name, dtype, size: arrays[name].astype(dtype, copy=False))


def save(path: Any, result: Plane) -> None:
    """Write one archive."""
    write(path, *described(result))
