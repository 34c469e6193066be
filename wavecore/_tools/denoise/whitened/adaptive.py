"""Shrinking each coefficient by the evidence around it, in two passes.

The first is on the recipe's bank, and asks a coefficient's neighbours and its parent. Its result is
the pilot for the second, on the stationary Haar transform, which draws edges better and textures
worse. ``wc_adapt`` has the rule.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...._caches import cached
from ...._checks import Array, Floats
from ...._engine import Coefficients, Plan, transform_of
from ...._engine.runtime import share_out, worker_count
from ...._kernels import core
from ....banks.given import as_bank
from ..gains import noise_gains
from ..noise import bands, measured_noise, robust_size
from ..recipe import Recipe
from ..thresholds import excess_power

_THREADED = 1 << 16  # samples that repay threads for the bands


class Pass(NamedTuple):
    """The numbers of ``wc_adapt``. A pair by level ends with that of all the deeper ones."""

    radii: tuple[int, int]
    weights: tuple[tuple[float, ...], ...]  # of 1, its own power, its guide's, and the two boxes'
    trust: tuple[float, ...]  # a factor of the evidence, by level
    shares: tuple[float, ...] = (0,)  # by level
    floor: float = 1

    def at(self, level: int) -> tuple[Any, ...]:
        """The last arguments of the kernel."""
        trust, share = (each[min(level, len(each)) - 1] for each in (self.trust, self.shares))
        return self.radii, self.weights * np.array([[trust], [1]]), share, self.floor


class Tuning(NamedTuple):
    """What bench/tune_adaptive.py finds."""

    first: Pass
    second: Pass
    haar_levels: int
    # How much noisier an empty band counts, and the signal's power that halves that.
    caution: tuple[float, float]


TUNINGS = {  # by the number of axes
    1: Tuning(
        Pass(
            (1, 3),
            ((0.00081, 0.00073, 0, 2.3, 0), (-7.4, 0, 0.68, 0, 5)),
            (0.021, 0.037, 0.13, 0.23, 0.033),
        ),
        Pass(
            (2, 2),
            ((0, 0, 0.00043, 0, 0.4), (0.0056, 0.38, 1.3, 1.3, 0)),
            (1.2, 0.94, 0.014, 0.0059, 0.007),
            (0.71, 0, 1.3, 1.4, 1.3),
            0.15,
        ),
        6,
        (0.84, 0.19),
    ),
    2: Tuning(
        Pass(
            (1, 0),
            ((0.0049, 0.083, 0, 0.67, 0), (-2.3, 0, 0.26, 2, 0)),
            (0.11, 0.57, 0.55, 0.24),
        ),
        Pass(
            (1, 1),
            ((0, 0, 0.0027, 0, 1), (0.0033, 0.3, 1.9, 0.47, 0)),
            (0.43, 0.27, 0.24, 0.13),
            (0.89, 0.2, 0.93, 0.55),
            0.78,
        ),
        4,
        (0.47, 0.053),
    ),
    3: Tuning(
        Pass(
            (1, 0),
            ((0.003, 0.17, 0, 2.1, 0), (-5, 0, 0.01, 4.6, 0)),
            (0.1, 0.058, 0.03),
        ),
        Pass(
            (1, 1),
            ((0, 0, 2.4, 0, 0), (0.012, 0.75, 2.9, 0, 0)),
            (0.037, 0.26),
            (0.88, 1.2),
            0.038,
        ),
        2,
        (0.57, 0.03),
    ),
}


def check_recipe(recipe: Recipe, axes: tuple[int, ...]) -> None:
    """Refuse what this method has no use for."""
    if len(axes) > core.ADAPT_MAX_AXES:
        problem = f"takes at most {core.ADAPT_MAX_AXES} axes, got {axes}; the others can be a batch"
    elif recipe.stationary:
        problem = "has a stationary pass of its own; leave out stationary=True"
    elif recipe.rule != "soft":
        problem = f"has a rule of its own; leave out rule={recipe.rule!r}"
    elif recipe.bank._channels != 2 or recipe.bank._dimensions != 1:
        problem = (
            f"needs a separable bank of two channels, such as the default, got {recipe.bank!r}"
        )
    else:
        return
    raise ValueError(f"method='adaptive' {problem}")


def _nearest(positions: Floats, wanted: Floats) -> Array:
    order = np.argsort(positions)
    borders = (positions[order[1:]] + positions[order[:-1]]) / 2
    return order[np.searchsorted(borders, wanted)]


@cached()
def _parents(plan: Plan, level: int, coarser: int, band: int) -> tuple[Array, ...]:
    """For each axis, the index at the `coarser` level that is nearest each one at `level`."""
    positions = transform_of(plan).positions
    return tuple(
        _nearest(positions(coarser, band, axis), positions(level, band, axis)) for axis in plan.axes
    )


def _share_bands(work: Callable[[int], None], c: Coefficients, recipe: Recipe) -> None:
    """Call `work` with the index of each band of a level."""
    workers = worker_count(recipe.workers) if math.prod(c.plan.shape) >= _THREADED else 1
    share_out(work, [(index,) for index in range(len(c.details[1]))], workers)


def _with_caution(band: Array, noise: Floats, tuning: Tuning) -> Floats:
    """Where a band holds little but noise, a cluster of large numbers is more likely chance."""
    most, half = tuning.caution
    signal = excess_power(band.reshape(len(band), -1), noise).clip(0)
    return np.asarray(noise * (1 + most * half / (half + signal)))


def _pilot(items: Array, recipe: Recipe, tuning: Tuning) -> Array:
    c = recipe.split(items)
    details = dict(c.details)
    noises = np.ones((c.level, len(details[1]), len(items)))
    exists = [[band.size > 0 for band in level] for level in details.values()]
    is_regular = all(band.shape == level[0].shape for level in details.values() for band in level)
    white = [[gain] for _, gain in bands(c)]
    noises[np.array(exists)] = measured_noise(c) if recipe.correlated else white

    def shrink(index: int) -> None:
        number = len(details[1]) if is_regular else index + 1  # bands of one shape share parents
        chain = {level: each[index] for level, each in details.items() if each[index].size}
        for level, band in chain.items():  # from the finest, so that parents are still noisy
            parent = level + (level + 1 in chain)  # the coarsest is its own
            both = _positive(noises[[level - 1, parent - 1], index])
            both[0] = _with_caution(band, both[0], tuning)
            places = list(_parents(c.plan, level, parent, number))
            core.adapt(band, chain[parent], both, places, *tuning.first.at(level))

    _share_bands(shrink, c, recipe)
    return recipe.merge(c)


def _positive(noises: Floats) -> Floats:
    return np.ascontiguousarray(noises.clip(1e-12))


def _refined(items: Array, pilot: Array, recipe: Recipe, rule: Pass) -> Array:
    c, guide = recipe.split(items), recipe.split(pilot)
    details, guides, gains = dict(c.details), dict(guide.details), noise_gains(c.plan)

    def shrink(index: int) -> None:
        for level in details:
            band, other = details[level][index], guides[level][index]
            noise = np.full(len(items), gains[level][index])
            if recipe.correlated:
                noise = robust_size((band - other).reshape(len(items), -1))
            core.adapt(band, other, _positive(np.array([noise, noise])), None, *rule.at(level))

    _share_bands(shrink, c, recipe)
    c.approx = guide.approx
    return recipe.merge(c)


def adapted(items: Array, recipe: Recipe, tuning: Tuning | None = None) -> Array:
    """Items whose noise is 1, or as measured if it is correlated, without it."""
    lengths = [n for n in items.shape[1:] if n > 1]
    if not lengths or (level := recipe.level_for(lengths)) == 0:
        return items
    tuning, squeezed = tuning or TUNINGS[len(lengths)], items.reshape(len(items), *lengths)
    pilot = _pilot(squeezed, recipe._replace(level=level), tuning)
    haar = recipe._replace(bank=as_bank("haar"), mode="symmetric", stationary=True)
    haar = haar._replace(level=min(level, tuning.haar_levels))
    return _refined(squeezed, pilot, haar, tuning.second).reshape(items.shape)
