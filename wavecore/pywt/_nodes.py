"""The nodes of a tree of wavelet packets, which are computed when they are first asked for."""

import copyreg
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import Any, Self, TypeAlias

import numpy as np

from .._checks import Array
from .._engine import inputs
from .._kernels import core
from .._pickles import public
from . import _engine as engine
from ._sizes import dwt_max_level

Path: TypeAlias = str | tuple[str, ...]

_SMALL = 4096  # numbers in a node, up to which a level is transformed as one batch
_FIELDS = ("parent", "data", "wavelet", "mode", "axes", "level", "path", "_maxlevel", "_shape")


@public("wavecore.pywt")
class BaseNode(core.Branch):
    """What the nodes of all the packet trees share. Index one with the path to a node below it.

    Attributes
    ----------
    data : ndarray or None
        The coefficients.
    parent, path, level, wavelet, mode, axes
        Its place in the tree, and the tree's transform.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> node = pywt.WaveletPacket([1, 3, 5, 7], "haar")["a"]["d"]
    >>> node.path, node.level, node.data
    ('ad', 2, array([-4.]))
    """

    PARTS: Any = ()
    PART_LEN: int = 1
    _PARTS: Sequence[str] = ()
    _BAND_ORDER: Sequence[str] = ()  # the parts, in the order of the transform's bands

    def __init__(self, parent: "BaseNode | None", data: Any, node_name: str) -> None:
        self.parent, self.data, self.level, self.path = parent, data, 0, ""
        if parent:
            self.wavelet, self.mode, self.axes = parent.wavelet, parent.mode, parent.axes
            self.level, self.path = parent.level + 1, parent.path + node_name
            self._maxlevel = parent._maxlevel
        self._shape = None if data is None else np.asarray(data).shape

    def __reduce__(self) -> tuple[Any, ...]:
        fields = {name: getattr(self, name) for name in (*_FIELDS, "_children")}
        return copyreg.__newobj__, (type(self),), vars(self) | fields  # type: ignore[attr-defined]

    def __copy__(self) -> Self:
        """It has subnodes of its own, which share their arrays with the original's."""
        _, _, state = self.__reduce__()
        twin = type(self).__new__(type(self))
        twin.__setstate__(state | {"_children": dict.fromkeys(self._PARTS)})
        for part, child in self._children.items():
            if child:
                twin._children[part] = child.__copy__()
                twin._children[part].parent = twin
        return twin

    def __setstate__(self, given: dict[str, Any]) -> None:
        """PyWavelets' own pickles have the subnodes as attributes, or in PARTS."""
        state: dict[str, Any] = {"level": 0, "path": "", "_shape": given.get("_data_shape")} | given
        parts = state.pop("PARTS", None)
        children = state.pop("_children", parts) or {p: state.pop(p, None) for p in self._PARTS}
        if parts:
            self._PARTS = self._BAND_ORDER = tuple(parts)
        for name, value in state.items():
            setattr(self, name, value)
        self._children.update(children)

    def _new_child(self, part: str, data: Any) -> "BaseNode":
        raise NotImplementedError("use Node, Node2D or NodeND")

    @property
    def _axes(self) -> engine.Axes:
        return (self.axes,) if isinstance(self.axes, int) else tuple(self.axes)

    @property
    def node_name(self) -> str:
        """The last part of the path."""
        return self.path[-self.PART_LEN :]

    @property
    def path_tuple(self) -> tuple[str, ...]:
        """The path, cut into its parts."""
        return self._parts(self.path)

    @property
    def is_empty(self) -> bool:
        """Whether it has no data."""
        return self.data is None

    @property
    def maxlevel(self) -> int | None:
        """The depth of the tree. Unless it was given, it comes from the nearest node with data."""
        if self._maxlevel is None:
            for node in chain(self._ancestors(), self._existing()):
                if (depth := node._own_maxlevel()) is not None:
                    self._maxlevel = depth
                    break
        return self._maxlevel

    def _own_maxlevel(self) -> int | None:
        if self._maxlevel is not None or self.data is None:
            return self._maxlevel
        shortest = min(map(np.shape(self.data).__getitem__, self._axes))
        return self.level + dwt_max_level(shortest, self.wavelet.dec_len)

    def _ancestors(self) -> list["BaseNode"]:
        return [self, *self.parent._ancestors()] if self.parent else [self]

    def _existing(self) -> Iterator["BaseNode"]:
        for child in filter(None, self._children.values()):
            yield child
            yield from child._existing()

    @property
    def _is_deepest(self) -> bool:
        depth = self._maxlevel or self.maxlevel
        return depth is not None and self.level >= depth

    def _parts(self, path: Path) -> tuple[str, ...]:
        if isinstance(path, tuple) and all(isinstance(part, str) for part in path):
            path = "".join(path)
        if not isinstance(path, str):
            raise TypeError(f"path must be a string or a tuple of strings, got {path!r}")
        size = self.PART_LEN
        return tuple(path if size == 1 else (path[i : i + size] for i in range(0, len(path), size)))

    def _route(self, path: Path) -> tuple[str, ...]:
        parts, depth = self._parts(path), self.maxlevel
        if depth is not None and self.level + len(parts) > depth:
            raise IndexError(f"path {path!r} goes past the deepest level, {depth}")
        return parts

    def _fill(self, replaces: bool) -> None:
        if self._is_deepest:
            raise ValueError(f"node {self.path!r} is at the deepest level, {self.maxlevel}")
        bands: engine.Bands = [None] * len(self._children)
        if self.data is not None:
            bands = engine.split(
                inputs.as_numbers(self.data), self.wavelet, self.mode, self._axes, 1, False
            )
        for part, band in zip(self._BAND_ORDER, bands, strict=True):
            if self._children[part] is None or (replaces and band is not None):
                self._children[part] = self._new_child(part, band)

    def decompose(self) -> tuple[Any, ...]:
        """Compute the subnodes anew, and return them."""
        self._fill(replaces=True)
        return tuple(self._children.values())

    def reconstruct(self, update: bool = False) -> Any:
        """Return the data that the leaves below give. With `update`, also store it."""
        if not self.has_any_subnode:
            return self.data
        [signal] = _merged([self])
        if update:
            self.data = signal
        return signal

    def get_subnode(self, part: str, decompose: bool = True) -> Any:
        """Return a subnode, computing it if `decompose` allows, or else None."""
        if part not in self._children:
            raise ValueError(f"a part of a path must be one of {list(self.PARTS)}, got {part!r}")
        if self._children[part] is None and decompose and self.data is not None:
            self._fill(replaces=False)
        return self._children[part]

    def __getitem__(self, path: Path) -> Any:
        node = self
        for part in self._route(path):
            if (node := node.get_subnode(part)) is None:
                raise TypeError(f"node {path!r} does not exist, and there is no data to give it")
        return node

    def __setitem__(self, path: Path, data: Any) -> None:
        node = self
        for part in self._route(path):
            child = node.get_subnode(part, decompose=False) or node._new_child(part, None)
            node._children[part] = child
            node = child
        values = inputs.as_numbers(data.data if isinstance(data, BaseNode) else data)
        node.data = values.astype(engine.working_dtype(values.dtype), copy=False)

    def __delitem__(self, path: Path) -> None:
        node = self[path]
        if node.parent:
            node.parent._children[node.node_name], node.parent = None, None

    def _subnodes(self, decompose: bool) -> Iterator["BaseNode"]:
        if self._is_deepest:
            return iter(())
        if decompose and self.data is not None and None in self._children.values():
            self._fill(replaces=False)
        return filter(None, self._children.values())

    def walk(
        self, func: Callable[..., Any], args: Any = (), kwargs: Any = None, decompose: bool = True
    ) -> None:
        """Call ``func(node, *args, **kwargs)`` here and, if that is true, on the nodes below."""
        if func(self, *args, **(kwargs or {})):
            for node in self._subnodes(decompose):
                node.walk(func, args, kwargs, decompose)

    def walk_depth(
        self, func: Callable[..., Any], args: Any = (), kwargs: Any = None, decompose: bool = True
    ) -> None:
        """Call `func` as `walk` does, on every node, each after those below it."""
        for node in self._subnodes(decompose):
            node.walk_depth(func, args, kwargs, decompose)
        func(self, *args, **(kwargs or {}))

    def _at_level(self, level: int, decompose: bool) -> list[Any]:
        if level > (self.maxlevel if self.maxlevel is not None else level):
            raise ValueError(f"level must be at most {self.maxlevel}, got {level}")
        nodes = [self]
        for _ in range(self.level, level):
            children = _split_together(nodes) if decompose and len(nodes) > 1 else None
            nodes = children or [child for node in nodes for child in node._subnodes(decompose)]
        return nodes

    def get_leaf_nodes(self, decompose: bool = False) -> list[Any]:
        """List the nodes with none below them or, with `decompose`, the deepest that have data."""
        if decompose and self.maxlevel is not None:
            return [node for node in self._at_level(self.maxlevel, True) if not node.is_empty]
        return [node for node in (self, *self._existing()) if not node.has_any_subnode]

    def __str__(self) -> str:
        return f"{self.path}: {self.data}"


def _batch(nodes: list[BaseNode], arrays: list[Any] | None) -> tuple[Array, engine.Axes] | None:
    """Their `arrays` as one, which saves a call for each, and the axes to transform."""
    if arrays and core.are_alike(nodes) and (batch := core.stacked(arrays, _SMALL)) is not None:
        return batch, tuple(axis + (axis >= 0) for axis in nodes[0]._axes)
    return None


def _split_together(nodes: list[BaseNode]) -> list[BaseNode] | None:
    """The subnodes of some nodes of one level, if all are yet to be made."""
    first = nodes[0]
    if first._is_deepest or not (batch := _batch(nodes, core.leaf_data(nodes))):
        return None
    bands = engine.split(batch[0], first.wavelet, first.mode, batch[1], 1, False)
    return core.sprout(nodes, bands, first._new_child(first._PARTS[0], bands[0][0]))


def _merged(nodes: list[BaseNode]) -> list[Array]:
    """What the leaves give each of some nodes of one level, which all have subnodes."""
    first, count = nodes[0], len(nodes[0]._PARTS)
    bands, inner = core.subnode_data(nodes)
    for place, signal in zip(inner, _merged(list(inner.values())) if inner else (), strict=True):
        bands[place] = signal
    if len(nodes) > 1 and (batch := _batch(nodes, bands)):
        parts = [batch[0][band::count] for band in range(count)]
        signals = engine.merge_level(parts, first.wavelet, first.mode, batch[1])
        return list(signals[:, *map(slice, first._shape or ())])
    each = [bands[start : start + count] for start in range(0, len(bands), count)]
    return [
        engine.merge_level(its, node.wavelet, node.mode, node._axes)[*map(slice, node._shape or ())]
        for node, its in zip(nodes, each, strict=True)
    ]


def _subnode(part: str) -> Any:
    return property(lambda node: node._children[part])


@public("wavecore.pywt")
class Node(BaseNode):
    """A node of `WaveletPacket`, with the subnodes ``a`` and ``d``."""

    A, D = PARTS = _PARTS = _BAND_ORDER = ("a", "d")
    a, d = map(_subnode, PARTS)

    def _new_child(self, part: str, data: Any) -> BaseNode:
        return Node(self, data, part)


@public("wavecore.pywt")
class Node2D(BaseNode):
    """A node of `WaveletPacket2D`, with the subnodes ``a``, ``h``, ``v`` and ``d``."""

    LL, HL, LH, HH = PARTS = _PARTS = ("a", "h", "v", "d")
    _BAND_ORDER = (LL, LH, HL, HH)
    a, h, v, d = map(_subnode, PARTS)

    def _new_child(self, part: str, data: Any) -> BaseNode:
        return Node2D(self, data, part)

    def expand_2d_path(self, path: str) -> tuple[str, str]:
        """Return the channels that a path takes on each axis, as ``l`` and ``h``."""
        first, second = ("".join("lh"[part in high] for part in path) for high in ("hd", "vd"))
        return first, second


@public("wavecore.pywt")
class NodeND(BaseNode):
    """A node of `WaveletPacketND`, whose subnodes are named as the bands of `dwtn`."""

    def __init__(
        self, parent: BaseNode | None, data: Any, node_name: str, ndim: int, ndim_transform: int
    ) -> None:
        self.ndim, self.ndim_transform, self.PART_LEN = ndim, ndim_transform, ndim_transform
        self._PARTS = self._BAND_ORDER = engine.keys(ndim_transform)
        super().__init__(parent, data, node_name)

    PARTS = property(lambda self: self._children)

    def _new_child(self, part: str, data: Any) -> BaseNode:
        return NodeND(self, data, part, self.ndim, self.ndim_transform)
