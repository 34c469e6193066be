"""BayesShrink and its like on a large dual tree, with no more than one level's approximation held.

A threshold needs all of its band, so each level is split twice: once for the statistics and the
approximation, and once the coarser levels are done, to be shrunk and merged. Both go a box at a
time. The merged boxes overlap, and are added up in a slab of rows before they overwrite the level's
input, so the result is that of the whole transform.
"""

import math
import threading
from itertools import pairwise, product
from typing import Any

import numpy as np

from ..._checks import Array, Floats
from ..._engine import inputs
from ..._engine.runtime import share_out, worker_count
from ..._kernels import core
from ...banks import DualTreeBank
from ...transforms.dual_tree import BoxLevel
from ..threshold import shrink
from .gains import finest_gain_of_dual_tree, finest_of_dual_tree, gains_of
from .noise import sigma_of_sizes
from .recipe import LARGE, Recipe
from .shrinkage import band_thresholds

_BOXES = 16  # that would hold as many numbers as the item has samples
_MOST_BOX = 1 << 21  # numbers

Box = tuple[slice, ...]


def suits(lengths: tuple[int, ...], dtype: np.dtype[Any], recipe: Recipe) -> bool:
    """Whether an item is worth it, and its recipe needs nothing but the power of each band."""
    return (
        math.prod(lengths) > LARGE
        and len(lengths) > 1
        and dtype.kind == "f"
        and isinstance(recipe.bank, DualTreeBank)
        and len(lengths) <= core.DUAL_TREE_MAX_AXES
        and (recipe.mode, recipe.stationary) == ("symmetric", False)
        and recipe.method != "sure"
        and recipe.level != 0
    )


def _spans(counts: list[int], positions: float, least: int) -> list[list[slice]]:
    """How to cut each axis for boxes of about so many `positions`. The outer ones go first."""
    spans = []
    for axis, count in enumerate(counts):
        side = max(positions / math.prod(counts[axis + 1 :]), least)
        pieces = max(min(math.ceil(count / side), count // least), 1)
        ends = [count * piece // pieces for piece in range(pieces + 1)]
        spans.append([slice(*each) for each in pairwise(ends)])
        positions *= pieces / count
    return spans


class _Level:
    """One level of a `signal`, which has its trees, or just one, along its second axis."""

    def __init__(self, signal: Array, number: int, samples: int, recipe: Recipe) -> None:
        assert isinstance(recipe.bank, DualTreeBank)
        assert recipe.dtype is not None
        self.signal, self.dtype, self.lengths = signal, recipe.dtype, signal[:, 0].shape
        self.boxes = BoxLevel(recipe.bank, number, self.dtype)
        self.counts, self.trees = list(map(self.boxes.count, self.lengths)), 2 ** len(self.lengths)
        # Past level 1 a box's samples and their overlap, in every tree, outweigh its coefficients.
        numbers = min(samples // _BOXES, _MOST_BOX) // (1 if number == 1 else self.trees // 2)
        positions = numbers // self.trees**2
        self.spans = _spans(self.counts, positions, self.boxes.least)
        self.order = list(product(*self.spans))
        self.workers = min(worker_count(recipe.workers), len(self.order))
        self.approx_shape = self.counts[0], self.trees, *self.counts[1:]
        self.gains = gains_of(recipe.bank, number, len(self.lengths), False)[number]

    def _cover(self, box: Box) -> tuple[list[slice], Array]:
        """The samples under some coefficients, and how many more lie past each end of each axis."""
        wanted = np.array([(span.start, span.stop) for span in map(self.boxes.under, box)])
        inside = wanted.clip(0, np.array(self.lengths)[:, None])
        return [slice(*ends) for ends in inside], np.abs(wanted - inside)

    def _mirrored(self, box: Box) -> Array:
        """All of those samples, with the trees first."""
        inside, margins = self._cover(box)
        samples = np.pad(self.signal.swapaxes(0, 1)[:, *inside], [(0, 0), *margins], "symmetric")
        return inputs.as_native(samples, self.dtype)

    def survey(self, approx: Array, finest: Array | None = None) -> Floats:
        """Fill `approx` and any `finest` magnitudes, and return the mean power of each band."""
        energies = np.empty((len(self.order), len(self.gains)))

        def measure(index: int, box: Box) -> None:
            _, trees, bands = self.boxes.split(self._mirrored(box))
            approx.swapaxes(0, 1)[:, *box] = trees
            if finest is not None:
                np.abs(finest_of_dual_tree(bands, len(box)).real, out=finest[box])
            reals = bands.reshape(len(bands), 1, -1).view(self.dtype)
            energies[index] = (reals @ reals.swapaxes(1, 2)).ravel()

        share_out(measure, enumerate(self.order), self.workers)
        return np.asarray(energies.sum(axis=0) / math.prod(self.counts))

    def _shrunk(self, box: Box, approx: Array, thresholds: Floats, rule: str) -> Array:
        """What a box adds to the samples under it, short of any past the ends."""
        c, (_, margins) = self.boxes.split(self._mirrored(box)), self._cover(box)
        c.approx[...] = approx.swapaxes(0, 1)[:, *box]
        shrink(c.details, c.details, thresholds, rule, 2)
        merged = self.boxes.merge(c)
        return merged[:, *map(slice, margins[:, 0], merged.shape[1:] - margins[:, 1])]

    def _add(self, box: Box, merged: Array, slab: Array, target: Array) -> None:
        """After the last box of some rows, those that are complete move from `slab` to `target`."""
        (rows, *others), _ = self._cover(box)
        slab[:, : rows.stop - rows.start, *others] += merged
        if box[1:] == self.order[-1][1:]:
            following = max(self.boxes.under(slice(box[0].stop, box[0].stop)).start, 0)
            done = (rows.stop if box == self.order[-1] else following) - rows.start
            target[rows.start : rows.start + done] = slab[:, :done].swapaxes(0, 1)
            for tree in slab:  # one at a time, since NumPy copies what overlaps
                tree[: len(tree) - done], tree[len(tree) - done :] = tree[done:], 0

    def rebuild(self, approx: Array, thresholds: Floats, rule: str, target: Array) -> None:
        """`target` may lie over the signal or `approx`: a row is written after its last use."""
        tallest = max(rows.stop - rows.start for rows in map(self.boxes.under, self.spans[0]))
        slab = np.zeros((target.shape[1], tallest, *self.lengths[1:]), self.dtype)
        added = [threading.Event() for _ in self.order]

        def work(index: int, box: Box) -> None:
            try:
                merged = self._shrunk(box, approx, thresholds, rule)
                if index:  # in order, so that threads change no bit
                    added[index - 1].wait()
                self._add(box, merged, slab, target)
            finally:
                added[index].set()

        share_out(work, enumerate(self.order), self.workers)


def _thresholds(level: _Level, powers: Floats, sigma: Floats, samples: int, method: str) -> Floats:
    """One coefficient of the mean power stands for each band."""
    typical = np.sqrt(powers).astype(complex)[:, None]
    return band_thresholds(typical, sigma * level.gains, samples, method)


def _denoise_approx(
    signal: Array, number: int, sigma: Floats, samples: int, recipe: Recipe
) -> None:
    """In place, by level `number` and those after it."""
    assert recipe.level is not None
    if number <= recipe.level:
        level = _Level(signal, number, samples, recipe)
        approx = np.empty(level.approx_shape, level.dtype)
        thresholds = _thresholds(level, level.survey(approx), sigma, samples, recipe.method)
        _denoise_approx(approx, number + 1, sigma, samples, recipe)
        level.rebuild(approx, thresholds, recipe.rule, signal)


def denoised_in_slabs(item: Array, sigma: Floats | None, recipe: Recipe) -> Array:
    """As `denoised`, of one item. The result takes over the first approximation's memory."""
    recipe = recipe._replace(level=recipe.level_for(item.shape))
    level = _Level(item[:, None], 1, item.size, recipe)
    memory = np.empty(level.approx_shape, level.dtype)
    if sigma is None:
        powers = level.survey(memory, finest := np.empty(level.counts, level.dtype))
        gain = finest_gain_of_dual_tree(level.gains, item.ndim, False)
        sigma = sigma_of_sizes(finest.reshape(1, -1), gain)
        del finest
    else:
        powers = level.survey(memory)
    _denoise_approx(memory, 2, sigma, item.size, recipe)
    thresholds = _thresholds(level, powers, sigma, item.size, recipe.method)
    level.rebuild(
        memory, thresholds, recipe.rule, np.ndarray(level.signal.shape, level.dtype, memory)
    )
    memory.resize(item.shape, refcheck=False)  # no view of it is left
    return memory
