"""The transform of a `QuincunxAllpassBank`: by recursion if it is a product, or else by FFT."""

from functools import cache, partial
from typing import Any

import numpy as np

from .._checks import Array
from .._kernels import core
from ..banks import QuincunxAllpassBank
from . import runtime
from .base import Direction, Request, Transform, choose_mode, make_transform, refuse_integer
from .lattice import lattice_of
from .quincunx import Level, QuincunxTransform

# Where a band's sites lie in a 2 x 2 cell, row by row: for an odd level, then a diagonal one.
_BANDS = [[[(0, 0), (1, 1)], [(0, 1), (1, 0)]], [[(0, 0)], [(1, 1)]]]


def _sites(image: Array, band: Array, cell: list[tuple[int, int]]) -> list[tuple[Array, Array]]:
    """Views of the same sites in an image and in a band."""
    return [
        (image[..., i::2, j::2], band[..., row :: len(cell), :]) for row, (i, j) in enumerate(cell)
    ]


class _FourierLevel:
    """Filters a whole image, with zeros where a band has no sites."""

    def __init__(
        self, bank: QuincunxAllpassBank, merges: bool, diagonal: bool, dtype: np.dtype[Any]
    ) -> None:
        self._bank, self._merges, self._diagonal, self._dtype = bank, merges, diagonal, dtype
        self._responses = cache(self._compute_responses)

    def _compute_responses(self, rows: int, columns: int) -> Array:
        first = 2 * np.pi * np.fft.fftfreq(rows)[:, None]
        second = 2 * np.pi * np.fft.rfftfreq(columns)
        if self._diagonal:
            first, second = first - second, first + second
        responses = self._bank._planar_responses(first, second, synthesis=True)
        responses = responses if self._merges else responses.conj()
        return responses.astype(np.result_type(self._dtype, np.complex64))

    @np.errstate(invalid="ignore", over="ignore")  # as quiet about infinities as the kernels are
    def run(
        self, rows: int, columns: int, signal: Array, low: Array, high: Array, workers: int
    ) -> None:
        """Fill the bands from the signal or, in a merge, the signal from the bands."""
        import scipy.fft

        def spectrum(band: Array, cell: list[tuple[int, int]] | None) -> Array:
            image = (
                band if cell is None else np.zeros((*band.shape[:-2], rows, columns), band.dtype)
            )
            for sites, values in _sites(image, band, cell or []):
                sites[...] = values
            return np.asarray(scipy.fft.rfft2(image, workers=workers))

        def fill(band: Array, cell: list[tuple[int, int]] | None, source: Array) -> None:
            image = scipy.fft.irfft2(source, (rows, columns), workers=workers)
            for sites, values in [(image, band)] if cell is None else _sites(image, band, cell):
                values[...] = sites

        signal_cell = _BANDS[0][0] if self._diagonal else None
        channels = zip(
            (low, high), _BANDS[self._diagonal], self._responses(rows, columns), strict=True
        )
        if self._merges:
            first, second = (spectrum(band, cell) * gain for band, cell, gain in channels)
            fill(signal, signal_cell, first + second)
        else:
            whole = spectrum(signal, signal_cell)
            for band, cell, gain in channels:
                fill(band, cell, whole * gain)


def _level(
    bank: QuincunxAllpassBank, direction: Direction, diagonal: bool, dtype: np.dtype[Any]
) -> Level:
    if bank._factor is None:
        return _FourierLevel(bank, direction.merges, diagonal, dtype)
    lattice = lattice_of(bank._factor)
    return core.AllpassQuincunxLevel(
        lattice.reflections,
        lattice.warm_up(dtype.name, twice=not diagonal),
        dtype,
        runtime.isa,
        merges=direction.merges,
        diagonal=diagonal,
    )


@make_transform.register
def _(bank: QuincunxAllpassBank, request: Request) -> Transform:
    refuse_integer(bank, request)
    mode = choose_mode(bank, request.mode, ["periodization"])
    return QuincunxTransform(bank, mode, request, cache(partial(_level, bank)), reach=4)
