"""Quincunx banks of greatest coding gain, as lifting steps, which reconstruct whatever they are."""

import numpy as np

from .._checks import Floats, as_integer, integer_in_range
from ..banks import QuincunxBank
from ..banks.aliasing import checked_correlation
from ..banks.compaction import Compaction
from ._diamond import step_rings
from ._least_squares import constrained_minimum
from ._neville import neville

_TORUS = 128
_LEVELS = 6


class _Steps:
    """Predictions and updates in turn, with a weight for each ring of each."""

    def __init__(self, count: int, radius: int) -> None:
        self.count, self.rings = count, step_rings(radius)
        offsets = np.arange(-radius, radius + 1)
        cosines = np.cos(np.outer(2 * np.pi * np.fft.fftfreq(_TORUS), offsets))
        self._spectra = cosines @ self.rings @ cosines.T
        self._sums = self.rings.sum(axis=(1, 2))
        self._spreads = (self.rings * offsets**2).sum(axis=(1, 2))

    def powers(self, weights: Floats) -> tuple[Floats, Floats]:
        """The squared gains of both channels that analyse, and of both that reconstruct."""
        channels = np.ones((2, _TORUS, _TORUS))
        for index, own in enumerate(weights.reshape(self.count, -1)):
            channels[1 - index % 2] += np.tensordot(own, self._spectra, 1) * channels[index % 2]
        return channels**2, np.roll(channels[::-1], _TORUS // 2, (1, 2)) ** 2

    def moments(self, weights: Floats) -> Floats:
        """The high-pass response at 0 and the low-pass one at (pi, pi), then their curvatures."""
        ends = []
        for sign, channel in (1, 1), (-1, 0):
            values, curvatures = [1.0, 1.0], [0.0, 0.0]
            for index, own in enumerate(sign * weights.reshape(self.count, -1)):
                source, target = index % 2, 1 - index % 2
                curvatures[target] += own @ self._spreads * values[source]
                curvatures[target] += own @ self._sums * curvatures[source]
                values[target] += own @ self._sums * values[source]
            ends.append([values[channel], curvatures[channel]])
        return np.transpose(ends).ravel()

    def start(self) -> Floats:
        """The steps of a Neville bank, and then ones that do nothing."""
        weights, size = np.zeros((self.count, len(self.rings))), len(self.rings[0])
        for own, step in zip(weights, neville(min(size - 3, 4) or 2).steps or (), strict=False):
            taps = np.pad(step.taps, (size - len(step.taps)) // 2)
            own[:] = (self.rings * taps).sum(axis=(1, 2)) / self._sums
        return weights.ravel()


def quincunx_max_gain(
    steps: int = 2, radius: int = 3, *, moments: int = 2, correlation: float = 0.95
) -> QuincunxBank:
    """Design the quincunx bank with the greatest coding gain over six levels.

    It is a local maximum of `wavecore.measure.coding_gain`, reached from a Neville bank. The names
    ``qxgain2`` to ``qxgain6`` give the number of steps, with the default options.

    Parameters
    ----------
    steps : int, optional
        The number of lifting steps, from 2 to 6. They have the symmetry of a square.
    radius : {1, 3, 5}, optional
        How many rows and columns, added up, a step reaches.
    moments : {2, 4}, optional
        The vanishing moments of both wavelets. Four need a radius of 3 or more.
    correlation : float, optional
        Between neighbouring pixels of the image model, from 0 to 0.999999.

    Returns
    -------
    QuincunxBank

    Examples
    --------
    >>> import wavecore as wc
    >>> bank = wc.design.quincunx_max_gain()
    >>> wc.measure.coding_gain(bank, 6) > wc.measure.coding_gain("neville4", 6)
    True
    """
    steps, radius = integer_in_range("steps", steps, 2, 6), integer_in_range("radius", radius, 1, 5)
    moments = as_integer("moments", moments)
    if radius % 2 == 0 or moments not in ((2, 4) if radius > 1 else (2,)):
        raise ValueError(
            "radius must be 1, 3 or 5, and moments 2, or 4 with a radius above 1, "
            f"got {radius} and {moments!r}"
        )
    layout = _Steps(steps, radius)
    compaction = Compaction(_TORUS, _LEVELS, checked_correlation(correlation))
    weights = constrained_minimum(
        lambda weights: -compaction.gain(*layout.powers(weights)),
        lambda weights: layout.moments(weights)[:moments],
        layout.start(),
    )
    return QuincunxBank._from_alternating_steps(
        np.tensordot(weights.reshape(steps, -1), layout.rings, 1)
    )
