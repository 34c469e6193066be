"""The transform of a `QuincunxAllpassBank`: by recursion if it is a product, or else by FFT."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._caches import TABLE_BUDGET, cached
from .._checks import Array
from .._kernels import core
from ..banks import AllpassBank, QuincunxAllpassBank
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


@cached(TABLE_BUDGET)
def _responses(
    bank: QuincunxAllpassBank, sizes: tuple[tuple[int, int], ...], dtype: np.dtype[Any]
) -> tuple[Array, ...]:
    """Both channels' synthesis responses, for the image of each level."""
    tables = []
    for level, (rows, columns) in enumerate(sizes, start=1):
        first = 2 * np.pi * np.fft.fftfreq(rows)[:, None]
        second = 2 * np.pi * np.fft.rfftfreq(columns)
        if level % 2 == 0:
            first, second = first - second, first + second
        responses = bank._planar_responses(first, second, synthesis=True)
        tables.append(responses.astype(np.result_type(dtype, np.complex64)))
    return tuple(tables)


def _on_threads(fft: Callable[..., Array], *arguments: Any, workers: int) -> Array:
    try:
        return fft(*arguments, workers=workers)
    except RuntimeError:  # no thread could start
        return fft(*arguments, workers=1)


class _FourierLevel(NamedTuple):
    """Filters a whole image, with zeros where a band has no sites."""

    gains: Array
    merges: bool
    diagonal: bool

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
            return _on_threads(scipy.fft.rfft2, image, workers=workers)

        def fill(band: Array, cell: list[tuple[int, int]] | None, source: Array) -> None:
            image = _on_threads(scipy.fft.irfft2, source, (rows, columns), workers=workers)
            for sites, values in [(image, band)] if cell is None else _sites(image, band, cell):
                values[...] = sites

        signal_cell = _BANDS[0][0] if self.diagonal else None
        channels = zip((low, high), _BANDS[self.diagonal], self.gains, strict=True)
        with np.errstate(invalid="ignore", over="ignore"):  # as quiet as the kernels are
            if self.merges:
                first, second = (spectrum(band, cell) * gain for band, cell, gain in channels)
                fill(signal, signal_cell, first + second)
            else:
                whole = spectrum(signal, signal_cell)
                for band, cell, gain in channels:
                    fill(band, cell, whole * gain.conj())


@cached()
def _recursive_level(
    factor: AllpassBank, merges: bool, diagonal: bool, dtype: np.dtype[Any], isa: str
) -> Level:
    lattice = lattice_of(factor)
    warm_up = lattice.warm_up(dtype.name, twice=not diagonal)
    return core.AllpassQuincunxLevel(
        lattice.reflections, warm_up, dtype, isa, merges=merges, diagonal=diagonal
    )


class _AllpassQuincunx(QuincunxTransform):
    _bank: QuincunxAllpassBank

    def kernel(self, direction: Direction, level: int, dtype: np.dtype[Any]) -> Level:
        merges, diagonal = direction.merges, level % 2 == 0
        if self._bank._factor is not None:
            return _recursive_level(self._bank._factor, merges, diagonal, dtype, runtime.isa)
        gains = _responses(self._bank, tuple(self.image_sizes.values()), dtype)[level - 1]
        return _FourierLevel(gains, merges, diagonal)


@make_transform.register
def _(bank: QuincunxAllpassBank, request: Request) -> Transform:
    refuse_integer(bank, request)
    mode = choose_mode(bank, request.mode, ["periodization"])
    return _AllpassQuincunx(bank, mode, request, reach=4)
