"""The filters that a sequence of lifting steps amounts to, correctly rounded."""

import decimal
from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import TypeAlias

import numpy as np

from .._checks import Floats

# A coefficient as weights on the samples at each distance from sample 2k.
_Weights: TypeAlias = dict[int, Decimal]
# The channel that a step changes, its taps and its offset.
StepData: TypeAlias = tuple[int, Sequence[float], int]

# Rounded steps leave specks this small, relative to the largest tap, outside the true filters.
_SPECK = Decimal.from_float(2.0**-48)
_DIGITS = 80


def _compose(steps: Iterable[StepData], scale: Sequence[Decimal]) -> list[dict[int, float]]:
    channels: list[_Weights] = [defaultdict(Decimal, {phase: Decimal(1)}) for phase in (0, 1)]
    for target, taps, offset in steps:
        for shift, tap in enumerate(map(Decimal, taps), start=offset):
            for position, weight in channels[1 - target].items():
                channels[target][position + 2 * shift] += tap * weight
    filters = []
    for weights, factor in zip(channels, scale, strict=True):
        least = _SPECK * max(map(abs, weights.values()))
        kept = [position for position, weight in weights.items() if abs(weight) > least]
        span = range(min(kept), max(kept) + 1)
        filters.append({position: float(factor * weights[position]) for position in span})
    return filters


def equivalent_filters(steps: Sequence[StepData], scale: Sequence[float]) -> Floats:
    """dec_lo, dec_hi, rec_lo and rec_hi, aligned as in the periodization mode."""
    # The transpose of the inverse is a scheme too: each step reversed, negated and handed over.
    dual_steps = [
        (1 - target, [-tap for tap in reversed(taps)], 1 - offset - len(taps))
        for target, taps, offset in steps
    ]
    with decimal.localcontext(decimal.Context(_DIGITS, decimal.ROUND_HALF_EVEN, traps=[])):
        rows = [
            *_compose(steps, [Decimal(factor) for factor in scale]),
            *_compose(dual_steps, [1 / Decimal(factor) for factor in scale]),
        ]
    half = max(max(position, 1 - position) for row in rows for position in row)
    taps = np.array([[row.get(at, 0.0) for at in range(1 - half, half + 1)] for row in rows])
    if not np.abs(taps).max() < 1e100:
        raise ValueError("steps must amount to filters with taps below 1e100; use smaller taps")
    return np.concatenate([taps[:2, ::-1], taps[2:]])
