"""The transform of a `QuincunxAllpassBank`: by recursion if it is a product, or else by FFT."""

from functools import partial
from typing import Any

import numpy as np

from ..._caches import cached
from ..._engine.contract import Builder, Direction, Request, choose_mode, refuse_integer
from ..._kernels import core
from ..._lazy import importing
from ...banks import AllpassBank, QuincunxAllpassBank
from .levels import Level, QuincunxTransform, check_axes

_REACH = 4  # every coefficient feels the boundary, so the default levels just leave so many a side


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

    def kernel(self, direction: Direction, level: int, dtype: np.dtype[Any]) -> Level:
        merges, diagonal = direction.merges, level % 2 == 0
        if self._bank._factor is not None:
            return _recursive_level(self._bank._factor, merges, diagonal, dtype)
        with importing:
            from . import fourier

        gains = fourier.responses(self._bank, tuple(self.image_sizes.values()), dtype)[level - 1]
        return fourier.FourierLevel(gains, merges, diagonal)


def builder(bank: QuincunxAllpassBank, request: Request) -> Builder:
    """What makes its transforms."""
    refuse_integer(bank, request)
    mode = choose_mode(bank, request.mode, ["periodization"])
    check_axes(bank, request)
    return partial(_AllpassQuincunx, bank, mode, _REACH, request)
