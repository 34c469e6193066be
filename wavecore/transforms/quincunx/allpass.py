"""The transform of a `QuincunxAllpassBank`: by recursion if it is a product, or else by FFT."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, Protocol

import numpy as np

from ..._caches import cached
from ..._checks import Array
from ..._engine import inputs
from ..._engine.contract import Builder, Direction, Request, Runner, choose_mode, refuse_integer
from ..._kernels import core
from ..._lazy import importing
from ...banks import AllpassBank, QuincunxAllpassBank
from .levels import QuincunxTransform, check_axes

_REACH = 4  # every coefficient feels the boundary, so the default levels just leave so many a side


class Level(Protocol):
    """One level in one direction, on stacks of real images. The bands are C-contiguous."""

    def run(
        self, rows: int, columns: int, signal: Array, low: Array, high: Array, workers: int
    ) -> bool:
        """Fill the bands from the signal, or the reverse; or decline a signal that needs a copy."""


@cached()
def _recursive_level(
    factor: AllpassBank, merges: bool, diagonal: bool, dtype: np.dtype[Any]
) -> Level:
    recursion = factor._recursion
    warm_up = recursion.warm_up(dtype.name, twice=not diagonal)
    return core.AllpassQuincunxLevel(
        recursion.reflections, warm_up, dtype, merges=merges, diagonal=diagonal
    )


class _AllpassQuincunx(QuincunxTransform):
    _bank: QuincunxAllpassBank

    def _kernel(self, direction: Direction, level: int, dtype: np.dtype[Any]) -> Level:
        merges, diagonal = direction.merges, level % 2 == 0
        if self._bank._factor is not None:
            return _recursive_level(self._bank._factor, merges, diagonal, dtype)
        with importing:
            from . import fourier

        gains = fourier.responses(self._bank, tuple(self.image_sizes.values()), dtype)[level - 1]
        return fourier.FourierLevel(gains, merges, diagonal)

    def runner(self, direction: Direction, dtype: np.dtype[Any]) -> Runner:
        """The loop over levels, for one direction."""
        return partial(self._run, direction, dtype)

    def _images(self, array: Array) -> Array:
        """`array` as a stack of real images."""
        return np.moveaxis(inputs.as_parts(array), self._request.axes, (-2, -1))

    @contextmanager
    def _band(self, level: int, data: Array, written: bool) -> Iterator[Array]:
        """Its images, through a buffer unless they are C-contiguous."""
        view = self._images(self._bands[level].view(data))
        if view.flags.c_contiguous or not written:
            yield inputs.as_native(view, view.dtype)
        else:
            yield (buffer := core.empty(view.shape, view.dtype))
            inputs.copy_into(view, buffer)

    def _run(
        self, direction: Direction, dtype: np.dtype[Any], source: Array, target: Array, workers: int
    ) -> bool:
        merges = direction.merges
        signal, data = (target, source) if merges else (source, target)
        if not inputs.is_native(data, dtype) or not inputs.has_parts_of(signal, dtype):
            return False
        levels, images = range(1, self.level + 1), self._images(signal)
        with self._band(0, data, not merges) as coarsest:
            approx = {0: images, self.level: coarsest}
            for level in reversed(levels) if merges else levels:
                made, used = (level - 1, level) if merges else (level, level - 1)
                if made not in approx:
                    shape = images.shape[:-2] + self._approx_shapes[made]
                    approx[made] = core.empty(shape, coarsest.dtype)
                with self._band(level, data, not merges) as high:
                    self._level(direction, level, approx[level - 1], approx[level], high, workers)
                del approx[used]
        return True

    def _level(
        self, direction: Direction, level: int, signal: Array, low: Array, high: Array, workers: int
    ) -> None:
        size, kernel = self.image_sizes[level], self._kernel(direction, level, low.dtype)
        fits = level % 2 == 0 or signal.shape[-2:] == size
        if fits and kernel.run(*size, signal, low, high, workers):
            return

        # The forward transform repeats the last row or column of an odd size; the inverse drops it.
        rows, columns = signal.shape[-2:]
        padded = np.zeros(signal.shape[:-2] + size, low.dtype)
        if not direction.merges:
            inputs.copy_into(padded[..., :rows, :columns], signal)
        if direction is Direction.FORWARD:
            padded[..., rows:, :] = padded[..., rows - 1 : rows, :]
            padded[..., columns:] = padded[..., columns - 1 : columns]
        kernel.run(*size, padded, low, high, workers)
        if direction is Direction.ADJOINT:
            padded[..., rows - 1, :] += padded[..., rows:, :].sum(axis=-2)
            padded[..., columns - 1] += padded[..., columns:].sum(axis=-1)
        if direction.merges:
            inputs.copy_into(signal, padded[..., :rows, :columns])


def builder(bank: QuincunxAllpassBank, request: Request) -> Builder:
    """What makes its transforms."""
    refuse_integer(bank, request)
    mode = choose_mode(bank, request.mode, ["periodization"])
    check_axes(bank, request)
    return partial(_AllpassQuincunx, bank, mode, _REACH, request)
