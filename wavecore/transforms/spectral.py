"""The transform of a `SpectralBank`: exact circular filtering, by FFT.

Along each axis the even and the odd samples are transformed, each frequency is turned by the 2 x 2
polyphase matrix, and the two bands are transformed back. That happens a strip at a time, in cache.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import scipy.fft

from .._caches import TABLE_BUDGET, cached, lazy
from .._checks import Array
from .._engine import inputs, runtime
from .._engine.contract import (
    Band,
    Builder,
    Direction,
    Request,
    Runner,
    Transform,
    choose_mode,
    refuse_integer,
    resized,
)
from .._engine.rule import CircularRule
from .._engine.separable import SeparableTransform
from .._kernels import core
from ..banks import SpectralBank
from ..banks.spectral import turns_of
from .mirrors import mirrors_of
from .strips import cut, strips

_STRIP_BYTES = 1 << 19
_STRIPS_PER_WORKER = 3  # to repay the start of a thread
_MIN_STRIP_LINES = 16  # for SciPy to vectorise across


def _polyphase(bank: SpectralBank, count: int, dtype: np.dtype[Any]) -> Array:
    """Entry [band, phase] at each frequency of a real FFT of `count` samples."""
    turns = turns_of(count)
    passed, aliased = bank.response(np.pi * turns), bank.response(np.pi * (1 - turns)).conj()
    even, odd = (passed + aliased) / 2, np.exp(1j * np.pi * turns) * (passed - aliased) / 2
    return np.array([[even.conj(), odd.conj()], [-odd, even]], np.result_type(dtype, np.complex64))


@cached(TABLE_BUDGET)
def _matrices(
    bank: SpectralBank, counts: tuple[int, ...], dtype: np.dtype[Any]
) -> tuple[Array, ...]:
    """All that one transform needs, which so stay or go together."""
    return tuple(_polyphase(bank, count, dtype) for count in counts)


def _turn(matrix: Array, axis: int, sources: Sequence[Array], targets: Sequence[Array]) -> None:
    """Filter two sources into two targets. The second of either may be a sample short."""
    count = sources[0].shape[axis]
    first, second = (scipy.fft.rfft(source, count, axis) for source in sources)
    for weights, target in zip(matrix, targets, strict=True):
        with np.errstate(invalid="ignore", over="ignore"):  # as quiet as the kernels are
            spectrum = first * weights[0]
            spectrum += second * weights[1]
        result = scipy.fft.irfft(spectrum, count, axis, overwrite_x=True)
        target[...] = cut(result, axis, target.shape[axis])


class _FoldedRule(CircularRule):
    mode = "folded"

    def __init__(self, bank: SpectralBank) -> None:
        super().__init__(bank, folds=True)


class SpectralTransform(SeparableTransform):
    """Mallat's algorithm with infinite filters, on a periodic signal. C has only its layout."""

    _rule_type: type[CircularRule] = CircularRule

    def __init__(self, bank: SpectralBank, request: Request, shape: tuple[int, ...]) -> None:
        super().__init__(self._rule_type.of(bank), request, shape)
        del self.attempt
        self._bank, self._real = bank, np.dtype(inputs.sample_type_of(request.dtype))
        lengths = {n for each in self.lengths.values() for n in each[:-1]}
        self._counts = tuple(sorted(set(map(self._band_period, lengths))))

    def _band_period(self, length: int) -> int:
        return (length + 1) // 2

    @lazy
    def _bands(self) -> dict[int, list[Band]]:
        return {level: list(self.details(level)) for level in range(1, self.level + 1)}

    def runner(self, direction: Direction, dtype: np.dtype[Any]) -> Runner:
        """The recursion over levels and axes, for one direction."""
        return partial(self._run, direction)

    in_c, merge_apart = Transform.in_c, Transform.merge_apart

    def _run(self, direction: Direction, source: Array, target: Array, workers: int) -> bool:
        signal, data = (target, source) if direction.merges else (source, target)
        if not inputs.is_native(data, self._dtype) or not inputs.has_parts_of(signal, self._dtype):
            return False
        approx = {0: signal, self.level: self.approx.view(data)}
        levels = range(1, self.level + 1)
        for level in reversed(levels) if direction.merges else levels:
            details = [band.view(data) for band in self._bands[level]]
            for j in (level - 1, level):
                if j not in approx:
                    lengths = [each[j] for each in self.lengths.values()]
                    shape = resized(self.shape, self._request.axes, lengths)
                    approx[j] = core.empty(shape, self._dtype)
            arrays = list(map(inputs.as_parts, (approx[level - 1], approx[level], *details)))
            self._level(direction, self._request.axes, arrays[0], arrays[1:], workers)
            del approx[level if direction.merges else level - 1]
        return True

    def _level(
        self,
        direction: Direction,
        axes: Sequence[int],
        signal: Array,
        bands: list[Array],
        workers: int,
    ) -> None:
        axis, half = axes[0], len(bands) // 2
        counts = self.rule.band_lengths(signal.shape[axis])
        shapes = (resized(signal.shape, [axis], [count]) for count in counts)
        channels = bands if half == 1 else [core.empty(shape, self._real) for shape in shapes]
        if not direction.merges:
            self._axis(direction, axis, signal, channels, workers)
        for channel, inner in zip(channels, (bands[:half], bands[half:]), strict=True):
            if half > 1:
                self._level(direction, axes[1:], channel, inner, workers)
        if direction.merges:
            self._axis(direction, axis, signal, channels, workers)

    def _axis(
        self, direction: Direction, axis: int, signal: Array, channels: list[Array], workers: int
    ) -> None:
        length = signal.shape[axis]
        if not signal.size:  # the details of a single sample
            return
        if length < self.rule.shortest:
            inputs.copy_into(
                *((signal, channels[0]) if direction.merges else (channels[0], signal))
            )
            return
        matrix = _matrices(self._bank, self._counts, self._real)[
            self._counts.index(self._band_period(length))
        ]
        matrix = matrix.swapaxes(0, 1).conj() if direction.merges else matrix
        matrix = matrix.reshape(matrix.shape + (1,) * (signal.ndim - 1 - axis))
        run = partial(self._strip, direction, matrix, axis)

        def convert_and_run(strip: Array, *bands: Array) -> None:
            if not direction.merges:
                run(inputs.as_native(strip, self._real), *bands)
                return
            run(buffer := core.empty(strip.shape, self._real), *bands)
            inputs.copy_into(strip, buffer)

        lines = max(_STRIP_BYTES // (length * self._real.itemsize), _MIN_STRIP_LINES)
        parts = [list(strips(array, axis, lines)) for array in (signal, *channels)]
        tasks = list(zip(*parts, strict=True))
        work = run if signal.dtype == self._real else convert_and_run
        runtime.share_out(work, tasks, min(workers, len(tasks) // _STRIPS_PER_WORKER))

    def _strip(
        self, direction: Direction, matrix: Array, axis: int, strip: Array, *bands: Array
    ) -> None:
        # The forward transform repeats the last sample of an odd length; the inverse drops it.
        repeats = strip.shape[axis] % 2 == 1 and not direction.is_dual
        even, odd = (cut(strip, axis, phase, None, 2) for phase in (0, 1))
        last = cut(even, axis, -1, None)
        padded = np.concatenate([odd, last], axis) if repeats else odd
        if not direction.merges:
            _turn(matrix, axis, (even, padded), bands)
            return
        _turn(matrix, axis, bands, (even, padded))
        if repeats:
            odd[...] = cut(padded, axis, -1)
            last += cut(padded, axis, -1, None)


class _Folded(SpectralTransform):
    """The forward transform mirrors the signal, and the inverse mirrors the bands."""

    _rule_type = _FoldedRule

    def _band_period(self, length: int) -> int:
        return max(mirrors_of(length, self._bank._centre or 0)[1].period, 1)

    def _strip(
        self, direction: Direction, matrix: Array, axis: int, strip: Array, *bands: Array
    ) -> None:
        mirrors = mirrors_of(strip.shape[axis], self._bank._centre or 0)
        arrays, is_signal = (strip, *bands), (True, False, False)
        periods = [
            mirror.zeros(x, axis)
            if own == direction.merges
            else mirror.extended(x, axis, own != direction.is_dual)
            for mirror, x, own in zip(mirrors, arrays, is_signal, strict=True)
        ]
        super()._strip(direction, matrix, axis, *periods)
        for mirror, x, own, period in zip(mirrors, arrays, is_signal, periods, strict=True):
            if own == direction.merges:
                x[...] = mirror.reduced(period, axis, own != direction.is_dual)


def builder(bank: SpectralBank, request: Request) -> Builder:
    """What makes its transforms."""
    refuse_integer(bank, request)
    mode = choose_mode(
        bank,
        request.mode,
        [CircularRule.mode, _FoldedRule.mode],
        "; its truncated(tolerance) has the others",
        lambda mode: mode == CircularRule.mode or bank._centre is not None,
    )
    return partial(_Folded if mode == _FoldedRule.mode else SpectralTransform, bank, request)
