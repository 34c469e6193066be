"""The twelve cases of the comparison run, shared by asv and compare.py."""

from typing import NamedTuple

import numpy as np


class Case(NamedTuple):
    shape: tuple[int, ...]
    axis: int | None
    wavelet: str
    level: int

    def __str__(self) -> str:
        axis = "" if self.axis is None else f" axis {self.axis}"
        return f"{'x'.join(map(str, self.shape))}{axis} {self.wavelet} L{self.level}"


def noise(shape: tuple[int, ...], dtype: str) -> np.ndarray:
    return np.random.default_rng(0).standard_normal(shape, dtype=dtype)


def pixels(shape: tuple[int, ...]) -> np.ndarray:
    """Sixteen-bit noise, held as int32."""
    return np.random.default_rng(0).integers(0, 2**16, shape, "int32")


# Modes that give N coefficients for N samples, each with a wavelet that has it.
COMPACT_MODES = [
    ("cdf97", "folded"),
    ("bior4.4", "folded"),
    ("db4", "interval"),
    ("dd4", "interval"),
    ("db4", "cdv"),
]

ALLPASS_SHAPES = [(1 << 22,), (2048, 2048)]
QUINCUNX_BANKS = ["qx5.3", "neville2", "qx9.3", "neville4"]
QUINCUNX_LEVELS = 6
MBAND_SIZES = [3, 4, 8, 16, 32, 64]

IMAGE = Case((2048, 2048), None, "bior4.4", 5)
LONG_SIGNAL = Case((2**22,), None, "db4", 6)
LARGE_IMAGE = Case((4096, 4096), None, "db4", 5)
CASES = [
    Case((256,), None, "db4", 3),
    Case((4096,), None, "db4", 5),
    Case((65536,), None, "db4", 5),
    LONG_SIGNAL,
    Case((2**20,), None, "db10", 6),
    Case((4096, 512), 1, "db4", 4),
    Case((4096, 512), 0, "db4", 4),
    Case((512, 512), None, "bior4.4", 4),
    IMAGE,
    Case((2048, 2048), None, "haar", 5),
    LARGE_IMAGE,
    Case((160, 160, 160), None, "db2", 3),
]
