"""Wavelet packets and the search for a best basis."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from itertools import chain, repeat
from typing import Any, Self, cast

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ..._checks import Array, Floats, as_integer, one_of
from ..._engine import Coefficients, describe, inputs, restore, transform_of, transformed
from ..._engine.contract import Builder, Request, Variant
from ..._engine.kinds import builder
from ..._engine.views import Bands
from ..._kernels import core
from ..._pickles import public
from ...banks import Bank
from ...banks.given import WaveletLike
from .tree import Basis, PacketTree


def _unit(signal: Array) -> float:
    """A power of two that brings the largest number near one, so that squares stay in range."""
    parts = inputs.as_parts(signal)
    limit = np.finfo(parts.dtype).maxexp - 2
    exponent = math.frexp(max(parts.max(), -parts.min()))[1]
    return 2.0 ** -max(-limit, min(exponent, limit))


@public("wavecore")
class Packets(Coefficients):
    """A full tree of wavelet packets, and the basis from which `reconstruct` takes the signal.

    `packets` returns these. A node is named by its level and its index there. As `Coefficients`,
    ``approx`` is node 0 of the deepest level, and ``details[j]`` is every other node of level j.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> tree = wc.packets(np.ones(32), "haar", 2)
    >>> [nodes.shape for nodes in tree.nodes], tree.basis
    ([(1, 32), (2, 16), (4, 8)], ((2, 0), (2, 1), (2, 2), (2, 3)))
    """

    __slots__ = ()

    @property
    def _tree(self) -> PacketTree:
        return cast(PacketTree, transform_of(self.plan))

    @property
    def nodes(self) -> Bands:
        """For each level from 0, a view of `data` whose first axis counts the nodes."""
        return Bands(self._tree.nodes[level].view(self.data) for level in range(self.level + 1))

    @property
    def basis(self) -> Basis:
        """The nodes that `reconstruct` reads, as (level, index). At first, the deepest level's."""
        roles = enumerate(self._tree.roles)
        return tuple((j, i) for j, (is_leaf, _) in roles for i in np.flatnonzero(is_leaf).tolist())

    def with_basis(self, basis: Iterable[tuple[int, int]]) -> Self:
        """Return the same tree, without a copy, to be reconstructed from other nodes.

        Parameters
        ----------
        basis : iterable of (int, int)
            The level and index of each node. Together they must cover every frequency once.

        Examples
        --------
        >>> import wavecore as wc
        >>> tree = wc.packets([2, 4, 6, 12], "haar").with_basis([(1, 0), (2, 2), (2, 3)])
        >>> tree.nodes[2][3] = 0
        >>> wc.reconstruct(tree)
        array([ 1.,  5.,  7., 11.])
        """
        description = describe(self.plan)
        description["variant"]["basis"] = basis
        return type(self)(restore(description, self.plan.wavelet), self.data)

    def _costs(self, cost: str | Callable[[Array], float]) -> list[Floats]:
        if callable(cost):
            return [np.array([float(cost(node)) for node in nodes]) for nodes in self.nodes]
        name = one_of("cost", cost, ("entropy", "l1"))
        dtype = inputs.working_dtype("the tree", self.data.dtype)
        levels = [inputs.as_native(nodes, dtype) for nodes in self.nodes]
        unit = _unit(levels[0])
        energy = core.costs(levels[0], "energy", unit, 1)[0] or 1.0
        return [core.costs(nodes, name, unit, energy) for nodes in levels]

    def best_basis(self, cost: str | Callable[[Array], float] = "entropy") -> Self:
        """Return the same tree, without a copy, with the basis whose nodes cost the least in all.

        Costs are comparable if the transform is orthogonal. A batch shares one basis, and a tie
        goes to the larger node.

        Parameters
        ----------
        cost : {"entropy", "l1"} or callable, optional
            The Shannon entropy of the coefficients' shares of the signal's energy, the sum of their
            magnitudes, or a function from a node's array to a number.

        Examples
        --------
        >>> import wavecore as wc
        >>> wc.packets([1, -1] * 4, "haar").best_basis().basis
        ((1, 0), (2, 3), (3, 4), (3, 5))
        """
        tree, costs = self._tree, self._costs(cost)
        if any(np.isnan(level).any() for level in costs):
            raise ValueError(f"cost {cost!r} is NaN for some nodes; remove what is not finite")
        largest = max(level.sum(where=level < np.inf) for level in map(np.abs, costs))
        rounding = 4 * np.finfo(self.plan.dtype).eps * largest
        splits = {}
        children = [tree.children(j, np.arange(tree.fan**j)) for j in range(self.level)]
        for level in reversed(range(self.level)):
            below = costs[level + 1][children[level]].sum(axis=0)
            splits[level] = below < costs[level] - rounding / below.size
            costs[level] = np.where(splits[level], below, costs[level])
        basis: list[tuple[int, int]] = []
        reached = np.zeros(1, np.intp)
        for level in range(self.level):
            is_split = splits[level][reached]
            basis += zip(repeat(level), reached[~is_split].tolist())
            reached = children[level][:, reached[is_split]].T.ravel()
        return self.with_basis(chain(basis, zip(repeat(self.level), reached.tolist())))


class _Tree(PacketTree):
    container = Packets


@dataclass(frozen=True)
class PacketOrder(Variant):
    """What sets a plan of `packets` apart."""

    order: str
    basis: Basis | None = None
    kind = "packets"

    def builder(self, bank: Bank, request: Request) -> Builder:
        """For a bank with one separable tree."""
        plain = request._replace(mode=request.mode or "periodization", variant=None)
        step = plain._replace(axes=tuple(axis + 1 for axis in request.axes), level=1)
        return partial(
            _Tree, bank, request, self.order, self.basis, builder(bank, plain), builder(bank, step)
        )


_FULL_TREES = {order: PacketOrder(order) for order in ("natural", "frequency")}


def variant(order: object, basis: Any = None) -> PacketOrder:
    """The variant for a user's or a file's values. The tree checks that the basis fits."""
    order = one_of("order", order, _FULL_TREES)
    if basis is None:
        return _FULL_TREES[order]
    try:
        pairs = [(level, index) for level, index in basis]
    except (TypeError, ValueError):
        raise TypeError(f"basis must hold (level, index) pairs, got {basis!r}") from None
    if set(map(type, chain.from_iterable(pairs))) != {int}:
        pairs = [(as_integer("each level", j), as_integer("each index", i)) for j, i in pairs]
    return PacketOrder(order, tuple(sorted(pairs)))


def packets(
    x: ArrayLike,
    wavelet: WaveletLike,
    level: int | None = None,
    *,
    axes: int | Iterable[int] | None = None,
    mode: str | None = None,
    order: str = "natural",
    dtype: DTypeLike | None = None,
    workers: int | None = None,
    out: Packets | None = None,
) -> Packets:
    """Compute the full tree of wavelet packets, in which the details are split as well.

    Parameters
    ----------
    x, level, axes, dtype, workers, out
        As for `decompose`. The deepest level may have up to 2**24 nodes.
    wavelet : str or bank
        Any but a quincunx bank or a dual tree.
    mode : str, optional
        The default is ``"periodization"``, in which every basis of an orthogonal wavelet is
        orthogonal. Any other mode will do if it gives the bands of a level one shape.
    order : {"natural", "frequency"}, optional
        In natural order, the bands of node i are the next level's nodes from i times their number.
        In frequency order the nodes rise in frequency; over several axes, they are a grid of
        frequencies in C order.

    Returns
    -------
    Packets

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> tone = np.sin(np.pi * 5.5 / 8 * np.arange(256))
    >>> nodes = wc.packets(tone, "db8", 3, order="frequency").nodes[3]
    >>> int((nodes**2).sum(axis=1).argmax())
    5
    """
    tree = transformed(x, wavelet, level, axes, mode, False, dtype, variant(order), workers, out)
    return cast(Packets, tree)
