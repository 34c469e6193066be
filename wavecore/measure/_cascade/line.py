"""The cascade algorithm in one dimension (Mallat, 7.1 and 7.6.1)."""

from functools import singledispatch
from typing import NamedTuple

import numpy as np

from ..._algebra.alignment import EXACT_ENOUGH
from ..._algebra.refinement import (
    cascade_converges,
    no_scaling_function,
    settles,
    subdivision_matrix,
)
from ..._checks import Array, Floats, integer_in_range, warn
from ..._kernels import core
from ..._pickles import public
from ...banks import Bank
from ...banks.base import Taps
from ...banks.filter_bank import MAX_TAPS

MAX_SAMPLES = 1 << 25
_DEFAULT_RESOLUTION = 256
WINDOW = 32  # infinite functions are sampled from -WINDOW to WINDOW
_NEGLIGIBLE_TAP = 2e-16
_ROUNDING = 1e-14
_FAINT = 0.05  # a function of unit energy has a higher peak than this
_BANDWIDTH = 8 * np.pi


@public("wavecore")
class WaveletFunctions(NamedTuple):
    """What `cascade` returns."""

    t: Floats
    phi: Array
    psi: Array
    phi_dual: Array | None = None
    psi_dual: Array | None = None

    def _duals(self) -> tuple[Array, Array]:
        phi = self.phi if self.phi_dual is None else self.phi_dual
        return phi, self.psi if self.psi_dual is None else self.psi_dual


def _fixed_vector(matrix: Floats) -> Floats:
    """The vector that `matrix` leaves alone and that sums to one, to the last bit or so."""
    system = np.vstack([matrix - np.eye(len(matrix)), np.ones(len(matrix))])
    inverse = np.linalg.pinv(system)
    vector = inverse[:, -1]
    residual = np.eye(1, len(system), len(matrix))[0] - system.astype(np.longdouble) @ vector
    return np.asarray(vector + inverse @ residual.astype(np.float64))


def _at_integers(mask: Floats, channels: int, label: str) -> Floats:
    """Phi at 0, 1, 2, ..., continuous from the right, or the best that can stand in for that."""
    first, last = np.flatnonzero(mask)[[0, -1]]
    values = np.zeros(mask.size + 1)
    begin, end = -(-first // (channels - 1)), -(-last // (channels - 1))
    if not cascade_converges(mask[first : last + 1], channels):
        warn(f"the cascade diverges for {label}: these samples are an iterate, not a function")
        values[begin] = 1
    elif settles(matrix := subdivision_matrix(mask, channels, range(begin, end))):
        values[begin:end] = _fixed_vector(matrix)
    else:
        # An unbounded phi still has averages over cells, and they refine in the same way. They are
        # the values of its convolution with a box.
        boxed = np.convolve(mask, np.ones(channels) / channels)
        averages = _fixed_vector(subdivision_matrix(boxed, channels, range(1, end + 1)))
        values[: end + 1] = np.convolve(averages, [0.5, 0.5])
    return values


def _refined(masks: Floats, level: int, label: str) -> Floats:
    """Every channel's function from t = 0 to the end of the support, at steps of M^-level."""
    channels, tap_count = masks.shape
    support = -(-(tap_count - 1) // (channels - 1))
    phi = _at_integers(masks[0], channels, label)[: support + 1]
    # The wavelets come from phi one level coarser, so level 0 is taken from level 1.
    last = max(level, 1)
    for j in range(1, last + 1):
        rows = masks if j == last else masks[:1]
        functions = np.empty((len(rows), support * channels**j + 1))
        for mask, fine in zip(rows, functions, strict=True):
            core.refine(mask, channels ** (j - 1), phi, fine)
        phi = functions[0]
    return functions[:, :: channels ** (last - level)]


def _masks(bank: Bank, filters: Floats) -> Floats:
    """`filters`, scaled so that phi has unit integral."""
    gain = filters[0].sum()
    if abs(gain) < EXACT_ENOUGH * np.abs(filters[0]).sum():
        raise no_scaling_function(bank)
    return np.ascontiguousarray(filters * (len(filters) / gain))


def _is_orthogonal(taps: Taps) -> bool:
    return bool(np.abs(taps.analysis - taps.synthesis).max() <= EXACT_ENOUGH)


def _interpolating_masks(masks: Floats) -> Floats:
    """The mask of phi's autocorrelation, and those of its copies squeezed between the integers."""
    channels, tap_count = masks.shape
    # Padding puts the centre on a multiple of M - 1, which is an integer t.
    pad = -(tap_count - 1) % (channels - 1)
    centre = tap_count - 1 + pad
    result = np.zeros((channels, 2 * centre + 1))
    result[0] = np.pad(np.correlate(masks[0], masks[0], "full") / channels, pad)
    result[range(1, channels), centre + np.arange(1, channels)] = 1
    return result


def _checked_level(level: int | None, channels: int, support: int) -> int:
    levels = [j for j in range(32) if channels * support * channels**j <= MAX_SAMPLES]
    if level is None:
        return next((j for j in levels if channels**j >= _DEFAULT_RESOLUTION), levels[-1])
    return integer_in_range("level", level, 0, levels[-1])


def _finite(
    bank: Bank, taps: Taps, level: int | None, interpolating: bool
) -> tuple[Floats, list[Floats]]:
    """The grid, and the functions of each side that has its own."""
    channels = bank._channels
    sides = {repr(bank): _masks(bank, taps.synthesis)}
    if interpolating:
        sides = {label: _interpolating_masks(masks) for label, masks in sides.items()}
    elif not _is_orthogonal(taps):
        sides[f"the duals of {bank!r}"] = _masks(bank, taps.analysis)
    support = -(-(sides[repr(bank)].shape[1] - 1) // (channels - 1))
    level = _checked_level(level, channels, support)
    functions = [_refined(masks, level, label) for label, masks in sides.items()]
    start = -(support // 2) * interpolating
    return start + np.arange(functions[0].shape[1]) / channels**level, functions


def _by_quadrature(bank: Bank, level: int, interpolating: bool) -> Floats:
    """Both functions over the window, as Fourier integrals, for a bank with short spectra."""
    # The panels end at the multiples of pi / 3, where Meyer's and Shannon's spectra have corners.
    width = np.pi / 6
    nodes, weights = np.polynomial.legendre.leggauss(24)
    omega = (width * (np.arange(round(_BANDWIDTH / width))[:, None] + (nodes + 1) / 2)).ravel()
    weights = np.resize(weights * width / (2 * np.pi), omega.size)

    # The product is normalised as it goes, to keep the rounding of sqrt(2) from adding up.
    gain = bank._responses(np.zeros(1), synthesis=True)[0, 0]
    halvings = omega / 2.0 ** np.arange(1, 64)[:, None]
    factors = bank._responses(halvings, synthesis=True) / gain
    coarser = factors[0, 1:].prod(axis=0)
    spectra = factors[:, 0] * coarser
    if interpolating:
        spectra = np.array([abs(spectra[0]) ** 2, abs(coarser) ** 2 * np.exp(-0.5j * omega) / 2])
    if (left := np.abs(spectra[:, omega > _BANDWIDTH - 2 * np.pi]).max()) > EXACT_ENOUGH:
        warn(f"{bank!r} decays slowly in time and frequency: expect errors of about {left:.0e}")

    used = np.abs(spectra).max(axis=0) > _NEGLIGIBLE_TAP / 100
    omega, spectra = omega[used], (spectra * weights)[:, used]
    whole = spectra[:, None] * np.exp(1j * np.outer(np.arange(-WINDOW, WINDOW + 1), omega))
    fractions = np.arange(2**level) / 2**level
    parts = np.array_split(fractions, -(-fractions.size // 1024))
    values = [(whole @ np.exp(1j * np.outer(omega, part))).real for part in parts]
    return np.concatenate(values, axis=2).reshape(2, -1)[:, : 2 * WINDOW * 2**level + 1]


def _infinite(bank: Bank, level: int | None, interpolating: bool) -> tuple[Floats, list[Floats]]:
    level = _checked_level(level, 2, MAX_TAPS * (1 + interpolating))
    t = np.arange(-WINDOW * 2**level, WINDOW * 2**level + 1) / 2**level
    count = 4 * MAX_TAPS
    filters = np.fft.irfft(
        bank._responses(np.pi * np.linspace(0, 1, count // 2 + 1), synthesis=True)
    )
    positions = np.fft.ifftshift(np.arange(-count // 2, count // 2))
    sizes = np.abs(filters).max(axis=0)
    tail = sizes[np.abs(positions) > MAX_TAPS // 2].max()
    if tail > _ROUNDING:
        return t, [_by_quadrature(bank, level, interpolating)]

    # The far tail is only the rounding of the response, and tells how much of that there is.
    negligible = max(_NEGLIGIBLE_TAP, 2 * tail)
    half = np.abs(positions[sizes > negligible]).max(initial=WINDOW)
    filters = filters[:, np.arange(-half, half + 1)]
    filters *= np.abs(filters) > negligible
    [functions] = _finite(bank, Taps(filters, filters, -half), level, interpolating)[1]
    margin = (functions.shape[1] - t.size) // 2
    return t, [functions[:, margin : margin + t.size].copy()]


@singledispatch
def sample(
    bank: Bank, level: int | None, *, interpolating: bool = False, duals: bool = True
) -> WaveletFunctions:
    """`cascade`, which without `duals` neither computes them nor warns about them."""
    taps = bank._taps
    if taps is None:
        t, sides = _infinite(bank, level, interpolating)
        if np.abs(sides[0]).max(axis=1).min() < _FAINT:
            warn(f"the functions of {bank!r} lie outside the window from {-WINDOW} to {WINDOW}")
    elif interpolating and not _is_orthogonal(taps):
        raise ValueError(f"interpolating=True needs an orthogonal bank, got {bank!r}")
    else:
        taps = taps if duals else taps._replace(analysis=taps.synthesis)
        t, sides = _finite(bank, taps, level, interpolating)
    pairs = [(side[0], side[1] if len(side) == 2 else side[1:]) for side in sides]
    return WaveletFunctions(t, *(function for pair in pairs for function in pair))
