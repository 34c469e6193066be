"""The cascade algorithm on the quincunx lattice, where two levels make one dyadic refinement."""

import numpy as np

from ..._algebra.refinement import no_scaling_function
from ..._checks import Array, Floats, integer_in_range, warn
from ..._kernels import core
from ...banks import QuincunxAllpassBank, QuincunxBank
from ...banks.quincunx import convolved, trimmed, widened
from .line import MAX_SAMPLES, WaveletFunctions, sample

_DEFAULT_LEVEL = 5
_MAX_ITERATIONS = 1000
_WINDOW = 64  # recursive functions are sampled on a torus of this side
_FAINT = 1e-2
_HAT = np.outer([1, 2, 1], [1, 2, 1]) / 16


def _masks(low: Floats, high: Floats) -> list[Floats]:
    """The weights of phi(2t - n) in phi and in psi, which sits on the odd site (1, 1)."""
    masks = []
    for taps, site in ((low, 0), (high, 1)):
        centre = len(taps)
        a, b = np.indices(taps.shape) - len(taps) // 2
        turned = np.zeros((2 * centre + 1,) * 2)
        turned[centre + site + a + b, centre + site + b - a] = taps
        masks.append(trimmed(convolved(turned, low)) * 4 / low.sum() ** 2)
    return masks


def _settled(mask: Floats) -> Floats | None:
    """The values at the integers to which the cascade converges, if it does."""
    size = len(mask)
    shape = (2 * size - 1,) * 2
    spectrum, values = np.fft.rfft2(mask, shape), widened(np.ones((1, 1)), size)
    for _ in range(_MAX_ITERATIONS):
        refined = np.fft.irfft2(spectrum * np.fft.rfft2(values, shape), shape, (0, 1))[::2, ::2]
        previous, values = values, refined / refined.sum()
        if (change := np.abs(values - previous).max()) < 4e-15 * np.abs(values).max():
            return np.asarray(values) if abs(refined.sum() - 1) < 1e-6 else None
        if not change < 1e6:
            break
    return None


def _at_integers(mask: Floats, label: str, *, is_orthogonal: bool = False) -> Floats:
    """Phi at the integers or, if it is unbounded, its average around each."""
    if is_orthogonal or _settled(convolved(mask, np.flip(mask)) / 4) is not None:
        for smoothed in (mask, convolved(mask, _HAT)):
            if (values := _settled(smoothed)) is not None:
                return values
    warn(f"the cascade diverges for {label}: these samples are an iterate, not a function")
    return np.ones((1, 1))


def _refined(mask: Floats, coarse: Floats, spacing: int) -> Floats:
    """The sum of mask[n] times `coarse` moved by `spacing` n; the rows run as one flat line."""
    size = len(coarse) + (len(mask) - 1) * spacing
    flat = np.pad(coarse, ((0, 0), (0, size - len(coarse)))).ravel()
    fine, term = np.zeros((size, size)), np.empty((len(coarse), size))
    for row, weights in enumerate(mask):
        core.refine(weights, spacing, flat, term.ravel())
        fine[row * spacing :][: len(coarse)] += term
    return fine


def _functions(masks: list[Floats], level: int, radius: int, label: str) -> list[Floats]:
    phi, last = _at_integers(masks[0], label), max(level, 1)
    for j in range(1, last):
        phi = _refined(masks[0], phi, 2 ** (j - 1))
    functions = (_refined(mask, phi, 2 ** (last - 1)) for mask in masks)
    step = 2 ** (last - level)
    return [widened(f, 2 * radius * 2**last + 1)[::step, ::step] for f in functions]


def _refuse_interpolating(bank: object, interpolating: bool) -> None:
    if interpolating:
        raise ValueError(f"interpolating=True needs a one-dimensional bank, got {bank!r}")


@sample.register
def _(
    bank: QuincunxBank, level: int | None, *, interpolating: bool = False, duals: bool = True
) -> WaveletFunctions:
    _refuse_interpolating(bank, interpolating)
    if min(abs(bank.rec_lo.sum()), abs(bank.dec_lo.sum())) < 1e-100:
        raise no_scaling_function(bank)
    sides = {repr(bank): _masks(bank.rec_lo, bank.rec_hi)}
    if duals:
        sides[f"the duals of {bank!r}"] = _masks(np.flip(bank.dec_lo), np.flip(bank.dec_hi))
    radius = max(len(mask) // 2 + 1 for masks in sides.values() for mask in masks)
    deepest = max(j for j in range(16) if 4 * (2 * radius * 2**j) ** 2 <= MAX_SAMPLES)
    level = (
        min(_DEFAULT_LEVEL, deepest)
        if level is None
        else integer_in_range("level", level, 0, deepest)
    )
    functions = [
        f for label, masks in sides.items() for f in _functions(masks, level, radius, label)
    ]
    return WaveletFunctions(
        np.arange(-radius * 2**level, radius * 2**level + 1) / 2**level, *functions
    )


def _mask_spectra(bank: QuincunxAllpassBank, size: int) -> Array:
    """The FFTs of `_masks` for a recursive bank, on a torus of `size`."""
    second = 2 * np.pi * np.fft.fftfreq(size)
    first = second[:, None]
    turned = bank._planar_responses(first - second, first + second, synthesis=True)
    turned[1] *= np.exp(-1j * (first + second))
    return np.asarray(2 * turned * bank._planar_responses(first, second, synthesis=True)[0])


@sample.register
def _(
    bank: QuincunxAllpassBank, level: int | None, *, interpolating: bool = False, duals: bool = True
) -> WaveletFunctions:
    _refuse_interpolating(bank, interpolating)
    level = 4 if level is None else integer_in_range("level", level, 0, 5)
    last = max(level, 1)
    mask = np.fft.fftshift(np.fft.ifft2(_mask_spectra(bank, 2 * _WINDOW)[0]).real)
    values = _at_integers(np.pad(mask, (0, 1)), repr(bank), is_orthogonal=True)
    at = (np.arange(len(values)) - len(values) // 2) % _WINDOW
    folded = np.bincount(np.add.outer(at * _WINDOW, at).ravel(), values.ravel(), _WINDOW**2)

    # Putting zeros between samples repeats their spectrum. Only the first mask can be psi's.
    masks = _mask_spectra(bank, _WINDOW * 2**last)
    spectra = np.tile(np.fft.fft2(folded.reshape(_WINDOW, _WINDOW)), (2, 1, 1))
    for j in range(last):
        stride = 2 ** (last - 1 - j)
        spectra = np.tile(spectra, (2, 2)) * masks[: 2 if j == 0 else 1, ::stride, ::stride]
    images = np.fft.fftshift(np.fft.ifft2(spectra).real, (1, 2))
    step = 2 ** (last - level)
    phi, psi = np.pad(images[:, ::step, ::step], ((0, 0), (0, 1), (0, 1)), "wrap")
    if np.abs(phi[0]).max() + np.abs(phi[:, 0]).max() > _FAINT * np.abs(phi).max():
        warn(f"the functions of {bank!r} decay too slowly for the window, and wrap round it")
    return WaveletFunctions(np.linspace(-_WINDOW / 2, _WINDOW / 2, len(phi)), phi, psi)
