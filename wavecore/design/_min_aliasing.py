"""Quincunx banks of least aliasing energy.

Jeong, Lee, Lee and Park, "Design of quincunx wavelet filter banks minimizing aliasing energy".

The paper optimises the taps, subject to perfect reconstruction. Once both filters pass 3 x 3 those
equations have double roots, so meeting them to 1e-12 leaves the taps wrong by 1e-6. Here the
unknowns are the weights of lifting steps, which reconstruct whatever their values, and every
layout of steps that fits the sizes is tried.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from .._checks import Array, Floats, integer_in_range, one_of
from ..banks.aliasing import aliasing_forms, checked_correlation
from ..banks.quincunx import QuincunxBank, QuincunxStep, lifted_filters, modulated
from ._diamond import octant, rings, step_rings, symmetrized
from ._least_squares import minima

MAX_SIZE = 15
_STARTS = 96
_POLISHED = 4


class _Layout(NamedTuple):
    """Steps that change the two channels in turn. The last one changes channel `last`."""

    radii: tuple[int, ...]
    last: int

    @property
    def targets(self) -> list[int]:
        return [(self.last + n) % 2 for n in reversed(range(len(self.radii)))]

    def fits(self, limits: tuple[int, int]) -> bool:
        """Whether the filters of the two channels stay within these radii."""
        reach = sum(self.radii)
        return reach <= limits[self.last] and reach - self.radii[-1] <= limits[1 - self.last]

    def grown(self) -> Iterator["_Layout"]:
        """The next larger layouts, each of which has this one as a special case."""
        radii, last = self
        yield _Layout((1, *radii), last)
        yield _Layout((*radii, 1), 1 - last)
        for n, radius in enumerate(radii):
            yield _Layout((*radii[:n], radius + 2, *radii[n + 1 :]), last)


def _largest_layouts(layout: _Layout, limits: tuple[int, int]) -> set[_Layout]:
    """What `layout` can grow into, within `limits`."""
    larger = [_largest_layouts(grown, limits) for grown in layout.grown() if grown.fits(limits)]
    return set.union(*larger) if larger else {layout}


class _Problem:
    """The objective and the constraints, as linear maps of responses on a grid of frequencies."""

    def __init__(self, radius: int, branches: int, correlation: float, moments: int) -> None:
        offsets = octant(radius)
        self.frequencies = (np.array(np.tril_indices(radius + 1)) + 0.5) * np.pi / (radius + 1)
        basis = rings(offsets)
        to_taps = np.linalg.pinv(self.responses(basis))
        form = np.sum(aliasing_forms(basis, (correlation, correlation))[:branches], axis=0)
        self.whitening = to_taps @ np.linalg.cholesky(form)

        # Symmetry cancels the moments of odd degree, and makes x^i y^j the same as x^j y^i.
        squares = np.linspace(-1, 1, 2 * radius + 1) ** 2
        monomials = [np.outer(squares**i, squares**j) for i, j in octant(moments)]
        degrees = octant(moments).sum(axis=1)
        low = np.tensordot([modulated(ring) for ring in basis], monomials, ((1, 2), (1, 2)))
        high = np.tensordot(basis, monomials, ((1, 2), (1, 2)))
        # Orthonormal, or the high moments would weigh too little in the search.
        self.low_moments = np.linalg.qr(to_taps @ low[:, degrees < moments // 2])[0]
        self.high_moments = np.linalg.qr(to_taps @ high[:, degrees < (moments + 1) // 2])[0]

    def responses(self, filters: Floats) -> Floats:
        """A row for each of a stack of symmetric squares."""
        offsets = np.arange(filters.shape[1]) - filters.shape[1] // 2
        down, across = np.cos(np.multiply.outer(self.frequencies, offsets))
        return np.asarray(np.einsum("fij,ki,kj->fk", filters, down, across))

    def solutions(self, layout: _Layout) -> Iterator[tuple[float, list[QuincunxStep]]]:
        """The best local minima with this layout: the objective, and the steps."""
        masks = [step_rings(radius) for radius in layout.radii]
        masks = [mask / mask.sum(axis=(1, 2), keepdims=True) for mask in masks]
        spectra = [self.responses(mask) for mask in masks]
        *bounds, unknowns = np.cumsum([len(mask) for mask in masks])

        def model(x: Array) -> tuple[Array, Array]:
            channels = [np.ones((*x.shape[:-1], self.frequencies.shape[1]))] * 2
            parts = np.split(x, bounds, axis=-1)
            for target, weights, spectrum in zip(layout.targets, parts, spectra, strict=True):
                channels[target] = channels[target] + weights @ spectrum * channels[1 - target]
            low, high = channels
            moments = np.concatenate([low @ self.low_moments, high @ self.high_moments], axis=-1)
            return low * high @ self.whitening, moments

        # Heavy tails, because some good banks need large weights.
        starts = np.random.default_rng(0).standard_cauchy((_STARTS, unknowns))
        kinds = [("update", "predict")[target] for target in layout.targets]
        for energy, x in minima(model, starts, _POLISHED):
            steps = zip(kinds, np.split(x, bounds), masks, strict=True)
            yield energy, [QuincunxStep(kind, np.tensordot(w, mask, 1)) for kind, w, mask in steps]


def quincunx_min_aliasing(
    size: int,
    dual_size: int,
    *,
    objective: Literal["both", "paper"] = "both",
    correlation: float = 0.95,
    moments: int = 1,
) -> QuincunxBank:
    """Design the quincunx bank with the least aliasing energy, for filters of given sizes.

    Both filters are diamonds with eightfold symmetry. The result is the best local minimum that a
    search from fixed starting points finds, among the banks that have symmetric lifting steps.

    Parameters
    ----------
    size, dual_size : int
        The widths of `dec_lo` and `rec_lo`: odd, from 3 to 15, and with a sum that is a multiple
        of 4. A filter comes out narrower if the best bank has no use for the room.
    objective : {"both", "paper"}, optional
        The sum of the two terms of `wavecore.measure.aliasing_energy`, or the first alone. That
        gives the tables of Jeong, Lee, Lee and Park, whose `dec_lo` is a poor low-pass filter.
    correlation : float, optional
        Between neighbouring pixels of the image model, from 0 to 0.999999.
    moments : int, optional
        How many double zeros the filters have at (pi, pi), given to `rec_lo` and `dec_lo` in turn.
        The orders of their zeros are 2 and 0 for 1, 2 and 2 for 2, 4 and 2 for 3, and so on, so the
        analysis wavelet has at least this many vanishing moments. It cannot exceed `size`,
        ``dual_size - 1`` or ``(size + dual_size) / 4``.

    Returns
    -------
    QuincunxBank
        With the defaults, the bank that ``qx5.3`` and such names mean.

    Raises
    ------
    ValueError
        If the sizes are no valid pair, or no bank of those sizes is found with so many zeros.

    Examples
    --------
    >>> import wavecore as wc
    >>> bank = wc.design.quincunx_min_aliasing(5, 3, objective="paper")
    >>> print(f"{bank.dec_lo[2, 2] / bank.dec_lo.sum():.5f}")
    0.82011
    """
    size = integer_in_range("size", size, 3, MAX_SIZE)
    dual_size = integer_in_range("dual_size", dual_size, 3, MAX_SIZE)
    if size % 2 == 0 or (size + dual_size) % 4:
        raise ValueError(
            "size and dual_size must be odd and differ by an odd multiple of 2, so that their sum "
            f"is a multiple of 4, as in (5, 3), (7, 5) or (9, 3), got ({size}, {dual_size})"
        )
    one_of("objective", objective, ("both", "paper"))
    # Along the diagonal the bank is a one-dimensional one, which has room for no more zeros.
    most = min((size + dual_size) // 4, dual_size - 1, size)
    moments = integer_in_range(f"moments, for sizes {size} and {dual_size},", moments, 1, most)

    limits = size // 2, dual_size // 2
    branches = 2 if objective == "both" else 1
    problem = _Problem(sum(limits), branches, checked_correlation(correlation), moments)
    layouts = sorted(_largest_layouts(_Layout((1,), 1), limits))
    found = [solution for layout in layouts for solution in problem.solutions(layout)]
    if not found:
        raise ValueError(
            f"no bank of sizes {size} and {dual_size} was found with moments={moments}; "
            "ask for fewer moments or larger filters"
        )
    _, steps = min(found, key=lambda solution: solution[0])
    dec_lo, dec_hi = map(symmetrized, lifted_filters(steps))
    scale = 2**0.5 / dec_lo.sum()
    return QuincunxBank(dec_lo * scale, modulated(dec_hi) / scale)
