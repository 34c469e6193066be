"""The measures of a bank for images, from its responses on a grid."""

import numpy as np

from .._algebra import moments
from .._caches import cached
from .._checks import Array, Floats
from ..banks.base import PlanarBank
from ..banks.compaction import Compaction

MAX_FREQUENCIES = 1024
_GRID = 256  # more than two of the longest finite filters span
_SMOOTHNESS_GRID = 128
_MAX_ITERATIONS = 400
_MOST_ZEROS = 7  # with more, the gain near (pi, pi) would be rounding error on that grid
_RECURSIVE_SPAN = 32


def responses(bank: PlanarBank, omega: Floats, dual: bool) -> Array:
    """Indexed by channel, by frequency down the columns, and by frequency along the rows."""
    return bank._planar_responses(omega[:, None], omega, synthesis=not dual)


def on_torus(bank: PlanarBank, dual: bool) -> Array:
    """The responses at the frequencies of an FFT."""
    return responses(bank, 2 * np.pi * np.fft.fftfreq(_GRID), dual)


def reconstruction_error(bank: PlanarBank) -> float:
    """The largest error in the round trip of an impulse, on a site of either kind."""
    synthesis, analysis = on_torus(bank, False), on_torus(bank, True).conj()
    direct = (synthesis * analysis).sum(axis=0) / 2 - 1
    low, high = synthesis * np.roll(analysis, _GRID // 2, (1, 2)) / 2
    return float(np.abs(np.fft.ifft2([direct + low - high, direct - low + high])).max())


def stop_band(bank: PlanarBank, transition: float, dual: bool) -> float:
    """The largest gain further than `transition` / 2 from the diamond, in abs(w1) + abs(w2)."""
    omega = np.linspace(-np.pi, np.pi, 401)
    outside = np.add.outer(np.abs(omega), np.abs(omega)) - np.pi
    worst = max(
        gain[beyond >= transition / 2 - 1e-9].max() / gain[beyond <= 0].max()
        for gain, beyond in zip(abs(responses(bank, omega, dual)), (outside, -outside), strict=True)
    )
    return float(20 * np.log10(worst)) if worst else -np.inf


def vanishing_moments(bank: PlanarBank, dual: bool) -> int:
    """Counted along a direction that no lattice favours."""
    taps = bank._high_pass_numerator(synthesis=not dual)
    rows, columns = np.indices(taps.shape)
    return moments.vanishing_moments(
        taps.ravel(), (rows * np.cos(0.5) + columns * np.sin(0.5)).ravel()
    )


def supports(bank: PlanarBank, dual: bool) -> tuple[tuple[float, ...], float, float]:
    """The sides of the filters, and how far along an axis phi and psi reach from their centres."""
    filters = bank._planar_filters(synthesis=not dual)
    if filters is None:
        return (np.inf, np.inf), np.inf, np.inf
    plain, *turned = (np.argwhere(taps) - len(taps) // 2 for taps in (filters[0], *filters))
    low, high = (np.abs(plain).max() + np.abs(each).sum(axis=1).max() for each in turned)
    return tuple(map(len, filters)), float(low), float(low + high) / 2


def coding_gain(bank: PlanarBank, level: int, correlation: float) -> float:
    """On a torus that holds the filters of the deepest level."""
    filters = [bank._planar_filters(synthesis=side) for side in (False, True)]
    span = max(_RECURSIVE_SPAN if pair is None else max(map(len, pair)) for pair in filters)
    size = min(3 * span << (level + 1) // 2, MAX_FREQUENCIES)
    omega = 2 * np.pi * np.fft.fftfreq(size)
    analysis, synthesis = (np.abs(responses(bank, omega, dual)) ** 2 for dual in (True, False))
    return Compaction(size, level, correlation).gain(analysis, synthesis)


def _doubled(values: Floats) -> Floats:
    """Periodic samples at the centres of cells, at the centres of their halves, on both axes."""
    for _ in range(2):
        halves = [0.75 * values + 0.25 * np.roll(values, step, 0) for step in (1, -1)]
        values = np.stack(halves, 1).reshape(-1, values.shape[1]).T
    return values


def _growth(bank: PlanarBank, dual: bool, zeros: int, size: int) -> float:
    """The spectral radius of the transition operator of two levels, on what has that zero at 0."""

    def grid(count: int) -> tuple[Floats, Floats]:
        omega = 2 * np.pi * (np.arange(count) + 0.5) / count
        return omega, np.add.outer(*[np.sin(omega / 2) ** 2] * 2) ** zeros

    (second, fine_zero), (_, zero) = grid(2 * size), grid(size)
    first, synthesis = second[:, None], not dual
    plain = bank._planar_responses(first, second, synthesis=synthesis)[0]
    turned = bank._planar_responses(first - second, first + second, synthesis=synthesis)[0]
    gain = responses(bank, np.zeros(1), dual)[0, 0, 0]
    weights, values = np.abs(plain * turned / gain**2) ** 2 * fine_zero, np.ones(zero.shape)
    for _ in range(_MAX_ITERATIONS):
        image = (weights * _doubled(values)).reshape(2, size, 2, size).sum(axis=(0, 2)) / zero
        growth = image.sum() / values.sum()
        # The mean with the last iterate damps any eigenvalue near -growth.
        previous, values = values, (values + image / growth) / 2
        if np.abs(values - previous).max() < 1e-7 * values.max():
            break
    return float(growth)


@cached()  # stability and both bounds on the Hölder exponent follow from it
def sobolev_exponent(bank: PlanarBank, dual: bool) -> float:
    """The low-pass filter has as many zeros at (pi, pi) as the other side's wavelet has moments."""
    zeros = min(vanishing_moments(bank, not dual), _MOST_ZEROS)
    # The error of the interpolation falls with the square of the step, and so can be taken out.
    fine, coarse = (-np.log2(_growth(bank, dual, zeros, _SMOOTHNESS_GRID // n)) / 2 for n in (1, 2))
    return float(min(fine + (fine - coarse) / 3, zeros))
