"""The transform that takes each axis through all its levels before the next."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, warn
from .._engine import inputs
from .._pickles import public
from . import _engine as engine
from ._modes import Mode, ModePerAxis, mode_name, mode_names
from ._multilevel import merge
from ._wavelet import PerAxis, Wavelet, as_wavelets, each_axis


@public("wavecore.pywt")
class FswavedecnResult:
    """The result of `fswavedecn`. Index it with a band's place on each axis; 0 is the coarsest.

    Examples
    --------
    >>> import numpy as np, wavecore.pywt as pywt
    >>> result = pywt.fswavedecn(np.ones((8, 4)), "haar")
    >>> result.levels, result[3, 1].shape
    ([3, 2], (4, 1))
    """

    def __init__(
        self,
        coeffs: Array,
        coeff_slices: list[list[slice]],
        wavelets: list[Wavelet],
        mode_enums: Sequence[Mode],
        axes: Sequence[int],
    ) -> None:
        if not len(axes) == len(coeff_slices) == len(wavelets) == len(mode_enums):
            raise ValueError(f"each of axes {axes!r} needs its slices, a wavelet and a mode")
        self._coeffs, self._slices, self._wavelets = coeffs, coeff_slices, wavelets
        self._modes, self._axes = list(map(mode_name, mode_enums)), axes

    def __setstate__(self, state: dict[str, Any]) -> None:
        """PyWavelets' own pickles name the slices otherwise, and have the modes as numbers."""
        vars(self).update(state)
        if "_coeff_slices" in state:
            self._slices, self._modes = (
                state["_coeff_slices"],
                list(map(mode_name, state["_mode_enums"])),
            )

    coeff_slices = property(lambda self: self._slices)
    axes = property(lambda self: self._axes)
    modes = property(lambda self: self._modes)
    wavelets = property(lambda self: self._wavelets)
    wavelet_names = property(lambda self: [wavelet.name for wavelet in self._wavelets])
    levels = property(lambda self: [len(slices) - 1 for slices in self._slices])
    ndim = property(lambda self: self._coeffs.ndim)
    ndim_transform = property(lambda self: len(self._axes))

    @property
    def coeffs(self) -> Array:
        """All the bands, side by side in one array."""
        return self._coeffs

    @coeffs.setter
    def coeffs(self, array: Array) -> None:
        if array.shape != self._coeffs.shape:
            raise ValueError(f"coeffs must have shape {self._coeffs.shape}, got {array.shape}")
        self._coeffs = array

    @property
    def approx(self) -> Array:
        """The band that is coarsest on every axis."""
        return self[(0,) * len(self._axes)]

    @approx.setter
    def approx(self, array: Array) -> None:
        self[(0,) * len(self._axes)] = array

    def detail_keys(self) -> list[tuple[int, ...]]:
        """List the index of every band but `approx`."""
        return list(itertools.product(*(range(len(slices)) for slices in self._slices)))[1:]

    def __getitem__(self, levels: Sequence[int]) -> Array:
        if len(levels) != len(self._axes) or not all(
            0 <= level < len(slices) for level, slices in zip(levels, self._slices, strict=True)
        ):
            raise ValueError(f"the index must be from 0 to {self.levels} by axis, got {levels!r}")
        index = [slice(None)] * self._coeffs.ndim
        for axis, slices, level in zip(self._axes, self._slices, levels, strict=True):
            index[axis] = slices[level]
        return self._coeffs[tuple(index)]

    def __setitem__(self, levels: Sequence[int], x: Array) -> None:
        band = self[levels]
        if x.shape != band.shape:
            raise ValueError(f"band {levels!r} has shape {band.shape}, got {x.shape}")
        if x.dtype != band.dtype:
            warn(f"converting {x.dtype} to the coefficients' {band.dtype}")
        band[...] = x


def fswavedecn(
    data: ArrayLike,
    wavelet: PerAxis,
    mode: ModePerAxis = "symmetric",
    levels: int | Sequence[int | None] | None = None,
    axes: Sequence[int] | None = None,
) -> FswavedecnResult:
    """Run `wavedec` along each axis in turn, with `levels` for all or for each.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.fswavedecn([[1, 2], [5, 6]], "haar").coeffs[0]
    array([ 7., -1.])
    """
    array, given = engine.as_signal(data, axes)
    chosen = inputs.checked_axes(given, array.ndim)
    wavelets, modes = as_wavelets(wavelet, len(chosen)), mode_names(mode, len(chosen))
    depths = each_axis("levels", np.ravel(np.array(levels, object)).tolist(), len(chosen))
    slices = []
    for axis, its_wavelet, its_mode, depth in zip(chosen, wavelets, modes, depths, strict=True):
        bands = engine.split(array, its_wavelet, its_mode, (axis,), depth, True)
        bounds = itertools.accumulate((band.shape[axis] for band in bands), initial=0)
        slices.append(list(itertools.starmap(slice, itertools.pairwise(bounds))))
        array = np.concatenate(bands, axis)
    return FswavedecnResult(array, slices, wavelets, modes, given)


def fswaverecn(fswavedecn_result: FswavedecnResult) -> Array:
    """Undo `fswavedecn`.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.fswaverecn(pywt.fswavedecn([[1, 2], [5, 6]], "haar"))[1]
    array([5., 6.])
    """
    result, array = fswavedecn_result, fswavedecn_result.coeffs
    for axis, slices, wavelet, mode in zip(
        result.axes, result.coeff_slices, result.wavelets, result.modes, strict=True
    ):
        before = (slice(None),) * (axis % array.ndim)
        array = merge([array[*before, span] for span in slices], wavelet, mode, (axis,))
    return array
