"""The choices that one call of `denoise` makes, and their defaults."""

import math
from collections.abc import Sequence
from functools import singledispatch
from typing import Any, NamedTuple

import numpy as np

from ..._checks import Array
from ..._engine import Coefficients, decompose, reconstruct
from ..._kernels import core
from ...banks import Bank, DualTreeBank
from ...banks.given import as_bank
from ...transforms.stationary import stationary as undecimated

_SMALLEST_APPROX, _SMALLEST_ADAPTED = 16, 8  # samples a side
LARGE = 1 << 21  # samples, past which memory counts for more than the time that pieces cost


def default_wavelet(stationary: bool, axes: int) -> str:
    """A dual tree where one can run, or else the real wavelet that does best on most data."""
    return "coif2" if stationary or axes > core.DUAL_TREE_MAX_AXES else "hilbert"


@singledispatch
def default_mode(bank: Bank) -> str | None:
    """The mode of a decimated transform; None leaves it to the bank."""
    return None


@default_mode.register
def _(bank: DualTreeBank) -> str | None:
    return "symmetric"


class Recipe(NamedTuple):
    """How to transform and shrink. `level` and `mode` may be left to the data and the bank."""

    bank: Bank
    level: int | None
    mode: str | None
    stationary: bool
    method: str
    rule: str
    workers: int | None
    dtype: np.dtype[Any] | None = None  # if not the one that goes with the data
    correlated: bool = False  # whether each band's noise is measured, or follows from its gain

    def depth(self, lengths: Sequence[int], smallest: int) -> int:
        """The level that leaves an approximation of at least `smallest` samples a side, or 1."""
        return max(int(math.log(min(lengths) / smallest, self.bank._channels) + 1e-9), 1)

    def level_for(self, lengths: Sequence[int]) -> int:
        """By default, short of the levels with too few coefficients to set a threshold by."""
        smallest = _SMALLEST_ADAPTED if self.method == "adaptive" else _SMALLEST_APPROX
        return self.depth(lengths, smallest) if self.level is None else self.level

    def split(self, x: Array, axes: tuple[int, ...] | None = None) -> Coefficients:
        """The coefficients of `x`, whose first axis counts items unless `axes` is given."""
        axes = axes or tuple(range(1, x.ndim))
        return (undecimated if self.stationary else decompose)(
            x,
            self.bank,
            self.level_for([x.shape[axis] for axis in axes]),
            axes=axes,
            mode=self.mode,
            dtype=self.dtype,
            workers=self.workers,
        )

    def merge(self, c: Coefficients, out: Array | None = None) -> Array:
        """The signal of `c`."""
        return reconstruct(c, workers=self.workers, out=out)


def default_recipe(axes: int, workers: int | None) -> Recipe:
    """That of `denoise` with no options."""
    bank = as_bank(default_wavelet(False, axes))
    return Recipe(bank, None, default_mode(bank), False, "bayes", "soft", workers)
