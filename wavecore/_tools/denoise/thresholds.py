"""Thresholds for a band, in units of its noise. Each takes a row of coefficients for each item."""

from collections.abc import Callable

import numpy as np

from ..._checks import Array, Floats


def _parts(band: Array) -> int:
    return 2 if band.dtype.kind == "c" else 1


def excess_power(band: Array, noise: Floats) -> Floats:
    """The mean square of the signal in the band, over that of the noise."""
    reals = band.view(band.real.dtype)
    power = (reals[:, None] @ reals[..., None]).ravel().astype(np.float64) / band.shape[1]
    return np.asarray(power / noise**2 - 1)


def universal(band: Array, noise: Floats, samples: int) -> Floats:
    """Donoho and Johnstone's: what the noise in `samples` coefficients will hardly pass."""
    return np.full(len(band), np.sqrt(2 * np.log(samples) / _parts(band)))


def bayes(band: Array, noise: Floats, samples: int) -> Floats:
    """Chang, Yu and Vetterli's BayesShrink: the noise's variance over the signal's deviation."""
    return np.asarray(1 / np.sqrt(np.maximum(excess_power(band, noise), 0)))


def sure(band: Array, noise: Floats, samples: int) -> Floats:
    """Donoho and Johnstone's SureShrink: the least of Stein's estimates of the soft rule's risk.

    The estimate is too noisy in a band that is nearly empty, which gets the universal threshold.
    """
    count, parts = band.shape[1], _parts(band)
    ceiling = universal(band, noise, max(count, 2))
    sizes = np.sort(np.abs(band), axis=1) / noise[:, None]
    above = np.arange(count - 1, -1, -1)
    divergence = parts * above
    if parts == 2:  # shrinking a magnitude also squeezes the circle that it lies on
        inverses = 1 / np.maximum(sizes, 1e-150)
        after = np.zeros_like(sizes)
        after[:, :-1] = np.cumsum(inverses[:, :0:-1], axis=1)[:, ::-1]
        divergence = divergence - sizes * after
    risks = np.cumsum(sizes**2, axis=1) + above * sizes**2 + 2 * divergence / parts
    best = np.where(sizes <= ceiling[:, None], risks, np.inf).argmin(axis=1)
    rows = np.arange(len(band))
    least = np.where(risks[rows, best] < 2 * count, sizes[rows, best], 0)  # 2n is the risk at 0
    is_sparse = excess_power(band, noise) <= np.log2(count) ** 1.5 / np.sqrt(count)
    return np.where(is_sparse, ceiling, np.minimum(least, ceiling))


METHODS: dict[str, Callable[[Array, Floats, int], Floats]] = {
    "bayes": bayes,
    "sure": sure,
    "universal": universal,
}
