"""How strongly white noise shows in each band, away from the boundaries."""

from functools import lru_cache, reduce, singledispatch

import numpy as np

from .._checks import Array, Floats
from ..banks import Bank, DualTreeBank
from ..banks.base import PlanarBank
from ..measure._coding import log_variances
from ..measure._side import Side
from ..transforms import Coefficients, Plan

_MODEL_SIDE = 256  # of an image that holds the analysis filters of all but the deepest levels


def _separable(by_channel: Floats, axes: int) -> list[Floats]:
    return [reduce(np.kron, [level] * axes)[1:] for level in by_channel]


def _variances(banks: list[Bank]) -> Floats:
    """By level and channel, where each level has a bank of its own."""
    return np.asarray(10 ** log_variances([Side(bank, True) for bank in banks], 0))


@singledispatch
def _band_variances(bank: Bank, plan: Plan) -> list[Floats]:
    return _separable(_variances([bank] * plan.level), len(plan.axes))


@_band_variances.register
def _(bank: DualTreeBank, plan: Plan) -> list[Floats]:
    trees = (
        _variances([bank.first, *[tree] * (plan.level - 1)]) for tree in (bank.real, bank.imag)
    )
    # The trees' share of the energy goes to so many bands for each combination of channels.
    bands = 2 ** (len(plan.axes) - (plan.dtype.kind != "c"))
    levels = _separable(np.mean(list(trees), axis=0), len(plan.axes))
    return [np.repeat(level, bands) / bands for level in levels]


@_band_variances.register
def _(bank: PlanarBank, plan: Plan) -> list[Floats]:
    depth = min(plan.level, 10)
    c = Plan((_MODEL_SIDE,) * 2, float, bank, depth, mode="periodization").forward(
        np.zeros((_MODEL_SIDE,) * 2)
    )
    variances = []
    for [band] in c.details.values():
        c.data, band[0, 0] = 0, 1
        variances.append(np.array([np.square(c.plan.adjoint(c)).sum()]))
    while len(variances) < plan.level:  # the growth over two levels has settled by now
        variances.append(variances[-2] ** 2 / variances[-4])
    return variances


@lru_cache(maxsize=64)
def noise_gains(plan: Plan) -> dict[int, Floats]:
    """By level, the root mean square of each band's magnitudes for noise of unit variance."""
    return dict(enumerate(map(np.sqrt, _band_variances(plan.wavelet, plan)), start=1))


def finest_noise(c: Coefficients) -> tuple[Array, float]:
    """Real numbers that are mostly noise, for each item, and their gain on the signal's noise."""
    bands, gain = c.details[1], noise_gains(c.plan)[1][-1]
    finest, is_complex = bands[-1], c.plan.dtype.kind == "c"
    if isinstance(c.plan.wavelet, DualTreeBank):
        # The two parts of a band are unequal at this level; the bands sum to the first tree's.
        count = len(bands) // (2 ** len(c.plan.axes) - 1)
        finest = sum(bands[-count:-1], finest)
        gain *= np.sqrt(count / (1 if is_complex else 2))
    if is_complex:
        return finest.view(finest.real.dtype).reshape(len(finest), -1), gain / np.sqrt(2)
    return finest.real.reshape(len(finest), -1), gain
