"""The result of a discrete transform: a tensor for each band. A compiler reads this file."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.utils import _pytree as pytree

from .. import _engine as native
from .._pickles import public
from ._learned import Taps
from ._routes import band_names, by_level, inverse_of
from ._setting import Setting
from ._tensors import as_array, copied
from ._texts import as_tuples

_KEEP: Any = object()


@torch.compiler.assume_constant_result
def _described(plan: native.Plan) -> tuple[str, tuple[int, ...], tuple[int, ...]]:
    transform = native.transform_of(native.checked_plan(plan))
    counts = map(transform.band_count, range(1, plan.level + 1))
    return Setting.of(plan).text, plan.shape, tuple(counts)


@torch.compiler.assume_constant_result
def _place_of_trees(text: str) -> int | None:
    """Where a leaf has the axis of a dual tree's trees: after the batch, which all leaves share."""
    setting = Setting.parse(text)
    return min(setting.axes) - 1 if setting.bank._trees else None


@torch.compiler.assume_constant_result
def _axes_of(text: str) -> tuple[int, ...]:
    return Setting.parse(text).axes


def lengths_of(text: str, shape: Sequence[int]) -> tuple[int, ...]:
    """What the bands cannot tell of a signal's shape. Batch axes are left at 1."""
    axes = _axes_of(text)
    return tuple([n if a - len(shape) in axes else 1 for a, n in enumerate(shape)])


def _as_level(level: int, bands: Any, count: int) -> list[Any]:
    """A list of its own. None stands for `count` bands of zeros."""
    if bands is None:
        return [None] * count
    if not isinstance(bands, (list, tuple)):
        raise TypeError(
            f"details[{level}] must be a list or tuple of bands, got {type(bands).__name__}; "
            "unbind() takes a stack of them apart"
        )
    if len(bands) != count:
        raise ValueError(f"details[{level}] must have {count} band(s), got {len(bands)}")
    return list(bands)


@public("wavecore.torch")
class Coefficients:
    """Wavelet coefficients as tensors. They are a pytree, with a leaf for each of the `bands`.

    `decompose` returns these. Construct them yourself only for bands that come from no signal.

    Parameters
    ----------
    plan : wavecore.Plan
        The transform that they belong to. The sizes of its batch axes do not matter.
    approx : Tensor
        The approximation.
    details : dict of int to sequence of Tensor
        The bands of each level, from 1 (finest), in the order of `wavecore.Coefficients.details`.

    Attributes
    ----------
    approx : Tensor
    details : dict of int to list of Tensor
        Both may be assigned to, as may a level or a band.

    Examples
    --------
    >>> import torch, wavecore as wc, wavecore.torch as wct
    >>> plan = wc.Plan(4, "float32", "haar", 1)
    >>> c = wct.Coefficients(plan, torch.ones(2), {1: [torch.zeros(2)]})
    >>> wct.reconstruct(c)
    tensor([0.7071, 0.7071, 0.7071, 0.7071])
    """

    approx: Tensor
    details: dict[int, list[Tensor]]

    _text: str  # of the setting
    _lengths: tuple[int, ...]
    _counts: tuple[int, ...]  # of the bands of each level, from the finest
    _learned: Taps | None

    def __init__(
        self, plan: native.Plan, approx: Tensor, details: Mapping[int, Sequence[Tensor]]
    ) -> None:
        self._text, shape, self._counts = _described(plan)
        self._lengths, self._learned = lengths_of(self._text, shape), None
        self.approx, self.details = approx, dict(details)  # type: ignore[arg-type]
        self.details = {j + 1: bands for j, bands in enumerate(self._levels())}

    @classmethod
    def _of(
        cls,
        text: str,
        lengths: tuple[int, ...],
        learned: Taps | None,
        approx: Tensor,
        details: list[list[Tensor]],
    ) -> "Coefficients":
        self = object.__new__(cls)
        self._text, self._lengths, self._learned, self.approx = text, lengths, learned, approx
        self.details = {j + 1: list(bands) for j, bands in enumerate(details)}
        self._counts = tuple([len(bands) for bands in details])
        return self

    def _levels(self) -> list[list[Tensor]]:
        """The details from the finest, as the user may have left them."""
        level = self.level
        if len(self.details) != level or any(j + 1 not in self.details for j in range(level)):
            raise ValueError(
                f"details must have levels 1 (finest) to {level}, got {list(self.details)}"
            )
        return [_as_level(j + 1, self.details[j + 1], n) for j, n in enumerate(self._counts)]

    def _copy_to(self, out: "Coefficients") -> "Coefficients":
        if not isinstance(out, Coefficients) or (out._text, out.level) != (self._text, self.level):
            raise ValueError("out must be the result of an earlier call with the same arguments")
        for target, band in zip(out.bands, self.bands, strict=True):
            copied(band, target)
        out._lengths, out._learned = self._lengths, self._learned
        return out

    @property
    def level(self) -> int:
        """The number of levels."""
        return len(self._counts)

    @property
    def bands(self) -> tuple[Tensor, ...]:
        """All of them: the approximation, then the details from coarse to fine."""
        return (self.approx, *[band for bands in self._levels()[::-1] for band in bands])

    @property
    def plan(self) -> native.Plan:
        """The native transform that these bands belong to."""
        if self._learned is not None:
            raise ValueError("learned taps have no plan; Learnable.bank() gives them as they are")
        setting, shape, _ = inverse_of(self._text, self._lengths, self._counts, self.bands)
        return setting.plan(shape)

    def replace(
        self,
        approx: Tensor | None = _KEEP,
        details: Mapping[int, Sequence[Tensor | None] | None] | None = None,
    ) -> "Coefficients":
        """Return coefficients with some other bands. No tensor is copied.

        Parameters
        ----------
        approx : Tensor or None, optional
            A new approximation. None stands for zeros, here and below.
        details : dict, optional
            New bands for some levels, by level.

        Examples
        --------
        >>> import torch, wavecore.torch as wct
        >>> c = wct.decompose(torch.tensor([3.0, 1.5]), "haar")
        >>> wct.reconstruct(c.replace(details={1: [2 * band for band in c.details[1]]}))
        tensor([3.7500, 0.7500])
        """
        approx = self.approx if approx is _KEEP else approx
        c = self._of(self._text, self._lengths, self._learned, approx, self._levels())  # type: ignore[arg-type]
        for level, bands in ({} if details is None else details).items():
            c.details[level] = bands  # type: ignore[assignment]
        c.details = {j + 1: bands for j, bands in enumerate(c._levels())}
        return c

    def like(self, bands: Sequence[Tensor | None]) -> "Coefficients":
        """Return the same transform with other bands. No tensor is copied.

        Parameters
        ----------
        bands : sequence of Tensor
            One for each of `bands`, in that order.

        Examples
        --------
        >>> import torch, wavecore.torch as wct
        >>> c = wct.decompose(torch.tensor([3.0, 1.5]), "haar")
        >>> wct.reconstruct(c.like([-band for band in c.bands]))
        tensor([-3.0000, -1.5000])
        """
        if not isinstance(bands, (list, tuple)) or len(bands) != 1 + sum(self._counts):
            raise ValueError(f"bands must be a list or tuple of {1 + sum(self._counts)} tensors")
        return self._of(self._text, self._lengths, self._learned, *by_level(bands, self._counts))

    def numpy(self) -> native.Coefficients:
        """Return a copy as `wavecore.Coefficients`, which can be plotted and saved.

        Examples
        --------
        >>> import torch, wavecore.torch as wct
        >>> wct.decompose(torch.ones(4), "haar").numpy().approx.round(3)
        array([2.], dtype=float32)
        """
        plan = self.plan
        transform = native.transform_of(plan)
        c = native.coefficients_of(plan, np.zeros(transform.size, plan.dtype))
        for place, band in zip(transform.bands(), self.bands, strict=True):
            if band is not None:
                wide = band.to(torch.promote_types(band.dtype, torch.float32))
                place.view(c.data)[...] = as_array(wide)
        return c

    def __repr__(self) -> str:
        setting = Setting.parse(self._text)
        wavelet = "learned taps" if self._learned else repr(setting.bank.name or setting.bank)
        lengths = " x ".join(str(self._lengths[axis]) for axis in setting.axes)
        return (
            f"<torch.Coefficients of {lengths}: {wavelet}, level {self.level}, {setting.mode}, "
            f"axes {setting.axes}{', stationary' * bool(setting.stationary)}>"
        )


def _flatten(c: Coefficients) -> tuple[list[Tensor], Any]:
    leaves, place = list(c.bands), _place_of_trees(c._text)
    if place is not None and c.level and isinstance(c.approx, Tensor) and c.approx.ndim >= -place:
        leaves[0] = c.approx.movedim(0, place)
    return leaves, (c._text, c._lengths, c._counts, c._learned)


def _flatten_with_keys(c: Coefficients) -> tuple[list[tuple[Any, Tensor]], Any]:
    leaves, context = _flatten(c)
    return list(zip(map(pytree.GetAttrKey, band_names(c._counts)), leaves, strict=True)), context


def _unflatten(leaves: Any, context: Any) -> Coefficients:
    text, lengths, counts, learned = context
    (approx, details), place = by_level(list(leaves), counts), _place_of_trees(text)
    if place is not None and details and isinstance(approx, Tensor) and approx.ndim >= -place:
        approx = approx.movedim(place, 0)
    return Coefficients._of(text, lengths, learned, approx, details)


pytree.register_pytree_node(
    Coefficients,
    _flatten,
    _unflatten,
    serialized_type_name="wavecore.torch.Coefficients",
    to_dumpable_context=list,
    from_dumpable_context=as_tuples,
    flatten_with_keys_fn=_flatten_with_keys,
)
