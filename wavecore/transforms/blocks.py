"""The size of the blocks in which a filter runs by FFT."""

import math
from typing import Any

import numpy as np

from .._kernels import core

_CACHED_BLOCK = 1 << 12  # in bytes of real parts; larger ones leave the first cache


def block_size(span: int, reach: int, dtype: np.dtype[Any]) -> int:
    """The cheapest for `span` outputs."""
    overlap = 2 * (reach + core.MAX_RATE_TAPS)

    def cost(size: int) -> float:
        spills = max(math.log2(size * dtype.itemsize / _CACHED_BLOCK), 0)
        return -(-span // (size - overlap)) * size * (math.log2(size) + 1.5 * spills)

    least = max(1 << overlap.bit_length(), core.LEAST_BLOCK)
    return min((least, 2 * least, 4 * least, 8 * least), key=cost)
