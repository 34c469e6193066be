"""Padding four filters to one even length, with the delays at which they reconstruct."""

from collections.abc import Iterator, Sequence

import numpy as np

from .._checks import Floats
from .._kernels import core

# Above the error of tables printed to ten digits, below that of any approximate design.
EXACT_ENOUGH = 1e-8


def reconstruction_error(filters: Floats) -> float:
    """The largest error in any sample when an impulse is split and merged again.

    `filters` has the rows dec_lo, dec_hi, rec_lo and rec_hi.
    """
    return core.fir_error(np.ascontiguousarray(filters))


def _delay(analysis: Floats, synthesis: Floats) -> int:
    """Where the product of a channel's filters comes closest to a half-band filter's centre."""
    product = np.convolve(analysis, synthesis)
    return int(
        np.argmin(
            [
                product[i % 2 :: 2] @ product[i % 2 :: 2] - 2 * product[i]
                for i in range(product.size)
            ]
        )
    )


def _placements(
    analysis: Floats, synthesis: Floats, delay: int, length: int, centre: float
) -> Iterator[Floats]:
    """The two paddings of a channel that put its analysis filter nearest `centre`."""
    lead = length - 1 - delay
    starts = range(max(0, lead + synthesis.size - length), min(lead, length - analysis.size) + 1)
    for start in sorted(starts, key=lambda s: abs(s + (analysis.size - 1) / 2 - centre))[:2]:
        pair = np.zeros((2, length))
        pair[0, start : start + analysis.size] = analysis
        pair[1, lead - start : lead - start + synthesis.size] = synthesis
        yield pair


def _realigned(filters: Sequence[Floats]) -> Iterator[Floats]:
    """Paddings with the right delay in both channels, the shortest and most central first."""
    dec_lo, dec_hi, rec_lo, rec_hi = trimmed = [np.trim_zeros(taps) for taps in filters]
    low_delay, high_delay = _delay(dec_lo, rec_lo), _delay(dec_hi, rec_hi)
    needed = max(
        *(taps.size for taps in trimmed),
        low_delay + 1,
        high_delay + 1,
        dec_lo.size + rec_lo.size - 1 - low_delay,
        dec_hi.size + rec_hi.size - 1 - high_delay,
    )
    shortest = needed + needed % 2
    for length in (shortest, shortest + 2):
        for low in _placements(dec_lo, rec_lo, low_delay, length, length / 2 - 0.25):
            for high in _placements(dec_hi, rec_hi, high_delay, length, length / 2 - 0.75):
                yield np.array([low[0], high[0], low[1], high[1]])


def align(filters: Sequence[Floats]) -> Floats:
    """The filters as four rows. Those of one even length stay put unless a shift mends them."""
    length = filters[0].size
    in_frame = length % 2 == 0 and all(taps.size == length for taps in filters)
    if in_frame and reconstruction_error(np.array(filters)) <= EXACT_ENOUGH:
        return np.array(filters)

    candidates = list(_realigned(filters))
    errors = [reconstruction_error(candidate) for candidate in candidates]
    if in_frame and min(errors) > max(EXACT_ENOUGH, reconstruction_error(np.array(filters)) / 100):
        return np.array(filters)
    return next(c for c, e in zip(candidates, errors, strict=True) if e <= 2 * min(errors) + 1e-15)
