"""The transform of an `MBandBank`.

A boundary mode is a table of the samples outside the signal. The C stage reads it to split and adds
back through it to merge, so a merge is always the transpose of a split.
"""

from functools import partial

import numpy as np

from .._algebra.unitary import fast_form
from .._boundaries.expansive import EXPANSIVE, SLOPING
from .._engine.contract import (
    UNBOUNDED,
    Builder,
    Direction,
    Request,
    StreamStage,
    choose_mode,
    power,
    refuse_integer,
)
from .._engine.location import Filter
from .._engine.rule import Rule
from .._engine.separable import SeparableTransform
from .._kernels import core
from ..banks import MBandBank

MAX_BANDS_PER_LEVEL = 1 << 18
_MODES = ["periodization", *EXPANSIVE]


class MBandRule(Rule):
    """An M-band bank in one boundary mode. It has every block that the filters reach."""

    bank: MBandBank

    def __init__(self, bank: MBandBank, mode: str) -> None:
        (bands, taps), self.bank, self.mode = bank.filters.shape, bank, mode
        self.offset = 0 if mode == "periodization" else bands - taps
        # The inverse drops the samples that fill the last block.
        self._extensions = mode, "padded" if mode == "periodization" else "zero"
        self._fast_form = fast_form(bank.unitary)
        model = core.MBAND_STRETCH_SPANS * (len(bank.vectors) + 2) * bands
        super().__init__((bands - 1 - self.offset,) * 2, taps - 1, model, channels=bands)

    def filter(self, channel: int) -> Filter:
        """One of the bank's filters."""
        return Filter(self.bank.filters[channel], self.offset)

    def magnification_bound(self, level: int) -> float:
        """A slope carries on for as far as the filters reach."""
        is_sloping = self.mode in SLOPING
        return self.bank.filters.shape[1] * power(self.channels, level) if is_sloping else 1

    def make_stage(
        self, length: int, merges: bool, dual: bool, sample_type: str, finer: tuple[bool, ...]
    ) -> core.Stage:
        """The stage, with a table of the samples outside the signal."""
        bank, count = self.bank, self.band_lengths(length)[0]
        end = self.offset + (count + len(bank.vectors)) * self.channels
        outside = np.array([*range(self.offset, 0), *range(length, end)], np.intp)
        return core.mband_stage(
            bank.vectors,
            bank.unitary,
            self._fast_form,
            (length, count, self.offset),
            *core.extension_terms(self._extensions[dual], outside, length, self.channels),
            merges,
            sample_type,
        )


def builder(bank: MBandBank, request: Request) -> Builder:
    """What makes its transforms."""
    refuse_integer(bank, request)
    rule = MBandRule.of(bank, choose_mode(bank, request.mode, _MODES))
    if (count := bank._channels ** len(request.axes)) > MAX_BANDS_PER_LEVEL:
        raise ValueError(
            f"axes={request.axes} gives {bank!r} {count} bands per level, past the limit of "
            f"{MAX_BANDS_PER_LEVEL}; use fewer axes"
        )
    return partial(SeparableTransform, rule, request)


def stream_stage(
    bank: MBandBank, direction: Direction, sample_type: str, tolerance: float
) -> StreamStage:
    """A stream is the mode "zero" without its ends."""
    bands, taps = bank.filters.shape
    stage = MBandRule.of(bank, "zero").stage(UNBOUNDED * bands, direction, sample_type)
    return StreamStage(stage, 0, taps // bands - 1)
