"""What other libraries take from PyWavelets' private modules, made of the public interface."""

import sys
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from .._checks import Array
from .._engine import inputs
from . import _engine as engine
from ._modes import Modes, mode_names
from ._one_level import dwt, idwt
from ._sizes import dwt_max_level
from ._stationary import swt
from ._thresholds import threshold
from ._wavelet import Wavelet, as_wavelet, as_wavelets

AxisError = np.exceptions.AxisError
_have_c99_complex = release = True
version = short_version = full_version = sys.modules[__package__].__version__
_as_wavelet = wavelet_from_object = as_wavelet
dwt_single, idwt_single = dwt, idwt


def _rule(mode: str, data: Any, value: Any, substitute: Any = 0) -> Array:
    return threshold(data, value, mode, substitute)


thresholding_options = {
    mode: partial(_rule, mode) for mode in ("soft", "hard", "greater", "less", "garrote", "garotte")
}
soft, hard, greater, less, nn_garrote, _ = thresholding_options.values()


def _check_dtype(data: Any) -> np.dtype[Any]:
    return engine.working_dtype(np.asarray(data).dtype)


def _wavelets_per_axis(wavelet: Any, axes: Sequence[int]) -> list[Wavelet]:
    return as_wavelets(wavelet, len(tuple(axes)))


def _modes_per_axis(modes: Any, axes: Sequence[int]) -> list[int]:
    return list(map(Modes.from_object, mode_names(modes, len(tuple(axes)))))


def _prep_axes_wavedecn(shape: Sequence[int], axes: Any) -> tuple[Any, list[int], int]:
    given = engine.as_axes(axes, len(shape))
    return given, [shape[axis] for axis in inputs.checked_axes(given, len(shape))], len(given)


def _check_level(sizes: Any, dec_lens: Any, level: int | None) -> int:
    useful = min(map(dwt_max_level, np.ravel(sizes).tolist(), np.ravel(dec_lens).tolist()))
    if (level := engine.checked_level(level, useful)) > useful:
        engine.warn_too_deep(level)
    return level


def _fix_coeffs(coeffs: dict[str, Any]) -> dict[str, Array]:
    engine.key_length([coeffs])
    if any(band is None for band in coeffs.values()):
        raise ValueError("a band is None; give zeros, or leave its key out")
    return {key: np.asarray(band) for key, band in coeffs.items()}


def _match_coeff_dims(a_coeff: Array | None, d_coeff_dict: dict[str, Array]) -> Array | None:
    if a_coeff is None or not d_coeff_dict:
        return a_coeff
    shape = next(iter(d_coeff_dict.values())).shape
    if not set(np.subtract(a_coeff.shape, shape).tolist()) <= {0, 1}:
        raise ValueError(engine.mismatch([a_coeff, *d_coeff_dict.values()]))
    return a_coeff[tuple(map(slice, shape))]


def _rescale_wavelet_filterbank(wavelet: Wavelet, sf: float) -> Wavelet:
    scaled = Wavelet(f"{wavelet.name}r", np.multiply(wavelet.filter_bank, sf))
    scaled.orthogonal, scaled.biorthogonal = wavelet.orthogonal, wavelet.biorthogonal
    return scaled


def dwt_axis(data: Any, wavelet: Any, mode: Any, axis: int = 0) -> tuple[Array, Array]:
    """As `dwt`."""
    return dwt(data, wavelet, mode, axis)


def idwt_axis(coefs_a: Any, coefs_d: Any, wavelet: Any, mode: Any, axis: int = 0) -> Array:
    """As `idwt`."""
    return idwt(coefs_a, coefs_d, wavelet, mode, axis)


def swt_axis(
    data: Any, wavelet: Any, level: int, start_level: int, axis: int = 0, trim_approx: bool = False
) -> list[Any]:
    """As `swt`."""
    return swt(data, wavelet, level, start_level, axis, trim_approx)


def next_fast_len(n: int) -> int:
    """The least power of two that is not under `n`."""
    return 1 << (int(n) - 1).bit_length()


def get_graycode_order(level: int, x: str = "a", y: str = "d") -> list[str]:
    """The paths of a level of packets, by rising frequency."""
    codes = (format(rank ^ rank >> 1, f"0{level}b") for rank in range(2 ** max(level, 1)))
    return ["".join(y if bit == "1" else x for bit in code) for code in codes]
