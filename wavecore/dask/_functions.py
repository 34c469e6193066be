"""The public functions, which choose between halos and whole chunks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import dask.array as da
import dask.base
import numpy as np

from .._checks import Array
from .._engine import Coefficients, Plan, inputs, transform_of
from .._engine.integer import INT32, INT64, extremes
from .._pickles import public
from ..banks.given import WaveletLike
from . import _batches, _halos
from ._graph import map_chunks


def as_lazy(name: str, band: Any) -> da.Array:
    """A band as a Dask array. Only one that is in memory can be checked for a mask at once."""
    lazy: da.Array = da.asarray(
        inputs.as_array(name, band) if isinstance(band, np.ndarray) else band
    )
    return lazy


def _plain(name: str, array: da.Array, dtype: np.dtype[Any]) -> da.Array:
    """`array` in `dtype`, with each chunk checked as it is read."""
    return map_chunks(name, array, np.asarray, dtype)


@public("wavecore.dask")
@dataclass
class LazyCoefficients:
    """The bands of a transform as Dask arrays. Assign to them, or build one from stored bands.

    Attributes
    ----------
    plan : Plan
        The transform of the whole array.
    approx : dask.array.Array
        The coarsest approximation.
    details : dict
        For each level from 1, a tuple of Dask arrays, ordered as in `Coefficients`.

    Examples
    --------
    >>> import dask.array as da, wavecore.dask
    >>> c = wavecore.dask.decompose(da.ones(16, chunks=4), "haar", 2)
    >>> c.details[1][0].chunks
    ((2, 2, 2, 2),)
    """

    plan: Plan
    approx: da.Array
    details: dict[int, tuple[da.Array, ...]]

    @classmethod
    def _of(cls, plan: Plan, bands: Sequence[da.Array]) -> Self:
        """From the approximation, then the details from coarse to fine."""
        approx, *rest = bands
        count, levels = len(rest) // max(plan.level, 1), range(1, plan.level + 1)
        return cls(plan, approx, {j: tuple(rest[len(rest) - j * count :][:count]) for j in levels})

    @property
    def level(self) -> int:
        """The number of levels."""
        return self.plan.level

    def _checked(self) -> tuple[list[da.Array], np.dtype[Any]]:
        """The bands, and the type of the coefficients."""
        if sorted(self.details) != list(range(1, self.level + 1)):
            raise ValueError(
                f"details must have levels 1 to {self.level}, got {list(self.details)}"
            )
        bands = [as_lazy("band", band) for band in _batches.bands_of(self)]
        dtype = self.plan.dtype
        if self.plan.integer:
            dtype = INT32 if all(np.can_cast(band.dtype, INT32) for band in bands) else INT64
        expected = _batches.band_types(self.plan, dtype)
        if len(bands) != len(expected):
            raise ValueError(f"the plan has {len(expected)} bands, got {len(bands)}")
        for band, (shape, its) in zip(bands, expected, strict=True):
            if band.shape != shape:
                raise ValueError(f"a band has shape {band.shape}, but the plan needs {shape} there")
            if not np.can_cast(band.dtype, its, "same_kind"):
                raise TypeError(f"a band holds {band.dtype} but the plan needs {its}; convert it")
        return bands, dtype

    def compute(self, **options: Any) -> Coefficients:
        """Compute every band into memory, in one pass. The options are those of `dask.compute`.

        Examples
        --------
        >>> import dask.array as da, wavecore.dask
        >>> wavecore.dask.decompose(da.ones(8, chunks=3), "haar", 2).compute().approx
        array([2., 2.])
        """
        bands, dtype = self._checked()
        plain = [_plain("band", band, band.dtype) for band in bands]
        return _batches.joined(self.plan, dtype, dask.base.compute(*plain, **options))


def _needs_halos(name: str, plan: Plan, arrays: Sequence[da.Array]) -> bool:
    for array in arrays:
        axes = [axis + array.ndim - len(plan.shape) for axis in plan.axes]
        if plan.level > 0 and any(array.numblocks[axis] > 1 for axis in axes):
            if not _halos.is_local(plan):
                raise ValueError(
                    f"{plan.wavelet!r} needs the whole of each transformed axis in one chunk, but "
                    f"{name} has {array.numblocks} chunks; use .rechunk({dict.fromkeys(axes, -1)})"
                )
            return True
    return False


def _within_limit(plan: Plan, dtype: np.dtype[Any], block: Array) -> Array:
    """`block` in `dtype`, if it is a signal that the integer transform can take."""
    transform = transform_of(plan).integers
    low, high = extremes(block) if block.size else (0, 0)
    if not transform.holds((low, high)) or max(-low, high) > transform.limit(False, INT64):
        raise OverflowError(
            f"the signal runs from {low} to {high}, which overflows {plan!r}; use a wider type, "
            "fewer levels or smaller values"
        )
    return block.astype(dtype, copy=False)


def _guarded(plan: Plan, signal: da.Array, dtype: np.dtype[Any]) -> da.Array:
    return map_chunks("x", signal, _within_limit, dtype, plan, dtype) if plan.integer else signal


def decompose(
    x: da.Array,
    wavelet: WaveletLike,
    level: int | None = None,
    *,
    axes: int | Iterable[int] | None = None,
    mode: str | None = None,
    integer: bool = False,
) -> LazyCoefficients:
    """Describe the multilevel transform of a Dask array, without computing it.

    Parameters
    ----------
    x : dask.array.Array
        With a FIR, lifting or M-band bank, it may have any chunks. Other banks need each
        transformed axis in one chunk.
    wavelet, level, axes, mode, integer
        As for `wavecore.decompose`.

    Returns
    -------
    LazyCoefficients

    Examples
    --------
    >>> import dask.array as da, wavecore.dask
    >>> x = da.ones((1000, 600), chunks=200)
    >>> wavecore.dask.decompose(x, "cdf97", 2).approx.chunks
    ((50, 50, 50, 50, 50), (50, 50, 50))
    """
    if not isinstance(x, da.Array):
        raise TypeError(
            f"x must be a Dask array, got {type(x).__name__}; use dask.array.from_array"
        )
    if np.isnan(x.shape).any():
        raise ValueError("x has chunks of unknown size; call x.compute_chunk_sizes()")
    inputs.signal_dtype("x", x.dtype, integer is True)
    inputs.checked_shape("the shape of x", x.shape)
    plan = Plan(x.shape, x.dtype, wavelet, level, axes=axes, mode=mode, integer=integer)
    dtype = plan.dtype
    if integers := transform_of(plan).integers:
        dtype = integers.type_for_any_input()
    if _needs_halos("x", plan, [x]):
        bands = _halos.split(plan, _guarded(plan, x, dtype), dtype)
    else:
        bands = _batches.split(plan, x, dtype) if plan.level else [_plain("x", x, dtype)]
    return LazyCoefficients._of(plan, bands)


def reconstruct(c: LazyCoefficients) -> da.Array:
    """Describe the signal that has the given bands, without computing it.

    Parameters
    ----------
    c : LazyCoefficients
        Its bands may have been changed, and rechunked as far as `decompose` allows.

    Returns
    -------
    dask.array.Array

    Examples
    --------
    >>> import dask.array as da, wavecore.dask
    >>> c = wavecore.dask.decompose(da.arange(1, 6, chunks=2), "haar", 1)
    >>> c.details[1] = tuple(0 * band for band in c.details[1])
    >>> wavecore.dask.reconstruct(c).compute()
    array([1.5, 1.5, 3.5, 3.5, 5. ])
    """
    if not isinstance(c, LazyCoefficients):
        raise TypeError(f"c must be what wavecore.dask.decompose returns, got {type(c).__name__}")
    (bands, dtype), plan = c._checked(), c.plan
    if _needs_halos("a band", plan, bands):
        signal = _halos.merge(plan, bands, INT64 if plan.integer else dtype)
        return _guarded(plan, signal, plan.dtype)
    if plan.level == 0:
        return _plain("band", bands[0], plan.dtype)
    return _batches.merge(plan, bands, dtype)
