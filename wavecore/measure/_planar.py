"""The measures of a bank for images, from its responses on a grid."""

import numpy as np

from .._algebra import moments
from .._checks import Array, Floats
from ..banks.base import PlanarBank

MAX_FREQUENCIES = 1024
_GRID = 256  # more than two of the longest finite filters span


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
