"""The full tree of wavelet packets: every node is split again by one level of a bank."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import groupby
from operator import itemgetter
from typing import Any, TypeAlias

import numpy as np

from ..._caches import lazy
from ..._checks import Array, Floats, integer_in_range
from ..._engine import inputs, location
from ..._engine.contract import (
    Band,
    Builder,
    Direction,
    Request,
    Runner,
    Transform,
    check_size,
    power,
)
from ..._engine.rule import Rule
from ..._engine.separable import SeparableTransform
from ..._kernels import core
from ...banks import Bank

Basis: TypeAlias = tuple[tuple[int, int], ...]

MAX_NODES = 1 << 24
_MANY_NODES = 1 << 12
_GROUP_BYTES = 1 << 18  # nodes split in one call, whose bands are sorted while they are in cache


class PacketTree(Transform):
    """The nodes are stored by level, from the deepest to the signal itself.

    The inverse reads the nodes of `basis`, or without one those of the deepest level. `plain`
    builds the bank's own transform, and `step` one level of it on a stack of nodes.
    """

    first = 0

    def __init__(
        self,
        bank: Bank,
        request: Request,
        order: str,
        basis: Basis | None,
        plain: Builder,
        step: Builder,
        shape: tuple[int, ...],
    ) -> None:
        super().__init__(request, shape)
        if (tree := plain(shape).separable) is None:
            raise TypeError(f"wavelet must be a separable real bank for packets, got {bank!r}")
        self._bank, self._order, self._basis, self._step = bank, order, basis, step
        self.level, self.mode, self.fan = tree.level, tree.mode, tree.fan
        self._rule: Rule = tree.rule
        if self.fan**self.level > MAX_NODES:
            raise ValueError(
                f"level={self.level} gives {self.fan}**{self.level} packets, past the limit of "
                f"{MAX_NODES}; use fewer levels or axes"
            )
        self.is_heavy = tree.is_heavy or self.fan**self.level > _MANY_NODES
        self._shapes = [shape, *(self._node_shape(tree, j + 1) for j in range(self.level))]
        self.size = sum(self.fan**j * math.prod(each) for j, each in enumerate(self._shapes))
        self._steps: dict[tuple[int, int], Transform] = {}
        check_size(shape, request.dtype, self.size)
        if basis is not None:
            _ = self.roles  # which checks it

    @lazy
    def nodes(self) -> dict[int, Band]:
        """All the nodes of each level, as one band with a first axis that counts them."""
        nodes, start = {}, 0
        for level, shape in reversed(list(enumerate(self._shapes))):
            stop = start + self.fan**level * math.prod(shape)
            nodes[level], start = Band(start, stop, (self.fan**level, *shape)), stop
        return nodes

    @property
    def approx(self) -> Band:
        """The first node of the deepest level."""
        return Band(0, math.prod(self._shapes[-1]), self._shapes[-1])

    def magnification_bound(self) -> float:
        """That of the plain transform holds for any path."""
        return power(self._rule.magnification_bound(self.level), len(self._request.axes))

    def _node_shape(self, tree: SeparableTransform, level: int) -> tuple[int, ...]:
        shape = list(self.shape)
        for axis, lengths in tree.lengths.items():
            shape[axis], high, *_ = self._rule.band_lengths(lengths[level - 1])
            if high != shape[axis]:
                raise ValueError(
                    f"mode={self.mode!r} gives bands of unequal lengths at level {level} of shape "
                    f"{self.shape}; use mode='periodization', or lengths that divide"
                )
        return tuple(shape)

    def details(self, level: int) -> Iterator[Band]:
        """Every node of `level` but the first, which is its approximation."""
        start, stop, (_, *shape), _ = self.nodes[level]
        size = math.prod(shape)
        return (
            Band(first, first + size, tuple(shape)) for first in range(start + size, stop, size)
        )

    def band_count(self, level: int) -> int:
        """Every node."""
        return self.nodes[level].shape[0]

    def detail_span(self, level: int) -> slice:
        """Without making a band for each."""
        nodes = self.nodes[level]
        return slice(nodes.start + math.prod(nodes.shape[1:]), nodes.stop)

    def children(self, level: int, parents: Array) -> Array:
        """Where each band of some nodes of `level` lies in the next, as [band, parent]."""
        if self._order == "natural":
            return np.asarray(parents * self.fan + np.arange(self.fan)[:, None])
        channels, axes = self._bank._channels, len(self._request.axes)
        bands = np.array(np.unravel_index(np.arange(self.fan)[:, None], (channels,) * axes))
        above = self._slots(level, parents)[:, None]
        slots = above * channels + self._unmirrored(above, bands)
        return np.asarray(np.ravel_multi_index(tuple(slots), (channels ** (level + 1),) * axes))

    def _unmirrored(self, slots: Array, channels: Array) -> Array:
        """Between channels and their order in frequency: decimation mirrors every other band."""
        return np.where(slots % 2, self._bank._channels - 1 - channels, channels)

    def _slots(self, level: int, nodes: Array) -> Array:
        """The place of some nodes in order of frequency, as [axis, node]."""
        channels, axes = self._bank._channels, len(self._request.axes)
        if self._order == "frequency":
            return np.array(np.unravel_index(nodes, (channels**level,) * axes))
        slots = np.zeros((axes, nodes.size), np.intp)
        for below in reversed(range(level)):
            bands = np.unravel_index(nodes // self.fan**below % self.fan, (channels,) * axes)
            slots = slots * channels + self._unmirrored(slots, np.array(bands))
        return slots

    def positions(self, level: int, band: int, axis: int) -> Floats:
        """Those of node `band`."""
        slot = self._slots(level, np.array([band]))[self._request.axes.index(axis)]
        ancestors = slot // self._bank._channels ** np.arange(level)[::-1]
        path = self._unmirrored(*np.divmod(ancestors, self._bank._channels)).tolist()
        return self._rule.path_positions(path, self.nodes[level].shape[1 + axis], self.shape[axis])

    def frequencies(self, level: int) -> Floats:
        """Those of every node."""
        slots = self._slots(level, np.arange(self.fan**level))
        return location.edges(slots.T, self._bank._channels**level)

    @lazy
    def roles(self) -> list[tuple[Array, Array]]:
        """For each level, which nodes are in the basis, and which are split on the way to it."""
        chosen = {
            level: [index for _, index in nodes]
            for level, nodes in groupby(self._basis or (), itemgetter(0))
        }
        for level, indices in chosen.items():
            integer_in_range("each level in basis", level, 0, self.level)
            for index in (indices[0], indices[-1]):  # the basis is sorted
                integer_in_range(f"each index at level {level}", index, 0, self.fan**level - 1)
        roles, reached = [], np.ones(1, bool)
        for level in range(self.level + 1):
            is_leaf = np.full(reached.size, self._basis is None and level == self.level)
            is_leaf[indices := chosen.get(level, [])] = True
            if np.count_nonzero(is_leaf & reached) < len(indices):
                raise ValueError(f"basis covers part of level {level} twice; drop the overlap")
            roles.append((is_leaf, reached & ~is_leaf))
            if level < self.level:
                reached = np.zeros(reached.size * self.fan, bool)
                reached[self.children(level, np.flatnonzero(roles[-1][1]))] = True
        if (missing := np.flatnonzero(roles[-1][1])).size:
            raise ValueError(f"basis leaves out node {(self.level, int(missing[0]))}; cover it")
        return roles

    def _groups(self, level: int, parents: Array) -> Iterator[tuple[Transform, Array, Array]]:
        """A transform of one level, some of the `parents` for it, and their children."""
        shape = self.nodes[level].shape[1:]
        most = max(_GROUP_BYTES // (math.prod(shape) * self._dtype.itemsize), 1)
        for first in range(0, parents.size, most):
            group = parents[first : first + most]
            if (level, group.size) not in self._steps:
                self._steps[level, group.size] = self._step((group.size, *shape))
            yield self._steps[level, group.size], group, self.children(level, group).ravel()

    def _apply(
        self, direction: Direction, level: int, parents: Array, arrays: list[Array], workers: int
    ) -> None:
        """Split or merge the nodes `parents`. `arrays` are their level and the next."""
        for step, *indices in self._groups(level, parents):
            (source, read), (target, written) = list(
                zip(arrays, map(_as_slice, indices), strict=True)
            )[:: -1 if direction.merges else 1]
            shape = (indices[not direction.merges].size, *target.shape[1:])
            is_direct = isinstance(written, slice)
            result = target[written] if is_direct else core.empty(shape, self._dtype)
            if direction.merges:
                step.run(direction, self._dtype, source[read].reshape(-1), result, workers)
            else:
                step.run(direction, self._dtype, source[read], result.reshape(-1), workers)
            if not is_direct:
                target[written] = result

    def _parents(self, direction: Direction, level: int) -> Array:
        if direction.is_dual:
            return np.flatnonzero(self.roles[level][1])
        return np.arange(self.fan**level)

    def _split(self, direction: Direction, x: Array, out: Array, workers: int) -> bool:
        if not inputs.is_native(out, self._dtype):
            return False
        levels = [self.nodes[level].view(out) for level in range(self.level + 1)]
        inputs.copy_into(levels[0][0], x)
        for level in range(self.level):
            parents = self._parents(direction, level)
            self._apply(direction, level, parents, levels[level : level + 2], workers)
        if direction.is_dual:
            for nodes, (is_leaf, _) in zip(levels, self.roles, strict=True):
                nodes[~is_leaf] = 0
        return True

    def _merge(self, direction: Direction, data: Array, out: Array, workers: int) -> bool:
        below = self.nodes[self.level].view(data)
        for level in reversed(range(self.level)):
            stored = self.nodes[level].view(data)
            merged = core.empty(stored.shape, self._dtype)
            self._apply(direction, level, self._parents(direction, level), [merged, below], workers)
            if direction.is_dual:
                merged[self.roles[level][0]] = stored[self.roles[level][0]]
            else:
                merged += stored
            below = merged
        inputs.copy_into(out, below[0])
        return True

    def runner(self, direction: Direction, dtype: np.dtype[Any]) -> Runner:
        """The adjoint adds up every node; the transpose of the inverse fills the basis alone."""
        return partial(self._merge if direction.merges else self._split, direction)


def _as_slice(indices: Array) -> Array | slice:
    """A slice, which indexes without a copy, if the indices count up."""
    first = int(indices[0])
    is_run = np.array_equal(indices, np.arange(first, first + indices.size))
    return slice(first, first + indices.size) if is_run else indices
