"""The cascade algorithm for a `QuincunxBank`: two of its levels make one dyadic refinement."""

import numpy as np

from .._checks import Floats, integer_in_range, warn
from .._kernels import core
from ..banks import QuincunxBank
from ..banks.quincunx import convolved, trimmed, widened
from .cascade import MAX_SAMPLES, WaveletFunctions, sample

_DEFAULT_LEVEL = 5
_MAX_ITERATIONS = 1000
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


def _at_integers(mask: Floats, label: str) -> Floats:
    """Phi at the integers or, if it is unbounded, its average around each."""
    if _settled(convolved(mask, np.flip(mask)) / 4) is not None:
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


@sample.register
def _(
    bank: QuincunxBank, level: int | None, *, interpolating: bool = False, duals: bool = True
) -> WaveletFunctions:
    if interpolating:
        raise ValueError(f"interpolating=True needs a one-dimensional bank, got {bank!r}")
    if min(abs(bank.rec_lo.sum()), abs(bank.dec_lo.sum())) < 1e-100:
        raise ValueError(f"wavelet has no scaling function: the low-pass taps of {bank!r} sum to 0")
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
