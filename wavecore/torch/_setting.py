"""All of a discrete transform but its tensors."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor

from .._caches import cached
from .._engine import Plan, inputs, plan_for, transform_of, variant_of
from .._engine.contract import Outline, Shape, Transform, Variant
from ..banks import Bank
from ..transforms import stationary
from ._tensors import torch_type
from ._texts import label_of, parsed, text_of, wavelet_of

_MODEL_LENGTH = 2  # of the signal on which a setting is tried, with no levels


class Setting(NamedTuple):
    """Axes count from the end, so that a batch may be put in front."""

    wavelet: str
    axes: tuple[int, ...]
    mode: str
    stationary: tuple[bool, bool] | None  # norm and align
    dtype: str

    # The rest vary from call to call.
    level: int | None = None
    dual: bool = False  # whether it uses the filters that reconstruct
    inner: int = -1  # the axis that is contiguous in memory
    workers: int | None = None

    @classmethod
    def of(cls, plan: Plan) -> "Setting":
        """That of a native plan. Of its type it keeps just whether that is complex."""
        bank, variant = plan.wavelet, variant_of(plan)
        if plan.integer or not isinstance(variant, stationary.Stationary | None):
            raise ValueError(f"plan must be that of decompose or stationary in floats, got {plan}")
        return cls(
            label_of(bank, bank.name),
            tuple(axis - len(plan.shape) for axis in plan.axes),
            plan.mode,
            None if variant is None else (variant.norm, variant.align),
            "complex128" if plan.dtype.kind == "c" else "float64",
        )

    @classmethod
    def parse(cls, text: str) -> "Setting":
        """The reverse of `text`."""
        return parsed(cls, text)

    @property
    def text(self) -> str:
        """What an operation takes."""
        return text_of(self)

    @property
    def bank(self) -> Bank:
        """The wavelet; or, for learned taps, one of the same form."""
        bank: Bank = wavelet_of(self.wavelet)
        return bank

    @property
    def variant(self) -> Variant | None:
        """As the engine takes it."""
        return self.stationary and stationary.variant(*self.stationary)

    @property
    def model(self) -> Any:
        """A `Transform` of this kind, which can tell of any shape, and has its rules."""
        return _model(self._replace(level=0, dual=False, inner=-1, workers=None))

    def plan(self, shape: Shape) -> Plan:
        """The native plan for a signal, which is contiguous along its last axis."""
        arguments = np.dtype(self.dtype), self.bank, self.level, self.axes, self.mode, self.variant
        return plan_for(shape, *arguments)

    def outline(self, shape: Shape) -> Outline:
        """The shapes of the bands of a signal, whose lengths may be symbols."""
        model: Transform = self.model
        return model.outline(shape, self.level)

    def forms(self, outline: Outline) -> Iterator[tuple[Shape, torch.dtype]]:
        """The shape and the type of each band, in the native order."""
        dtype = torch_type(self.dtype)
        yield outline.approx, dtype
        dtype = dtype.to_complex() if outline.paired else dtype
        yield from ((shape, dtype) for shapes in reversed(outline.details) for shape in shapes)

    def innermost(self, x: Tensor) -> int:
        """The `inner` axis that keeps the layout of `x`, such as channels_last."""
        if x.stride(-1) != 1:
            for axis in range(-x.ndim, -1):
                if axis not in self.axes and x.stride(axis) == 1 and x.shape[axis] > 1:
                    return axis
        return -1

    def in_memory_order(self) -> "Setting":
        """For arrays whose `inner` axis has been moved to the end."""
        if self.inner == -1:
            return self
        return self._replace(axes=tuple(a - (a > self.inner) for a in self.axes), inner=-1)


@cached()
def _model(setting: Setting) -> Transform:
    return transform_of(setting.plan(model_shape(setting.axes, -min(setting.axes))))


def model_shape(axes: Any, ndim: int) -> Shape:
    """That of a small signal with the `axes` that a user gave."""
    chosen = inputs.checked_axes(axes, ndim) if ndim else ()
    return tuple(_MODEL_LENGTH if axis in chosen else 1 for axis in range(ndim))
