"""Denoising one item as if its flat samples were not there.

Flat margins are cut off. The gaps that remain are bridged, so that their borders are no steps, and
are given noise like the rest's while the thresholds are chosen from the coefficients of the rest.
"""

import numpy as np

from ...._checks import Array, Floats
from ...._engine import Coefficients, inputs
from ....transforms.strips import cut
from ...threshold import shrink
from ..gains import finest_noise
from ..noise import bands, estimated_sigma, measured_noise, robust_sigma
from ..recipe import Recipe
from ..shrinkage import band_thresholds, denoised

_PASSES = 4  # each bridges the gaps with the result of the one before


def _bounds(live: Array) -> tuple[slice, ...]:
    """The smallest box that holds every live sample."""
    axes = range(live.ndim)
    used = (np.flatnonzero(live.any(axis=tuple(a for a in axes if a != axis))) for axis in axes)
    return tuple(slice(indices[0], indices[-1] + 1) for indices in used)


def _halved(array: Array) -> Array:
    """The sums over blocks of two samples a side."""
    for axis in range(1, array.ndim):
        sums, odd = cut(array, axis, 0, None, 2).copy(), cut(array, axis, 1, None, 2)
        cut(sums, axis, 0, odd.shape[axis])[...] += odd
        array = sums
    return array


def _doubled(array: Array, shape: tuple[int, ...]) -> Array:
    """Linear interpolation from the blocks of `_halved` back to `shape`."""
    for axis in range(1, array.ndim):
        steps = np.diff(array, axis=axis) / 4
        array = array.repeat(2, axis)
        cut(array, axis, 1, -1, 2)[...] += steps
        cut(array, axis, 2, None, 2)[...] -= steps
        array = cut(array, axis, 0, shape[axis])
    return array


def _bridged(sums: Array, weights: Array) -> Array:
    """`sums` over `weights`, with the means of ever larger blocks where the weights are 0."""
    means = sums / np.maximum(weights, 1)
    if weights.all():
        return np.asarray(means)
    coarse = _bridged(_halved(sums), _halved(weights))
    return np.where(weights > 0, means, _doubled(coarse, sums.shape))


def _white_noise(like: Array, seed: int) -> Array:
    """Of unit variance, and the same in every call."""
    parts, real = 2 if like.dtype.kind == "c" else 1, like.real.dtype
    draws = np.random.default_rng(seed).standard_normal((*like.shape, parts), np.float32)
    return np.asarray((draws.astype(real) * parts**-0.5).view(like.dtype)[..., 0])


def _first_sigma(item: Array, live: Array) -> Floats:
    """A rough estimate, from the differences between each live sample and the next."""
    steps = inputs.as_parts(np.diff(item[live]))
    if not steps.size:
        return np.zeros(1)
    return robust_sigma(steps.reshape(1, -1), np.sqrt(2 / steps.shape[-1]))


def _leading(ours: Array, theirs: Array) -> Array:
    """Where `ours` is the larger, or everywhere if that is nowhere."""
    leads = np.abs(ours[0]) > np.abs(theirs[0])
    return np.asarray(leads | ~leads.any())


def _chosen(item: Array, live: Array, recipe: Recipe) -> tuple[Array, list[Array]]:
    """The coefficients that speak for the live samples: of `finest_noise`, and of each band.

    They are those that take more of some noise from the live samples than from the gaps.
    """
    probe = _white_noise(item, seed=1)
    ours, theirs = recipe.split(probe * live), recipe.split(probe * ~live)
    pairs = zip(bands(ours), bands(theirs), strict=True)
    finest = _leading(finest_noise(ours)[0], finest_noise(theirs)[0])
    return finest, [_leading(mine, other) for (mine, _), (other, _) in pairs]


def _sigma_of(c: Coefficients, chosen: Array) -> Floats:
    finest, gain = finest_noise(c)
    return robust_sigma(finest.compress(chosen, axis=1), gain)


def _coloured(white: Array, noises: list[Floats], recipe: Recipe) -> Array:
    """Noise that has those sizes in its bands."""
    c = recipe.split(white)
    for (rows, gain), noise in zip(bands(c), noises, strict=True):
        rows *= float(noise[0] / gain)
    c.approx = 0
    return recipe.merge(c)


def _across_gaps(
    item: Array, live: Array, sigma: Floats | None, recipe: Recipe, draw: int = 0
) -> tuple[Array, Array, Floats]:
    """The result, noise like the rest's, and the deviation that the finest details show."""
    finest, chosen = _chosen(item, live, recipe)
    white, samples = _white_noise(item, seed=2 + draw), int(np.count_nonzero(live))
    result, found = _bridged(item, live.astype(item.real.dtype)), _first_sigma(item, live)
    filler = float(found[0]) * white
    for _ in range(_PASSES):
        c = recipe.split(np.where(live, item, result + filler))
        found = _sigma_of(c, finest)
        if recipe.correlated:
            filler = _coloured(white, noises := measured_noise(c, chosen), recipe)
        else:
            filler = float(found[0]) * white
            noises = [(found if sigma is None else sigma) * gain for _, gain in bands(c)]
        thresholds = [
            band_thresholds(rows.compress(each, axis=1), noise, samples, recipe.method)
            for (rows, _), each, noise in zip(bands(c), chosen, noises, strict=True)
        ]
        c = recipe.split(np.where(live, item, result))
        for (rows, _), values in zip(bands(c), thresholds, strict=True):
            shrink(rows, rows, values, recipe.rule, 2)
        result = recipe.merge(c)
    return result, filler, found


def _denoised_within(item: Array, live: Array, sigma: Floats | None, recipe: Recipe) -> Array:
    if live.all() or recipe.level == 0:
        return denoised(item, sigma, recipe)
    return _across_gaps(item, live, sigma, recipe)[0]


def filled(item: Array, live: Array, recipe: Recipe, draw: int = 0) -> tuple[Array, Floats]:
    """The item with likely signal and noise wherever it is not `live`; and that noise's size.

    Items that will be mixed each need a `draw` of their own, or their noises would cancel.
    """
    box = _bounds(live)
    margins = [(span.start, n - span.stop) for span, n in zip(box, item.shape, strict=True)]
    item, live = item[box], live[box]
    if live.all():
        sigma = estimated_sigma(recipe._replace(level=1).split(item))
    else:
        result, filler, sigma = _across_gaps(item, live, None, recipe, draw)
        item = np.where(live, item, result + filler)
    return np.pad(item, margins, "symmetric"), sigma


def denoised_around(item: Array, live: Array, sigma: Floats | None, recipe: Recipe) -> Array:
    """A batch of one item that is 0 except where `live`. Only there does the result count."""
    box, result = _bounds(live), np.zeros_like(item)
    try:
        result[box] = _denoised_within(item[box], live[box], sigma, recipe)
    except ValueError:  # the box is too small for the level
        return _denoised_within(item, live, sigma, recipe)
    return result
