"""Turning correlated channels into their principal components, of which most are nearly empty."""

import math
from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np

from ...._checks import Array, Floats
from ..noise import MEDIAN_MAGNITUDE, poll

MOST_CHANNELS = 256
_LAGS = (2, 8, 32)  # of differences; the first that shows as much signal as noise decides
_POLL, _NOISE_POLL = 1 << 12, 1 << 14
_LEAST_GAIN = 0.03  # in nats for each channel, beyond chance; less would mix unrelated signals
_QUIET = 0.7  # a component's share of its noise's power, under which that is no chance
_BATCH = 1 << 18  # samples that are polled at once
_BENDS = {1: (1, -4, 6, -4, 1), 2: (1, -2, 1), 3: (1, -1)}  # along each of so many axes

# Takes an index for each axis, and gives [group, channel, sample] with noise of 1. NaN is unknown.
Reader: TypeAlias = Callable[..., Array]


def _covariances(read: Reader, lengths: tuple[int, ...], lag: int) -> Array:
    """Between the channels' differences along each axis, in units of those of the noise."""
    here, steps = np.unravel_index(poll(math.prod(lengths), _POLL), lengths), []
    for axis, length in enumerate(lengths):
        there = list(here)
        there[axis] = np.where(here[axis] < lag, here[axis] + lag, here[axis] - lag) % length
        steps.append(read(*there) - read(*here))
    joined = np.concatenate(steps, axis=-1, dtype=np.result_type(steps[0], np.float64))
    known = np.count_nonzero(~np.isnan(joined), axis=-1, keepdims=True)
    joined = np.nan_to_num(joined) / np.sqrt(2 * known.clip(1))
    return np.asarray((joined @ joined.conj().swapaxes(1, 2)).real)


def _rotations(read: Reader, lengths: tuple[int, ...], is_noisy: Array) -> Floats:
    """A channel with no noise stays apart, since its rounding errors would swamp the others."""
    identity = np.eye(count := is_noisy.shape[1])
    both = is_noisy[:, :, None] & is_noisy[:, None]
    chosen = np.zeros(both.shape)
    for lag in _LAGS:
        is_faint = chosen.trace(0, 1, 2) <= 2 * is_noisy.sum(axis=1)
        if is_faint.any():
            chosen[is_faint] = np.where(both, _covariances(read, lengths, lag), 0)[is_faint]
    # Negative variances keep those channels out of the others' eigenvectors.
    apart = identity * (np.arange(1, count + 1) * ~is_noisy)[:, None]
    values, vectors = np.linalg.eigh(chosen - apart)
    floor = 1e-6  # of the noise's variance
    logs = np.log(chosen.diagonal(0, 1, 2).clip(floor)) - np.log(values.clip(floor))
    chance = count / min(math.prod(lengths), _POLL)
    pays = logs.mean(axis=1) > _LEAST_GAIN + 2 * chance
    vectors[np.abs(vectors) < 1e-12] = 0
    return np.where(pays[:, None, None], vectors.swapaxes(1, 2), identity)


def _bends(read: Reader, lengths: tuple[int, ...]) -> Array:
    """Differences of a high order, which are mostly noise, and leave its size as it is."""
    here = np.unravel_index(poll(math.prod(lengths), _NOISE_POLL), lengths)
    weights = [_BENDS[len(lengths)] if n > 1 else (1,) for n in lengths]
    terms = (
        math.prod(each[shift] for each, shift in zip(weights, shifts, strict=True))
        * read(*((at + shift) % n for at, shift, n in zip(here, shifts, lengths, strict=True)))
        for shifts in np.ndindex(*map(len, weights))
    )
    return np.asarray(sum(terms) / math.prod(math.hypot(*each) for each in weights))


def _median_size(rows: Array, known: Array) -> Floats:
    """Along the last axis, of the `known` entries."""
    sizes = np.sort(np.where(known, np.abs(rows), np.inf))
    middle = np.count_nonzero(known, axis=-1, keepdims=True) // 2
    return np.asarray(np.nan_to_num(np.take_along_axis(sizes, middle, -1), posinf=0))


def _component_noise(bends: Array, rotation: Floats) -> Floats:
    """As a column for each group. It is 1 unless the channels' noises are correlated too."""
    is_missing = np.isnan(bends)
    is_missing &= ~is_missing.all(axis=2, keepdims=True)  # a constant channel is in no mixture
    known = np.count_nonzero(is_missing, axis=1, keepdims=True) == 0
    bends = np.nan_to_num(bends)
    before, after = (_median_size(each, known) for each in (bends, rotation @ bends))
    expected = rotation**2 @ before**2
    ratios = np.divide(after**2, expected, out=np.ones(after.shape), where=expected > 0)
    # Shared texture lowers a ratio, and too large a sigma a size; only shared noise lowers both.
    sizes = after**2 / (math.log(2) if np.iscomplexobj(bends) else MEDIAN_MAGNITUDE**2)
    powers = np.maximum(ratios, sizes).clip(1e-6)
    powers[powers > _QUIET] = 1
    # What those lack has gone to the louder ones.
    excess = (ratios - 1).clip(1e-6) * (powers == 1)
    total = excess.sum(axis=1, keepdims=True).clip(1e-6)
    return np.asarray(np.sqrt(powers + (1 - powers).sum(axis=1, keepdims=True) * excess / total))


def mixings(read: Reader, lengths: tuple[int, ...], is_noisy: Array) -> Floats:
    """For each group, a matrix from its channels to uncorrelated ones, whose noise is 1 too.

    `read` first takes slices of the groups and channels.
    """
    groups, channels = is_noisy.shape
    step, found = max(_BATCH // (channels * min(math.prod(lengths), _NOISE_POLL)), 1), []
    for batch in (slice(start, start + step) for start in range(0, groups, step)):
        some = partial(read, batch, slice(None))
        rotation = _rotations(some, lengths, is_noisy[batch])
        found.append(rotation / _component_noise(_bends(some, lengths), rotation))
    return np.concatenate(found)
