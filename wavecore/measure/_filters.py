"""The filters in time: their extent, their symmetry, and how well they invert each other."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from .._algebra.alignment import EXACT_ENOUGH
from .._checks import Array, Floats
from .._pickles import public
from ..banks.given import WaveletLike, as_bank
from . import _planar
from ._side import Side

Symmetry: TypeAlias = Literal["symmetric", "antisymmetric", "asymmetric"]


@public("wavecore.measure")
class Support(NamedTuple):
    """What `support` returns."""

    lengths: tuple[float, ...]
    phi: tuple[float, float]
    psi: tuple[float, float]


def support(wavelet: WaveletLike, *, dual: bool = False) -> Support:
    """Find the lengths of the filters, and the intervals outside which phi and psi vanish.

    Parameters
    ----------
    wavelet : str or bank
    dual : bool, optional
        Measure the analysis filters instead of the synthesis filters.

    Returns
    -------
    lengths : tuple of int
        For each channel, without padding. Infinite filters give ``inf`` throughout.
    phi, psi : tuple of float
        On the axis that has the bank's first tap, padding included, at t = 0. With more than two
        channels, `psi` covers all the wavelets. For a quincunx bank they hold along both axes,
        with phi centred on 0, and the lengths are the sides of squares.

    Examples
    --------
    >>> from wavecore import measure
    >>> measure.support("db2")
    Support(lengths=(4, 4), phi=(0.0, 3.0), psi=(0.0, 3.0))
    """
    side = Side.of(wavelet, dual)
    if planar := side.bank._planar:
        sides, low, high = _planar.supports(planar, side.dual)
        return Support(sides, (-low, low), (0.5 - high, 0.5 + high))
    taps, channels = side.taps, side.channels
    if taps is None:
        return Support((np.inf,) * channels, (-np.inf, np.inf), (-np.inf, np.inf))
    ends = np.array([np.flatnonzero(row)[[0, -1]] for row in taps])
    phi = ends[0] / (channels - 1)
    psi = (phi + np.array([ends[1:].min(), ends[1:].max()])) / channels
    lengths = ends[:, 1] - ends[:, 0] + 1
    return Support(tuple(lengths.tolist()), tuple(phi.tolist()), tuple(psi.tolist()))


def _symmetry(taps: Floats, self_convolution: Floats) -> Symmetry:
    # A filter best matches its mirror image where its convolution with itself peaks.
    peak = np.unravel_index(np.abs(self_convolution).argmax(), taps.shape)
    sign = np.sign(self_convolution[peak])
    image = np.roll(np.flip(taps), tuple(np.add(peak, 1)), tuple(range(taps.ndim)))
    if np.abs(taps - sign * image).max() > EXACT_ENOUGH * abs(taps).max():
        return "asymmetric"
    return "symmetric" if sign > 0 else "antisymmetric"


def symmetry(wavelet: WaveletLike, *, dual: bool = False) -> tuple[Symmetry, ...]:
    """Tell whether each filter mirrors itself about some point, to 1e-8 of its largest tap.

    Parameters
    ----------
    wavelet : str or bank
    dual : bool, optional
        Measure the analysis filters instead of the synthesis filters.

    Returns
    -------
    tuple of str
        ``"symmetric"``, ``"antisymmetric"`` or ``"asymmetric"`` for each channel.

    Examples
    --------
    >>> from wavecore import measure
    >>> measure.symmetry("bior3.5")
    ('symmetric', 'antisymmetric')
    """
    side = Side.of(wavelet, dual)
    if planar := side.bank._planar:
        spectra = _planar.on_torus(planar, side.dual)
        return tuple(map(_symmetry, np.fft.ifft2(spectra).real, np.fft.ifft2(spectra**2).real))
    spectra = side.spectra(side.period)
    return tuple(map(_symmetry, np.fft.irfft(spectra), np.fft.irfft(spectra**2)))


def _polyphase(side: Side) -> Array:
    """The polyphase matrix, indexed by frequency, channel and phase."""
    blocks = np.fft.irfft(side.spectra(side.period)).reshape(side.channels, -1, side.channels)
    return np.fft.rfft(blocks.swapaxes(0, 1), axis=0)


def reconstruction_error(wavelet: WaveletLike) -> float:
    """Find the largest error in any sample when a unit impulse is split once and merged again.

    Parameters
    ----------
    wavelet : str or bank

    Returns
    -------
    float

    Examples
    --------
    >>> from wavecore import measure
    >>> measure.reconstruction_error("coif3") < 1e-15
    True
    """
    bank = as_bank(wavelet)
    if bank._planar:
        return _planar.reconstruction_error(bank._planar)
    synthesis, analysis = map(_polyphase, Side.both(bank))
    round_trip = synthesis.swapaxes(1, 2) @ analysis.conj()
    return float(np.abs(np.fft.irfft(round_trip - np.eye(round_trip.shape[1]), axis=0)).max())
