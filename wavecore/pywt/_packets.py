"""The roots of the packet trees."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import as_integer, one_of
from .._engine import inputs
from .._pickles import public
from . import _engine as engine
from ._modes import Mode
from ._nodes import BaseNode, Node, Node2D, NodeND
from ._wavelet import Wavelet, WaveletLike, as_wavelet

_checked_axes = lru_cache(inputs.checked_axes)


def _frequency(path: str, high: str) -> int:
    """The path is a Gray code, since decimation mirrors the spectrum of every other node."""
    rank = 0
    for part in path:
        rank = 2 * rank + (rank % 2 != (part in high))
    return rank


class _Root(BaseNode):
    def _plant(self, wavelet: WaveletLike, mode: Mode, maxlevel: int | None, axes: Any) -> None:
        self.wavelet = Wavelet(wavelet) if isinstance(wavelet, str) else as_wavelet(wavelet)
        self.mode, self.axes, self._maxlevel, self.data_size = mode, axes, maxlevel, self._shape
        if self.data is not None:
            checked = _checked_axes(axes, np.ndim(self.data))
            self.axes = checked[0] if isinstance(axes, int) else axes
            self._maxlevel = self.maxlevel
        elif len(set(self._axes)) < len(self._axes):
            raise ValueError(f"axes={axes!r} repeats an axis; name each one once")

    def reconstruct(self, update: bool = True) -> Any:
        """Return the signal that the leaves give. With `update`, also store it."""
        return super().reconstruct(update)


@public("wavecore.pywt")
class WaveletPacket(_Root, Node):
    """A tree of wavelet packets along one axis. `data` may be None, to fill it from below.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> tree = pywt.WaveletPacket([1, 3, 5, 7], "haar")
    >>> del tree["d"]
    >>> tree.reconstruct()
    array([2., 2., 6., 6.])
    """

    def __init__(
        self,
        data: ArrayLike | None,
        wavelet: WaveletLike,
        mode: Mode = "symmetric",
        maxlevel: int | None = None,
        axis: int = -1,
    ) -> None:
        super().__init__(None, data, "")
        self._plant(wavelet, mode, maxlevel, as_integer("axis", axis))

    def get_level(self, level: int, order: str = "natural", decompose: bool = True) -> list[Node]:
        """List the nodes of a level, in ``"natural"`` order or by ``"freq"``."""
        nodes = self._at_level(level, decompose)
        if one_of("order", order, ("natural", "freq")) == "natural":
            return nodes
        if len(nodes) == 2**level:
            return [nodes[rank ^ rank >> 1] for rank in range(len(nodes))]
        return sorted(nodes, key=lambda node: _frequency(node.path, "d"))


@public("wavecore.pywt")
class WaveletPacket2D(_Root, Node2D):
    """A tree of wavelet packets along two axes.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.WaveletPacket2D([[1, 2], [5, 6]], "haar")["h"].data
    array([[-4.]])
    """

    def __init__(
        self,
        data: ArrayLike | None,
        wavelet: WaveletLike,
        mode: Mode = "smooth",
        maxlevel: int | None = None,
        axes: Sequence[int] = (-2, -1),
    ) -> None:
        super().__init__(None, data, "")
        self._plant(wavelet, mode, maxlevel, engine.two_axes(axes))

    def get_level(self, level: int, order: str = "natural", decompose: bool = True) -> list[Any]:
        """List the nodes of a level in ``"natural"`` order, or their rows by ``"freq"``."""
        nodes = self._at_level(level, decompose)
        if one_of("order", order, ("natural", "freq")) == "natural":
            return nodes
        places = {
            node: (_frequency(node.path, "hd"), _frequency(node.path, "vd")) for node in nodes
        }
        nodes.sort(key=places.__getitem__)
        return [list(row) for _, row in groupby(nodes, lambda node: places[node][0])]


@public("wavecore.pywt")
class WaveletPacketND(_Root, NodeND):
    """A tree of wavelet packets along any axes.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.WaveletPacketND([[1, 2], [5, 6]], "haar")["da"].data
    array([[-4.]])
    """

    def __init__(
        self,
        data: ArrayLike | None,
        wavelet: WaveletLike,
        mode: Mode = "smooth",
        maxlevel: int | None = None,
        axes: Sequence[int] | int | None = None,
    ) -> None:
        if data is None and axes is None:
            raise ValueError("data and axes are both None; give one of them")
        chosen = engine.as_axes(axes, 0 if data is None else np.ndim(data))
        super().__init__(
            None, data, "", len(chosen) if data is None else np.ndim(data), len(chosen)
        )
        self._plant(wavelet, mode, maxlevel, chosen)

    def get_level(self, level: int, decompose: bool = True) -> list[NodeND]:
        """List the nodes of a level in natural order."""
        return self._at_level(level, decompose)
