"""The transform of a `QuincunxAllpassBank`: by recursion if it is a product, or else by FFT."""

from typing import Any

import numpy as np

from ..._caches import cached
from ..._engine import runtime
from ..._engine.contract import Direction, Request, Transform, choose_mode, refuse_integer
from ..._kernels import core
from ..._lazy import importing
from ...banks import AllpassBank, QuincunxAllpassBank
from .levels import Level, QuincunxTransform


@cached()
def _recursive_level(
    factor: AllpassBank, merges: bool, diagonal: bool, dtype: np.dtype[Any], isa: str
) -> Level:
    recursion = factor._recursion
    warm_up = recursion.warm_up(dtype.name, twice=not diagonal)
    return core.AllpassQuincunxLevel(
        recursion.reflections, warm_up, dtype, isa, merges=merges, diagonal=diagonal
    )


class _AllpassQuincunx(QuincunxTransform):
    _bank: QuincunxAllpassBank

    def kernel(self, direction: Direction, level: int, dtype: np.dtype[Any]) -> Level:
        merges, diagonal = direction.merges, level % 2 == 0
        if self._bank._factor is not None:
            return _recursive_level(self._bank._factor, merges, diagonal, dtype, runtime.isa)
        with importing:
            from . import fourier

        gains = fourier.responses(self._bank, tuple(self.image_sizes.values()), dtype)[level - 1]
        return fourier.FourierLevel(gains, merges, diagonal)


def transform(bank: QuincunxAllpassBank, request: Request) -> Transform:
    """The transform that a plan asks for."""
    refuse_integer(bank, request)
    mode = choose_mode(bank, request.mode, ["periodization"])
    return _AllpassQuincunx(bank, mode, request, reach=4)
