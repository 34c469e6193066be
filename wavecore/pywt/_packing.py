"""All the bands of a transform in one array, and back."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, one_of
from ._engine import Axes, key_length

_FORMATS = ("wavedec", "wavedec2", "wavedecn", "swt", "swt2", "swtn")


def _keyed(level: Any) -> dict[str, Array]:
    if isinstance(level, np.ndarray):
        return {"d": level}
    if isinstance(level, tuple | list) and len(level) == 3:
        level = {"ad": level[1], "da": level[0], "dd": level[2]}
    if not isinstance(level, dict) or not level:
        raise ValueError(f"each level must be an array, three arrays or a dict, got {level!r}")
    if any(band is None for band in level.values()):
        raise ValueError("a band is None, so its shape is unknown; give zeros")
    return level


def _parsed(coeffs: Any, axes: Any) -> tuple[Array, list[dict[str, Array]], Axes]:
    """The approximation, each level by key, and the axes."""
    if not isinstance(coeffs, list) or not coeffs or not isinstance(coeffs[0], np.ndarray):
        raise ValueError("coeffs must be a list that starts with the approximation, as an array")
    approx, levels = coeffs[0], list(map(_keyed, coeffs[1:]))
    chosen = tuple(range(approx.ndim) if axes is None else axes)
    if (count := key_length(levels)) not in (None, len(chosen)):
        raise ValueError(f"the transform was along {count} axes, but axes is {axes!r}; name them")
    return approx, levels, chosen


def _nested(
    approx: Array, levels: Sequence[Any], band: Callable[[int, str], Array], form: str
) -> list[Any]:
    one_of("output_format", form, _FORMATS)
    numbers = range(1, len(levels))
    if form.endswith("n"):
        return [approx, *({key: band(j, key) for key in levels[j]} for j in numbers)]
    if form.endswith("2"):
        return [approx, *((band(j, "da"), band(j, "ad"), band(j, "dd")) for j in numbers)]
    return [approx, *(band(j, "d") for j in numbers)]


def coeffs_to_array(
    coeffs: list[Any], padding: complex | None = 0, axes: Sequence[int] | None = None
) -> tuple[Array, list[Any]]:
    """Lay the bands out as a pyramid; return it and their slices. None forbids gaps to pad.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.coeffs_to_array(pywt.wavedec2([[1, 2], [5, 6]], "haar"))[0][0]
    array([ 7., -1.])
    """
    approx, levels, chosen = _parsed(coeffs, axes)
    if not levels:
        return approx, [(slice(None),) * approx.ndim]
    extent = list(approx.shape)
    slices: list[Any] = [tuple(map(slice, extent))]
    placed = [(slices[0], approx)]
    for level in levels:
        slices.append({})
        corner = extent.copy()
        for key, band in level.items():
            index = [slice(None)] * approx.ndim
            for axis, channel in zip(chosen, key, strict=True):
                stop = band.shape[axis] + (corner[axis] if channel == "d" else 0)
                index[axis] = slice(corner[axis], stop) if channel == "d" else slice(stop)
                extent[axis] = max(extent[axis], stop)
            slices[-1][key] = tuple(index)
            placed.append((slices[-1][key], band))

    array = np.empty(extent, np.result_type(*{band.dtype for _, band in placed}))
    if array.size != sum(band.size for _, band in placed):
        if padding is None:
            raise ValueError("these bands leave gaps between them; give a value for padding")
        array.fill(padding)
    for where, band in placed:
        array[where] = band
    return array, slices


def array_to_coeffs(
    arr: ArrayLike, coeff_slices: Sequence[Any], output_format: str = "wavedecn"
) -> list[Any]:
    """Undo `coeffs_to_array`, with views nested as the function `output_format` nests them.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> array, slices = pywt.coeffs_to_array(pywt.wavedec([1, 3, 5, 7], "haar"))
    >>> pywt.array_to_coeffs(array, slices, "wavedec")[:2]
    [array([8.]), array([-4.])]
    """
    if not len(coeff_slices):
        raise ValueError("coeff_slices is empty; pass those that coeffs_to_array returned")
    array = np.asarray(arr)
    return _nested(
        array[coeff_slices[0]],
        coeff_slices,
        lambda j, key: array[coeff_slices[j][key]],
        output_format,
    )


def ravel_coeffs(
    coeffs: list[Any], axes: Sequence[int] | None = None
) -> tuple[Array, list[Any], list[Any]]:
    """Join the bands end to end; return that, their slices and their shapes.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.ravel_coeffs(pywt.wavedec2([[1, 2], [5, 6]], "haar"))[0][:3]
    array([ 7., -1., -4.])
    """
    approx, levels, _ = _parsed(coeffs, axes)
    bands, stop = [approx], approx.size
    slices: list[Any] = [slice(stop)]
    shapes: list[Any] = [approx.shape]
    for level in levels:
        slices.append({})
        shapes.append({})
        for key in sorted(level):
            bands.append(band := level[key])
            slices[-1][key], shapes[-1][key] = slice(stop, stop := stop + band.size), band.shape
    return np.concatenate(bands, axis=None), slices, shapes


def unravel_coeffs(
    arr: ArrayLike,
    coeff_slices: Sequence[Any],
    coeff_shapes: Sequence[Any],
    output_format: str = "wavedecn",
) -> list[Any]:
    """Undo `ravel_coeffs`, with views nested as the function `output_format` nests them.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> packed = pywt.ravel_coeffs(pywt.wavedec([1, 3, 5, 7], "haar"))
    >>> pywt.unravel_coeffs(*packed)[1]
    {'d': array([-4.])}
    """
    if not 0 < len(coeff_slices) == len(coeff_shapes):
        raise ValueError("coeff_slices and coeff_shapes must be those that ravel_coeffs returned")
    array = np.asarray(arr)
    return _nested(
        array[coeff_slices[0]].reshape(coeff_shapes[0]),
        coeff_slices,
        lambda j, key: array[coeff_slices[j][key]].reshape(coeff_shapes[j][key]),
        output_format,
    )
