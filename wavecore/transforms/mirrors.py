"""A folded transform as a periodic one: a mirrored signal has mirrored bands (Mallat, 7.5.2)."""

from typing import NamedTuple

import numpy as np

from .._checks import Array
from .strips import cut


class Mirror(NamedTuple):
    """A period that is `kept` samples, and then those from `start` on, backwards and signed."""

    kept: int
    period: int
    start: int = 0
    sign: int = 1

    def _parts(self, period: Array, axis: int) -> tuple[Array, Array]:
        """The image, and the samples that it shows. Any sample between them is its own negative."""
        shown = min(self.period - self.kept, self.kept - self.start)
        image = np.flip(cut(period, axis, self.period - shown, None), axis)
        return image, cut(period, axis, self.start, self.start + shown)

    def zeros(self, like: Array, axis: int) -> Array:
        """A period for lines like those."""
        return np.zeros((*like.shape[:axis], self.period, *like.shape[axis + 1 :]), like.dtype)

    def extended(self, x: Array, axis: int, mirrors: bool) -> Array:
        """A period of `x`, with its image or else with zeros."""
        period = self.zeros(x, axis)
        cut(period, axis, self.kept)[...] = x
        if mirrors:
            image, shown = self._parts(period, axis)
            image[...] = self.sign * shown
        return period

    def reduced(self, period: Array, axis: int, mirrors: bool) -> Array:
        """The transpose of that, which may overwrite the period."""
        if mirrors:
            image, shown = self._parts(period, axis)
            shown += self.sign * image
        return cut(period, axis, self.kept)


def mirrors_of(length: int, centre: float) -> tuple[Mirror, Mirror, Mirror]:
    """For a signal and its two bands, when the low-pass filter is symmetric about 0 or 1/2."""
    low, high = (length + 1) // 2, length // 2
    if centre:
        return Mirror(length, 2 * length), Mirror(low, length), Mirror(high, length, sign=-1)
    return Mirror(length, 2 * length - 2, 1), Mirror(low, length - 1, 1), Mirror(high, length - 1)
