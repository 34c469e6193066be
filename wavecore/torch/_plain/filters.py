"""One decimated level along one axis: by filters, as csrc/fir/ has it, or by lifting steps."""

from collections.abc import Sequence

import torch
from torch import Tensor
from torch.nn import functional

from ..._boundaries.rule import FirRule
from ...transforms.lifting.rule import LiftingRule
from .edges import corners, folded, padded


def correlated(x: Tensor, weights: Tensor, step: int = 1, spacing: int = 1) -> Tensor:
    """From [before, input, axis, after] to the same by output, through [output, input, tap]."""
    if x.shape[-1] == 1:
        return functional.conv1d(x[..., 0], weights, stride=step, dilation=spacing)[..., None]
    return functional.conv2d(x, weights[..., None], stride=(step, 1), dilation=(spacing, 1))


def _spread(bands: Tensor, weights: Tensor) -> Tensor:
    """The transpose of a correlation with a step of two: each phase is a correlation of its own."""
    count = weights.shape[1] // 2
    phases = weights.reshape(2, count, 2).flip(1).permute(2, 0, 1)
    y = correlated(functional.pad(bands, (0, 0, count - 1, count - 1)), phases)
    return y.transpose(1, 2).flatten(1, 2)


def _with_ends(x: Tensor, first: float, last: float) -> Tensor:
    """`x` with its end rows scaled. A single row takes the factor that is not 1."""
    scales = x.new_ones(x.shape[1], 1)
    for index, scale in ((0, first), (-1, last)):
        if scale != 1:
            scales[index] = scale
    return x * scales


class Filters:
    """`filters` has the four that the rule would use."""

    def __init__(self, rule: FirRule, filters: Tensor) -> None:
        self.rule, self._filters, self._margin = rule, filters, rule.tap_count

    def split(self, x: Tensor, lengths: Sequence[int]) -> tuple[Tensor, Tensor]:
        """The low and the high band."""
        rule, counts = self.rule, self.rule.lengths_of(lengths[-1])
        window = padded(x, rule.extensions[0], self._margin).narrow(
            1, self._margin + rule.offset, 2 * (counts[0] - 1) + rule.tap_count
        )
        both = correlated(window[:, None], self._filters[:2, None].flip(-1), step=2).unbind(1)
        low, high = (band.narrow(1, 0, count) for band, count in zip(both, counts, strict=True))
        if rule.corners is not None:
            ends = corners(rule, lengths, dual=False)
            low, high = (
                torch.cat([start.rows(x), band[:, start.height : n - end.height], end.rows(x)], 1)
                for band, n, (start, end) in zip((low, high), counts, ends, strict=True)
            )
        return low, high

    def merge(self, low: Tensor, high: Tensor, lengths: Sequence[int]) -> Tensor:
        """The transpose of a split with the filters that reconstruct."""
        rule, length, bands = self.rule, lengths[-1], [low, high]
        if rule.unfolds:
            return self._unfolded(low, high, length)
        if rule.corners is None:
            return self._transposed(bands, length)
        terms = []
        for channel, (start, end) in enumerate(corners(rule, lengths, dual=True)):
            inside = bands[channel].shape[1] - start.height - end.height
            head, middle, tail = bands[channel].split([start.height, inside, end.height], 1)
            bands[channel] = functional.pad(middle, (0, 0, start.height, end.height))
            terms += [(start, head), (end, tail)]
        x = self._transposed(bands, length)
        for patch, rows in terms:
            x = patch.added_to(x, rows)
        return x

    def _transposed(self, bands: list[Tensor], length: int) -> Tensor:
        low, high = bands
        high = functional.pad(high, (0, 0, 0, low.shape[1] - high.shape[1]))
        y = _spread(torch.stack([low, high], 1), self._filters[2:])
        before = self._margin + self.rule.offset
        after = length + 2 * self._margin - before - y.shape[1]
        return folded(
            functional.pad(y, (0, 0, before, after)), self.rule.extensions[1], self._margin
        )

    def _unfolded(self, low: Tensor, high: Tensor, length: int) -> Tensor:
        """A mirror halves the coefficient on it, and doubles the sample on it."""
        last = (0.5, 1.0) if length % 2 == 1 else (1.0, 0.5)
        if self.rule.extensions[1] != "reflect":
            return self._transposed([_with_ends(low, 1, last[0]), high], length)
        bands = [_with_ends(low, 0.5, last[0]), _with_ends(high, 1, last[1])]
        return _with_ends(self._transposed(bands, length), 2, 2)


class Steps:
    """`taps` has those of each step, and then the scales. Any values reconstruct perfectly."""

    def __init__(self, rule: LiftingRule, taps: list[Tensor]) -> None:
        self.rule, self._scale = rule, taps[-1]
        self._steps = list(zip(rule.scheme.steps, taps[:-1], strict=True))

    def _lift(self, channels: list[Tensor], sign: int) -> None:
        total = channels[0].shape[1] + channels[1].shape[1]
        for step, taps in self._steps[::sign]:
            source, count = 1 - step.target, channels[step.target].shape[1]
            rows = torch.arange(count + len(step.taps) - 1, device=taps.device) + step.offset
            at = (2 * rows + source) % (total if self.rule.wraps else 2 * total - 2)
            at = at if self.rule.wraps else torch.minimum(at, 2 * total - 2 - at)
            window = channels[source].index_select(1, at // 2)
            change = correlated(window[:, None], taps[None, None])[:, 0]
            channels[step.target] = channels[step.target].add(change, alpha=sign)

    def split(self, x: Tensor, lengths: Sequence[int]) -> tuple[Tensor, Tensor]:
        """To wrap, an odd length first repeats its last sample."""
        odd = torch.cat([x, x[:, -1:]], 1)[:, 1::2] if self.rule.wraps else x[:, 1::2]
        channels = [x[:, ::2], odd]
        self._lift(channels, 1)
        return channels[0] * self._scale[0], channels[1] * self._scale[1]

    def merge(self, low: Tensor, high: Tensor, lengths: Sequence[int]) -> Tensor:
        """The steps, undone."""
        channels = [low / self._scale[0], high / self._scale[1]]
        self._lift(channels, -1)
        odd = functional.pad(channels[1], (0, 0, 0, low.shape[1] - high.shape[1]))
        return torch.stack([channels[0], odd], 2).flatten(1, 2).narrow(1, 0, lengths[-1])
