"""The coding gain of a quincunx bank, in a form that design and measure share."""

import numpy as np

from .._checks import Array, Floats

MAX_LEVEL = 10


def image_covariance(lags: Array, correlations: tuple[float, float]) -> Floats:
    """At those lags down the columns and along the rows. It falls with a weighted distance."""
    rates = -np.log(np.maximum(correlations, np.finfo(float).tiny))
    return np.asarray(np.exp(-np.hypot.outer(rates[0] * lags, rates[1] * lags)))


class Compaction:
    """Katto and Yasuda's gain for an isotropic image, on a torus of that `size`."""

    def __init__(self, size: int, level: int, correlation: float) -> None:
        lags = np.fft.fftfreq(size, 1 / size)
        self._source = np.fft.rfft2(image_covariance(lags, (correlation,) * 2)).real
        # Half of the frequencies stand for their mirror images too.
        rows, columns = np.indices(self._source.shape)
        self._weights = np.where(columns % (size // 2), 2, 1) / size**2
        self._places = []
        for j in range(level):
            turned = (rows - columns, rows + columns) if j % 2 else (rows, columns)
            first, second = ((each << j // 2) % size for each in turned)
            self._places.append(first * size + second)

    def gain(self, analysis: Floats, synthesis: Floats) -> float:
        """In dB, from each channel's squared gain at the frequencies of an FFT."""
        total = 0.0
        for powers, spectrum in (analysis, self._source), (synthesis, 1):
            passed = spectrum * self._weights
            for level, places in enumerate(self._places, start=1):
                total += np.log10(np.vdot(passed, powers[1].take(places))) / 2**level
                passed = passed * powers[0].take(places)
            total += np.log10(passed.sum()) / 2 ** len(self._places)
        return float(-10 * total)
