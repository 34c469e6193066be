"""Two-channel banks as sequences of predict and update steps."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._algebra.polyphase import equivalent_filters
from .._caches import lazy
from .._checks import Floats, integer_in_range, real_vector
from .._kernels import core
from .._pickles import public
from .base import Bank, Taps
from .filter_bank import FilterBank

MAX_STEPS = core.LIFTING_MAX_STEPS
MAX_STEP_TAPS = 128
MAX_REACH = 1000
_KINDS = ("update", "predict")  # by the channel that they change


@public("wavecore.banks")
class Step(NamedTuple):
    """``target[k] += sum(taps[j] * source[k + offset + j])``.

    A predict step's target is the odd samples and its source the even ones; an update step is the
    other way round.
    """

    kind: str
    taps: tuple[float, ...]
    offset: int

    @property
    def target(self) -> int:
        """0 if the step changes the even samples, 1 if the odd ones."""
        return _KINDS.index(self.kind)

    @property
    def reach(self) -> int:
        """How many samples away from its target the step reads."""
        first = 2 * self.offset + 1 - 2 * self.target
        return max(-first, first + 2 * (len(self.taps) - 1))

    @property
    def is_symmetric(self) -> bool:
        """Whether it weighs the samples on both sides of its target alike."""
        return self.taps == self.taps[::-1] and 2 * self.offset == 2 * self.target - len(self.taps)


def _checked_step(index: int, step: Any) -> Step:
    label = f"steps[{index}]"
    if (
        not isinstance(step, tuple | list)
        or len(step) not in (2, 3)
        or not (isinstance(step[0], str) and step[0] in _KINDS)
    ):
        raise ValueError(
            f"{label} must be (kind, taps) or (kind, taps, offset), with kind 'predict' or "
            f"'update', got {step!r}"
        )
    taps = real_vector(f"the taps of {label}", step[1], MAX_STEP_TAPS) + 0.0
    centred = -((taps.size - _KINDS.index(step[0])) // 2)
    offset = step[2] if len(step) == 3 else centred
    offset = integer_in_range(f"the offset of {label}", offset, -MAX_STEP_TAPS, MAX_STEP_TAPS)
    return Step(step[0], tuple(taps.tolist()), offset)


@public("wavecore")
class LiftingScheme(Bank):
    """A two-channel bank that lifts the even and odd samples into low and high bands.

    Whatever its steps, a scheme reconstructs perfectly, can run in place, and has an integer form.

    Parameters
    ----------
    steps : sequence of tuple
        Up to 256 steps, each ``(kind, taps)`` or ``(kind, taps, offset)`` with up to 128 taps. With
        ``even[k] = x[2k]`` and ``odd[k] = x[2k + 1]``, a ``"predict"`` step adds
        ``sum(taps[j] * even[k + offset + j])`` to ``odd[k]``, and an ``"update"`` step does the
        same from odd to even. The default offset centres the taps on the sample that they change.
    scale : (float, float), optional
        The factors that turn the lifted even and odd samples into the two bands. The integer form
        leaves them out.
    mode : str, optional
        The scheme's default boundary mode. Without it that is ``"folded"`` for a linear-phase
        scheme and ``"stepwise"`` for any other.
    name : str, optional
        A label. It plays no part in comparisons.

    Attributes
    ----------
    steps : tuple of named tuples
        Each has ``kind``, ``taps`` and ``offset``.
    scale : (float, float)
    mode : str or None

    Examples
    --------
    >>> import wavecore as wc
    >>> s_transform = wc.LiftingScheme([("predict", [-1]), ("update", [0.5])])
    >>> wc.decompose([4, 6, 10, 12], s_transform, level=1).data
    array([ 5., 11.,  2.,  2.])
    """

    steps: tuple[Step, ...]
    scale: tuple[float, float]
    mode: str | None
    _kind = "lifting"

    def __init__(
        self,
        steps: Iterable[Sequence[Any]],
        scale: ArrayLike = (1, 1),
        *,
        mode: str | None = None,
        name: str | None = None,
    ) -> None:
        if not isinstance(steps, Iterable):
            raise TypeError(f"steps must be a sequence of (kind, taps) pairs, got {steps!r}")
        given = list(steps)
        if len(given) > MAX_STEPS:
            raise ValueError(f"steps must number at most {MAX_STEPS}, got {len(given)}")
        factors = real_vector("scale", scale, 2)
        if factors.size != 2 or not (np.abs(factors) > 1e-100).all():
            raise ValueError(f"scale must be two non-zero factors, low then high, got {scale!r}")
        if not isinstance(mode, str | None):
            raise TypeError(f"mode must be a name such as 'folded', or None, got {mode!r}")
        mode = mode and mode.strip().lower()
        self._assign([_checked_step(*step) for step in enumerate(given)], factors.tolist(), mode)
        self._set_name(name)
        if self._reach > MAX_REACH:
            raise ValueError(
                f"steps must reach at most {MAX_REACH} samples to either side, all added up, "
                f"got {self._reach}"
            )

    @classmethod
    def _check(cls, *arguments: Any) -> None:
        cls(*arguments[:2], mode=arguments[2])

    @property
    def filter_bank(self) -> tuple[Floats, Floats, Floats, Floats]:
        """dec_lo, dec_hi, rec_lo and rec_hi of the `FilterBank` that does the same."""
        return self._filters.filter_bank

    @property
    def _taps(self) -> Taps:
        return self._filters._taps

    @property
    def _conditioning(self) -> float:
        return self._filters._conditioning

    @property
    def _reach(self) -> int:
        return sum(step.reach for step in self.steps)

    @lazy
    def _filters(self) -> FilterBank:
        steps = [(step.target, step.taps, step.offset) for step in self.steps]
        return FilterBank._restore(tuple(equivalent_filters(steps, self.scale)), self.name)

    def _assign(self, *arguments: Any) -> None:
        steps, scale, mode = arguments
        self._set(steps=tuple(Step(*step) for step in steps), scale=tuple(scale), mode=mode)

    def _arguments(self) -> tuple[Hashable, ...]:
        return tuple(map(tuple, self.steps)), self.scale, self.mode

    def _summary(self) -> str:
        return f"{len(self.steps)} step{'s' * (len(self.steps) != 1)}"

    def __sizeof__(self) -> int:
        return 4096 + 1024 * self._reach
