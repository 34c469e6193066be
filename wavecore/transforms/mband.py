"""The transform of an `MBandBank`.

A boundary mode is a table of the samples outside the signal. The C stage reads it to split and adds
back through it to merge, so a merge is always the transpose of a split.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._algebra.unitary import fast_form
from .._boundaries import extension
from .._caches import cached
from .._checks import Array
from .._engine import runtime
from .._engine.contract import (
    UNBOUNDED,
    Direction,
    Request,
    StreamStage,
    Transform,
    choose_mode,
    power,
    refuse_integer,
)
from .._engine.location import Filter
from .._engine.separable import AxisRule, SeparableTransform
from .._kernels import core
from ..banks import MBandBank

MAX_BANDS_PER_LEVEL = 1 << 18
_MODES = ["periodization", *extension.EXPANSIVE]


@dataclass(frozen=True)
class MBandRule(AxisRule):
    """An M-band bank in one boundary mode."""

    bank: MBandBank
    mode: str

    @property
    def offset(self) -> int:
        """The first sample under the filters of coefficient 0."""
        bands, taps = self.bank.filters.shape
        return 0 if self.mode == "periodization" else bands - taps

    @property
    def channels(self) -> int:
        """M."""
        return self.bank._channels

    def filter(self, channel: int) -> Filter:
        """One of the bank's filters."""
        return Filter(self.bank.filters[channel], self.offset)

    def magnification_bound(self, level: int) -> float:
        """A slope carries on for as far as the filters reach."""
        is_sloping = self.mode in extension.SLOPING
        return self.bank.filters.shape[1] * power(self.channels, level) if is_sloping else 1

    def band_lengths(self, length: int) -> tuple[int, ...]:
        """Every block that the filters reach."""
        bands = self.bank._channels
        return (-((self.offset - length) // bands),) * bands

    def useful_levels(self, length: int) -> int:
        """The last level whose approximation is about as long as the filters."""
        bands, taps = self.bank.filters.shape
        return sum(length * (bands - 1) >= (taps - 1) * bands**j for j in range(1, core.MAX_LEVELS))

    def outside(self, at: Array, length: int, dual: bool) -> extension.Terms:
        """How the signal continues or, if `dual`, what the transpose of the inverse sees there."""
        if self.mode != "periodization":
            return extension.EXPANSIVE["zero" if dual else self.mode](at, length)
        bands = self.bank._channels
        if dual:  # the inverse drops the samples that fill the last block
            return extension.zero(at % (length + -length % bands), length)
        return extension.periodization(at, length, bands)

    def stage(self, lengths: Sequence[int], direction: Direction, sample_type: str) -> core.Stage:
        """The stage for the last of `lengths`, shared by all that have the same model."""
        bands = self.bank._channels
        enough = core.MBAND_STRETCH_SPANS * (len(self.bank.vectors) + 2) * bands
        model = min(lengths[-1], enough + lengths[-1] % bands)
        return _stage(self, model, direction, sample_type, runtime.isa)


@cached()
def _stage(
    rule: MBandRule, length: int, direction: Direction, sample_type: str, isa: str
) -> core.Stage:
    bank, count = rule.bank, rule.band_lengths(length)[0]
    end = rule.offset + (count + len(bank.vectors)) * bank._channels
    at = np.r_[rule.offset : 0, length:end]
    terms = [np.broadcast_arrays(at, *term) for term in rule.outside(at, length, direction.is_dual)]
    return core.mband_stage(
        bank.vectors,
        bank.unitary,
        fast_form(bank.unitary),
        (length, count, rule.offset),
        np.column_stack([indices for _, indices, _ in terms]).astype(np.intp),
        np.column_stack([weights for _, _, weights in terms]).astype(np.float64),
        direction.merges,
        sample_type,
        isa,
    )


def transform(bank: MBandBank, request: Request) -> Transform:
    """The transform that a plan asks for."""
    refuse_integer(bank, request)
    rule = MBandRule(bank, choose_mode(bank, request.mode, _MODES))
    if (count := bank._channels ** len(request.axes)) > MAX_BANDS_PER_LEVEL:
        raise ValueError(
            f"axes={request.axes} gives {bank!r} {count} bands per level, past the limit of "
            f"{MAX_BANDS_PER_LEVEL}; use fewer axes"
        )
    return SeparableTransform(rule, request)


def stream_stage(
    bank: MBandBank, direction: Direction, sample_type: str, tolerance: float
) -> StreamStage:
    """A stream is the mode "zero" without its ends."""
    bands, taps = bank.filters.shape
    stage = MBandRule(bank, "zero").stage([UNBOUNDED * bands], direction, sample_type)
    return StreamStage(stage, 0, taps // bands - 1)
