"""All of a plan that does not depend on the lengths of the axes."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from .._checks import as_flag, integer_in_range
from .._kernels import core
from ..banks import Bank
from ..banks.given import WaveletLike, as_bank
from . import advice, inputs, kinds
from .contract import Request, Transform, Variant


def _request(
    mode: str | None,
    given: np.dtype[Any],
    ndim: int,
    level: int | None,
    axes: int | Iterable[int] | None,
    integer: bool,
    dtype: DTypeLike | None,
    variant: Variant | None,
) -> Request:
    if mode is not None and not isinstance(mode, str):
        raise TypeError(f"mode must be a name such as 'symmetric', or None, got {mode!r}")
    dtype = inputs.computing_dtype(given, dtype, as_flag("integer", integer))
    if ndim == 0:
        inputs.checked_shape("the shape of x", ())
    return Request(
        dtype,
        inputs.checked_axes(axes, ndim),
        None if level is None else integer_in_range("level", level, 0, core.MAX_LEVELS),
        None if mode is None else mode.strip().lower(),
        bool(integer),
        variant,
    )


_request_for = core.Memo(_request, (Variant,))


class Planner:
    """Checks a user's arguments once, and then makes the transform for any shape in microseconds.

    The signal has `ndim` axes and holds `given`; the other arguments are those of `decompose`.
    """

    def __init__(
        self,
        wavelet: WaveletLike,
        given: np.dtype[Any],
        ndim: int,
        level: int | None,
        axes: int | Iterable[int] | None,
        mode: str | None,
        integer: bool,
        dtype: DTypeLike | None,
        variant: Variant | None,
    ) -> None:
        self.request = _request_for(mode, given, ndim, level, axes, integer, dtype, variant)
        self.bank = as_bank(wavelet)
        self.plans = core.Table()  # by shape, for its users to keep a few in
        self._build = kinds.builder(self.bank, self.request)
        self._guesses_axes = axes is None and ndim > 1
        self._safe_level = 0  # up to which rounding is known to do no harm

    def transform(self, shape: tuple[int, ...]) -> Transform:
        """The transform of that shape, which has no empty axis."""
        try:
            return self._build(shape)
        except ValueError as error:
            if self._guesses_axes and (fix := advice.on_refusal(self.bank, self.request, shape)):
                raise ValueError(f"{error}; {fix}") from None
            raise

    def warnings(self, transform: Transform) -> list[str]:
        """What to say of one of its transforms."""
        messages = []
        if self._guesses_axes and (message := advice.on_default_axes(self.request, transform)):
            messages.append(message)
        if transform.level > self._safe_level:
            if advice.is_surely_safe(self.request, transform):
                self._safe_level = transform.level
            elif message := advice.on_rounding(self.bank, self.request, transform):
                messages.append(message)
        return messages


planner_for = core.Memo(Planner, (Bank, Variant))
