"""How strongly white noise shows in each band, away from the boundaries."""

from collections.abc import Sequence
from functools import reduce, singledispatch

import numpy as np

from ..._caches import cached
from ..._checks import Array, Floats
from ..._engine import Coefficients, Plan, inputs
from ...banks import Bank, DualTreeBank
from ...banks.base import PlanarBank
from ...measure._coding import log_variances
from ...measure._side import Side

_MODEL_SIDE = 256  # of an image that holds the analysis filters of all but the deepest levels


def _separable(by_channel: Floats, axes: int) -> list[Floats]:
    return [reduce(np.kron, [level] * axes)[1:] for level in by_channel]


def _variances(banks: list[Bank]) -> Floats:
    """By level and channel, where each level has a bank of its own."""
    return np.asarray(10 ** log_variances([Side(bank, True) for bank in banks], 0))


@singledispatch
def _band_variances(bank: Bank, level: int, axes: int, is_complex: bool) -> list[Floats]:
    return _separable(_variances([bank] * level), axes)


@_band_variances.register
def _(bank: DualTreeBank, level: int, axes: int, is_complex: bool) -> list[Floats]:
    trees = (_variances([bank.first, *[tree] * (level - 1)]) for tree in (bank.real, bank.imag))
    # The trees' share of the energy goes to so many bands for each combination of channels.
    bands = 2 ** (axes - (not is_complex))
    levels = _separable(np.mean(list(trees), axis=0), axes)
    return [np.repeat(variances, bands) / bands for variances in levels]


@_band_variances.register
def _(bank: PlanarBank, level: int, axes: int, is_complex: bool) -> list[Floats]:
    depth = min(level, 10)
    plan = Plan((_MODEL_SIDE,) * 2, float, bank, depth, axes=(0, 1), mode="periodization")
    c = plan.forward(np.zeros(plan.shape))
    variances = []
    for [band] in c.details.values():
        c.data, band[0, 0] = 0, 1
        variances.append(np.array([np.square(plan.adjoint(c)).sum()]))
    while len(variances) < level:  # the growth over two levels has settled by now
        variances.append(variances[-2] ** 2 / variances[-4])
    return variances


@cached()
def gains_of(bank: Bank, level: int, axes: int, is_complex: bool) -> dict[int, Floats]:
    """As `noise_gains`, with no plan."""
    return dict(enumerate(map(np.sqrt, _band_variances(bank, level, axes, is_complex)), start=1))


def noise_gains(plan: Plan) -> dict[int, Floats]:
    """By level, the root mean square of each band's magnitudes for noise of unit variance."""
    return gains_of(plan.wavelet, plan.level, len(plan.axes), plan.dtype.kind == "c")


@singledispatch
def _finest_band(bank: Bank, c: Coefficients) -> tuple[Array, float]:
    return c.details[1][-1], noise_gains(c.plan)[1][-1]


def finest_of_dual_tree(bands: Sequence[Array] | Array, axes: int) -> Array:
    """The two parts of a band are unequal at level 1, but these bands sum to the first tree's."""
    count = len(bands) // (2**axes - 1)
    return np.asarray(sum(bands[-count:-1], bands[-1]))


def finest_gain_of_dual_tree(gains: Floats, axes: int, is_complex: bool) -> float:
    """That of the sum of those bands, from the `gains` of level 1."""
    return float(gains[-1] * np.sqrt(2**axes / (1 if is_complex else 4)))


@_finest_band.register
def _(bank: DualTreeBank, c: Coefficients) -> tuple[Array, float]:
    axes = len(c.plan.axes)
    gain = finest_gain_of_dual_tree(noise_gains(c.plan)[1], axes, c.plan.dtype.kind == "c")
    return finest_of_dual_tree(c.details[1], axes), gain


def _evened_parts(rows: Array) -> Array:
    """As real numbers. Real data in a complex type would have a median of 0, so it is turned."""
    sizes = np.transpose([np.abs(each).sum(axis=1) for each in (rows.real, rows.imag)])
    if (is_real := sizes.min(axis=1) < 1e-5 * sizes.max(axis=1)).any():
        rows = np.where(is_real[:, None], rows * (1 + 1j) / 2**0.5, rows)
    return inputs.as_parts(rows).reshape(len(rows), -1)


def finest_noise(c: Coefficients) -> tuple[Array, float]:
    """Real numbers that are mostly noise, for each item, and their gain on the signal's noise."""
    finest, gain = _finest_band(c.plan.wavelet, c)
    if c.plan.dtype.kind == "c":
        return _evened_parts(finest.reshape(len(finest), -1)), gain / np.sqrt(2)
    return finest.real.reshape(len(finest), -1), gain
