"""The transform of a `QuincunxBank`, whose levels are stencils for the C kernel."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from ..._algebra.headroom import Growth, StepSizes, exact_shift, growth
from ..._caches import cached, lazy
from ..._checks import Array, Floats
from ..._engine import inputs
from ..._engine.contract import Builder, Direction, Request, Runner, choose_mode
from ..._engine.integer import IntegerTransform
from ..._kernels import core
from ...banks import QuincunxBank
from ...banks.quincunx import QuincunxStep, lifted_filters, odd_sites, widened
from .levels import QuincunxTransform, check_axes

MAX_SHIFT = 20
_ROUNDING = 4 * np.finfo(float).eps
_MAX_STEP_GAIN = 3  # larger steps would cancel, and lose digits
_TAP = np.dtype([("row", np.intc), ("column", np.intc), ("weight", np.float64)], align=True)


def _packed(weights: Floats) -> bytes:
    """A centred square of weights on a site's neighbours."""
    offsets = np.argwhere(weights) - len(weights) // 2
    taps = np.empty(len(offsets), _TAP)
    taps["row"], taps["column"] = offsets.T
    taps["weight"] = weights[weights != 0]
    return taps.tobytes()


def _filter_weights(bank: QuincunxBank, direction: Direction) -> list[Floats]:
    """The weights for the even and for the odd sites."""
    filters = bank._planar_filters(synthesis=direction.is_dual)
    size = max(map(len, filters))
    low, high = (widened(taps, size) for taps in filters)
    if direction.is_dual == direction.merges:
        low, high = np.flip(low), np.flip(high)
    if not direction.merges:
        return [low, high]
    # To merge, each neighbour brings the filter of its own channel.
    return [np.where(odd_sites(size), high, low), np.where(odd_sites(size), low, high)]


def _lifting_form(bank: QuincunxBank) -> tuple[Sequence[QuincunxStep], tuple[float, float]] | None:
    """Its steps and their scales, if it has some or one of its filters is a single step."""
    if bank.steps is not None:
        return bank.steps, (bank._scale, 1 / bank._scale)
    filters = bank.dec_lo, bank.dec_hi
    first = int(len(bank.dec_hi) < len(bank.dec_lo))
    taps = {c: np.where(odd_sites(len(f)), f, 0) for c, f in enumerate(filters)}
    centres = [f[len(f) // 2, len(f) // 2] for f in filters]
    if not centres[first]:
        return None
    taps[first] = taps[first] / centres[first]
    size = max(len(taps[0]), len(taps[1]))
    centres[not first] -= np.vdot(widened(taps[0], size), np.flip(widened(taps[1], size)))
    if not centres[not first]:
        return None
    steps = [
        QuincunxStep(("update", "predict")[c], taps[c] / (1 if c == first else centres[c]))
        for c in (first, 1 - first)
    ]
    lifted = lifted_filters(steps)
    # The steps' inverse is the bank's only if the scales' product is one.
    errors = [centres[0] * centres[1] - 1] + [
        np.abs(
            widened(own, max(len(own), len(its))) - centre * widened(its, max(len(own), len(its)))
        ).max()
        for own, its, centre in zip(filters, lifted, centres, strict=True)
    ]
    is_gentle = all(np.abs(step.taps).sum() <= _MAX_STEP_GAIN for step in steps)
    return (
        (steps, (centres[0], centres[1]))
        if is_gentle and np.abs(errors).max() <= _ROUNDING
        else None
    )


@cached()
def _kernel_stencils(
    bank: QuincunxBank, mode: str, direction: Direction, dtype: np.dtype[Any]
) -> core.QuincunxStencils:
    """The steps run the transform and its inverse, if there are any; the filters run the rest."""
    is_adjoint = direction in (Direction.ADJOINT, Direction.INVERSE_ADJOINT)
    form = None if is_adjoint else _lifting_form(bank)
    if form is None:
        weights = enumerate(_filter_weights(bank, direction))
        stencils = [(target, -1, _packed(taps)) for target, taps in weights]
    else:
        stencils = [
            (step.target, exact_shift(step.taps, MAX_SHIFT), _packed(np.flip(step.taps)))
            for step in form[0]
        ]
    return core.QuincunxStencils(
        stencils,
        (1, 1) if form is None else form[1],
        dtype,
        merges=direction.merges,
        wraps=mode == "periodization",
        repeats=not direction.is_dual,
        lifts=form is not None,
        transposes=is_adjoint and mode == "folded",
    )


@cached()
def integer_growth(bank: QuincunxBank, merges: bool) -> Growth:
    """How far one level of the integer form can enlarge an image."""
    steps = bank.steps or ()
    run = [step._replace(taps=-step.taps) for step in reversed(steps)] if merges else list(steps)
    return growth(
        StepSizes(
            step.target,
            exact_shift(step.taps, MAX_SHIFT),
            step.taps.reshape(1, -1),
            lifted_filters(run[:count])[step.target].reshape(1, -1),
        )
        for count, step in enumerate(run, start=1)
    )


class _Stencils(QuincunxTransform):
    _bank: QuincunxBank

    @lazy
    def _natives(self) -> dict[tuple[Direction, np.dtype[Any]], core.QuincunxMultilevel]:
        return {}

    def _native(self, direction: Direction, dtype: np.dtype[Any]) -> core.QuincunxMultilevel:
        if (direction, dtype) not in self._natives:
            stencils = _kernel_stencils(self._bank, self.mode, direction, dtype)
            starts = [self._bands[level].start for level in range(self.level + 1)]
            self._natives[direction, dtype] = core.QuincunxMultilevel(
                stencils, dtype, self.shape, self._request.axes, starts, self.size
            )
        return self._natives[direction, dtype]

    @property
    def _is_transposed(self) -> bool:
        return self._request.axes[0] > self._request.axes[1]

    def runner(self, direction: Direction, dtype: np.dtype[Any]) -> Runner:
        """One call of C, which takes the rows as the earlier axis."""
        if self._is_transposed:
            return partial(self._run_transposed, direction, dtype)
        return self._native(direction, dtype).fill

    def in_c(self, direction: Direction) -> Any:
        """Unless Python has to transpose the bands."""
        return None if self._is_transposed else self._native(direction, self._dtype)

    def merge_apart(self, direction: Direction, bands: list[Array], workers: int) -> Array:
        """The driver reads each where it lies."""
        if self._is_transposed or not self.level:
            return super().merge_apart(direction, bands, workers)
        return self._native(direction, self._dtype).merge_apart(self._readable(bands), workers)

    @lazy
    def _transposed(self) -> "_Stencils":
        first, second = self._request.axes
        shape = list(self.shape)
        shape[first], shape[second] = shape[second], shape[first]
        request = self._request._replace(axes=(second, first), level=self.level)
        return _Stencils(self._bank, self.mode, 1, request, tuple(shape))

    def _run_transposed(
        self, direction: Direction, dtype: np.dtype[Any], source: Array, target: Array, workers: int
    ) -> bool:
        axes, other = self._request.axes, self._transposed
        buffer = core.empty((self.size,), dtype)
        if not direction.merges:
            other.run(direction, dtype, source.swapaxes(*axes), buffer, workers)
        for level, band in self._bands.items():
            own = band.view(source if direction.merges else target).swapaxes(*axes)
            its = other._bands[level].view(buffer)
            inputs.copy_into(*((its, own) if direction.merges else (own, its)))
        if direction.merges:
            other.run(direction, dtype, buffer, target.swapaxes(*axes), workers)
        return True


class _IntegerQuincunx(IntegerTransform, _Stencils):
    def growths(self, merges: bool) -> list[list[Growth]]:
        return [[integer_growth(self._bank, merges)]] * self.level


def _folds(bank: QuincunxBank) -> bool:
    """Whether the bank has the symmetry of a square, as both geometries need for a mirror."""
    stencils = (
        (bank.dec_lo, bank.rec_lo) if bank.steps is None else [step.taps for step in bank.steps]
    )
    return all(
        np.abs(taps - image).max() <= 1e-14 * np.abs(taps).max()
        for taps in stencils
        for image in (taps.T, taps[::-1])
    )


def builder(bank: QuincunxBank, request: Request) -> Builder:
    """What makes its transforms."""
    mode = choose_mode(bank, request.mode, ["folded"] * _folds(bank) + ["periodization"])
    check_axes(bank, request)
    reach = max(len(bank.dec_lo), len(bank.rec_lo), 2) - 1
    if not request.integer:
        return partial(_Stencils, bank, mode, reach, request)
    if bank.steps is None or any(exact_shift(step.taps, MAX_SHIFT) < 0 for step in bank.steps):
        raise ValueError(
            f"integer=True needs lifting steps whose taps are multiples of 2**-{MAX_SHIFT}, such "
            f"as those of 'neville4', got {bank!r}"
        )
    return partial(_IntegerQuincunx, bank, mode, reach, request)
