"""The operators behind a refinement equation, phi(t) = sum(mask[k] * phi(M t - k))."""

import numpy as np

from .._checks import Floats

# Loose enough for the truncations of infinite filters that are in use.
_NEARLY_ONE = 1e-2


def no_scaling_function(bank: object) -> ValueError:
    """The error for a mask that cannot be scaled to give phi an integral."""
    return ValueError(f"wavelet has no scaling function: the low-pass taps of {bank!r} sum to 0")


def subdivision_matrix(mask: Floats, channels: int, indices: range) -> Floats:
    """mask[M i - j] for i and j in `indices`: it maps phi's values there to themselves."""
    at = np.array(indices)
    return np.asarray(np.pad(mask, 1).take(channels * at[:, None] - at + 1, mode="clip"))


def transition_matrix(mask: Floats, channels: int) -> Floats:
    """One step of the cascade, as it acts on a function's autocorrelation at lags 0, 1, 2, ..."""
    correlation = np.correlate(mask, mask, "full") / channels
    lags = np.arange((mask.size - 1) // (channels - 1) + 1)
    padded, centre = np.pad(correlation, 1), mask.size + channels * lags[:, None]
    behind, ahead = (padded.take(centre + sign * lags, mode="clip") for sign in (-1, 1))
    return np.asarray(behind + ahead * (lags > 0))


def settles(matrix: Floats) -> bool:
    """Whether the powers of `matrix` converge to a projection on a single vector."""
    eigenvalues = sorted(np.linalg.eigvals(matrix), key=abs)
    rest = max(map(abs, eigenvalues[:-1]), default=0)
    return bool(abs(eigenvalues[-1] - 1) < _NEARLY_ONE and rest < 1 - 1e-6)


def cascade_converges(mask: Floats, channels: int) -> bool:
    """Whether the cascade of a mask that sums to M converges in the mean square."""
    phase_sums = np.bincount(np.arange(mask.size) % channels, mask, channels)
    reproduces_constants = bool(np.abs(phase_sums - 1).max() < _NEARLY_ONE)
    return reproduces_constants and settles(transition_matrix(mask, channels))
