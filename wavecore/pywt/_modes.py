"""The boundary modes, by name and by number."""

from collections.abc import Sequence
from typing import Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, warn
from .._kernels import core
from .._pickles import public
from ._wavelet import each_axis

Mode: TypeAlias = str | int
ModePerAxis: TypeAlias = Mode | Sequence[Mode]

NAMES = (
    *("zero", "symmetric", "constant", "smooth", "periodic", "periodization"),
    *("reflect", "antisymmetric", "antireflect"),
)
_RETIRED = dict(zip(("zpd", "sym", "cpd", "sp1", "ppd", "per"), NAMES, strict=False))


def mode_name(mode: Any) -> str:
    """The current name of a mode."""
    if isinstance(mode, str):
        if mode in NAMES:
            return mode
        if mode in _RETIRED:
            warn(f"mode {mode!r} is deprecated; use {_RETIRED[mode]!r}", DeprecationWarning)
            return _RETIRED[mode]
    elif not isinstance(mode, int | np.integer):
        raise TypeError(f"mode must be a name or a member of Modes, got {mode!r}")
    elif 0 <= mode < len(NAMES):
        return NAMES[mode]
    raise ValueError(f"mode must be one of {', '.join(NAMES)}, got {mode!r}")


def mode_names(mode: Any, count: int) -> tuple[str, ...]:
    """A mode for each of `count` axes."""
    if isinstance(mode, str) or not np.iterable(mode):
        return (mode_name(mode),) * count
    return tuple(each_axis("mode", [mode_name(each) for each in mode], count))


@public("wavecore.pywt")
class _Modes:
    """The boundary modes as numbers, and their names in `modes`."""

    zero, symmetric, constant, smooth, periodic, periodization = range(6)
    reflect, antisymmetric, antireflect = range(6, 9)
    modes: ClassVar[list[str]] = [NAMES[number] for number in (0, 2, 1, 4, 3, 5, 6, 7, 8)]

    def from_object(self, mode: Mode) -> int:
        """Return the number of a mode."""
        return NAMES.index(mode_name(mode))

    def __getattr__(self, name: str) -> int:
        if name not in _RETIRED:
            raise AttributeError(f"Modes has no attribute {name!r}")
        return self.from_object(name)


Modes = _Modes()


def _continued(lines: Array, at: Array, mode: str) -> Array:
    """The values at positions `at` of the first axis."""
    indices, weights = core.extension_terms(mode, at, len(lines), 2)
    if weights.shape[1] == 1 and mode != "antisymmetric":
        return np.asarray(lines[indices[:, 0]])
    total = np.zeros((at.size, *lines.shape[1:]), lines.dtype)
    for index, weight in zip(indices.T, weights.T.astype(np.intp), strict=True):
        # A term of no weight must not bring in a NaN.
        used = np.flatnonzero(weight)
        total[used] += (weight[used].astype(lines.dtype) * lines[index[used]].T).T
    return total


def pad(x: ArrayLike, pad_widths: ArrayLike, mode: str) -> Array:
    """Continue an array past its ends as a transform does. The widths are as in `numpy.pad`.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.pad([1, 2, 4], (2, 3), "smooth")
    array([-1,  0,  1,  2,  4,  6,  8, 10])
    """
    signal = np.asarray(x)
    if mode not in NAMES:
        raise ValueError(f"mode must be one of {', '.join(NAMES)}, got {mode!r}")
    widths = np.empty((signal.ndim, 2), np.intp)
    widths[...] = np.rint(pad_widths)
    margins = []
    for length, (before, after) in zip(signal.shape, widths.tolist(), strict=True):
        if min(before, after) < 0:
            raise ValueError(f"pad_widths must not be negative, got {pad_widths!r}")
        if length == 0 and before + after > 0 and mode != "zero":
            raise ValueError(f"x has an empty axis, which mode {mode!r} cannot continue")
        margins.append((before, length, after + length % 2 * (mode == "periodization")))

    padded = (np.zeros if mode == "zero" else np.empty)([*map(sum, margins)], signal.dtype)
    known = [slice(before, before + length) for before, length, _ in margins]
    padded[tuple(known)] = signal
    for axis, (before, length, after) in enumerate(margins):
        known[axis] = slice(None)
        if mode != "zero" and before + after > 0:
            lines, at = padded[tuple(known)].swapaxes(0, axis), np.arange(-before, after)
            at[before:] += length
            lines[at + before] = _continued(lines[before : before + length], at, mode)
    return padded
