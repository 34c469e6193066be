"""Taps that are tensors. A fixed bank of the same form, their template, gives all the sizes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from .._boundaries.expansive import EXPANSIVE
from .._caches import cached
from .._checks import Floats
from .._pickles import public
from ..banks import Bank, DualTreeBank, FilterBank, LiftingScheme
from ..banks.filter_bank import MAX_TAPS
from ..banks.given import WaveletLike, as_bank
from ._setting import Setting
from ._tensors import as_array, static
from ._texts import label_of, wavelet_of

_FILTERS = ("dec_lo", "dec_hi", "rec_lo", "rec_hi")
_TREES = ("real", "imag", "first")


class Taps:
    """Holds learned taps in the context of a pytree, where they are no reason for two to differ."""

    def __init__(self, tensors: list[Tensor]) -> None:
        self.tensors = tensors

    def __eq__(self, other: object) -> bool:
        return other is None or isinstance(other, Taps)

    def __hash__(self) -> int:
        return hash(None)


class FourFilters(nn.Module):
    """Makes a user's tensors the parameters or buffers of a layer."""

    def __init__(self, tensors: list[Tensor]) -> None:
        super().__init__()
        for name, taps in zip(_FILTERS, tensors, strict=True):
            if isinstance(taps, nn.Parameter):
                self.register_parameter(name, taps)
            else:
                self.register_buffer(name, taps)

    @property
    def filter_bank(self) -> list[Tensor]:
        """As they are now."""
        return [getattr(self, name) for name in _FILTERS]


@public("wavecore.torch")
class Learnable(nn.Module):
    """A wavelet whose taps are parameters. Pass it wherever a wavelet goes.

    A lifting scheme reconstructs perfectly whatever it learns. Filters do only as far as the loss
    asks them to.

    Parameters
    ----------
    wavelet : str, FilterBank, LiftingScheme or DualTreeBank
        The starting point.
    dtype : torch.dtype, optional
        That of the parameters, PyTorch's default unless given.
    device : torch.device, optional
        Where they are made.

    Attributes
    ----------
    dec_lo, dec_hi, rec_lo, rec_hi : Parameter
        For a `wavecore.FilterBank`.
    steps : ParameterList
        For a `wavecore.LiftingScheme`: the taps of each step.
    scale : Parameter
        Its two factors.
    real, imag, first : Learnable
        For a `wavecore.DualTreeBank`.

    Examples
    --------
    >>> import torch, wavecore.torch as wct
    >>> wavelet = wct.Learnable("cdf53")
    >>> wct.decompose(torch.arange(8.0) ** 2, wavelet, 1).details[1][0].sum().backward()
    >>> wavelet.steps[0].grad.shape
    torch.Size([2])
    """

    def __init__(
        self,
        wavelet: WaveletLike,
        *,
        dtype: torch.dtype | None = None,
        device: torch.device | str | None = None,
    ) -> None:
        super().__init__()
        bank = as_bank(wavelet)

        def parameter(taps: Floats | Sequence[float]) -> nn.Parameter:
            values = torch.tensor(np.array(taps), dtype=dtype or torch.get_default_dtype())
            return nn.Parameter(values.to(device or torch.get_default_device()))

        if isinstance(bank, FilterBank):
            for name, taps in zip(_FILTERS, bank.filter_bank, strict=True):
                self.register_parameter(name, parameter(taps))
        elif isinstance(bank, LiftingScheme):
            self.steps = nn.ParameterList(parameter(step.taps) for step in bank.steps)
            self.scale = parameter(bank.scale)
            mode = "periodization" if bank.mode == "periodization" else "stepwise"
            bank = LiftingScheme(bank.steps, bank.scale, mode=mode)
        elif isinstance(bank, DualTreeBank):
            for name in _TREES:
                self.add_module(name, Learnable(getattr(bank, name), dtype=dtype, device=device))
        else:
            raise TypeError(
                "wavelet must be a FilterBank, a LiftingScheme or a DualTreeBank to be learned, "
                f"got {bank!r}{bank._way_to_truncate}"
            )
        self._kind, self._label = bank._kind, label_of(bank, bank.name)

    def _tensors(self) -> list[Any]:
        if self._kind == "lifting":
            return [*self.steps, self.scale]
        if self._kind == "fir":
            return [getattr(self, name) for name in _FILTERS]
        return [taps for name in _TREES for taps in getattr(self, name)._tensors()]

    def bank(self) -> Bank:
        """Return the taps as they now are, as a fixed bank that runs on the C kernels.

        Examples
        --------
        >>> import wavecore.torch as wct
        >>> wct.Learnable("cdf53").bank()
        <LiftingScheme: 2 steps>
        """
        start = wavelet_of(self._label)
        taps = [as_array(each.double()) for each in self._tensors()]
        if self._kind == "lifting":
            steps = [s._replace(taps=own) for s, own in zip(start.steps, taps, strict=False)]
            return LiftingScheme(steps, taps[-1], mode=start.mode)
        # The constructors would line the filters up anew, and so change the transform.
        if self._kind == "dual_tree":
            return DualTreeBank._restore((taps[:4], taps[4:8], taps[8:]), None)
        return FilterBank._restore(tuple(taps), None)

    def extra_repr(self) -> str:
        """The starting point."""
        return repr(wavelet_of(self._label))


def form_and_taps(wavelet: Any) -> tuple[Any, list[Tensor]]:
    """What `template` takes, and the tensors; or else a fixed wavelet as it is, and none."""
    if isinstance(wavelet, Learnable):
        return wavelet._label, wavelet._tensors()
    if isinstance(wavelet, (str, Bank)):
        return wavelet, []
    given = getattr(wavelet, "filter_bank", wavelet) if isinstance(wavelet, nn.Module) else wavelet
    if not isinstance(given, (tuple, list, nn.ParameterList, Tensor)):
        return wavelet, []
    taps = list(given)
    if len(taps) != 4 or not all(isinstance(each, Tensor) for each in taps):
        raise TypeError(
            "wavelet must be a name, a bank, a Learnable, or the four tensors dec_lo, dec_hi, "
            "rec_lo and rec_hi; wrap fixed filters in wavecore.FilterBank"
        )
    if any(each.ndim != 1 or each.shape != taps[0].shape or each.is_complex() for each in taps):
        raise ValueError(
            "the four filters must be real vectors of one length, got shapes "
            f"{[tuple(each.shape) for each in taps]}; wavecore.FilterBank pads filters to that"
        )
    return static(taps[0].shape[0]), taps


@cached()
def template(form: str | int) -> Bank:
    """The bank of a label; or, for a number of taps, Haar's with zeros on both sides."""
    if isinstance(form, str):
        return as_bank(wavelet_of(form))
    if form % 2 or not 2 <= form <= MAX_TAPS:
        raise ValueError(
            f"the filters must have an even length from 2 to {MAX_TAPS}, got {form}; "
            "wavecore.FilterBank pads filters to that"
        )
    low = np.pad([0.5**0.5] * 2, form // 2 - 1)
    return FilterBank._from_low_pass(low, low)


def check_learnable(setting: Setting) -> None:
    """Refuse what is worked out from the values of the taps, and so cannot follow them."""
    is_lifting = isinstance(setting.bank, LiftingScheme)
    if setting.stationary:
        if is_lifting or setting.stationary[1]:
            raise ValueError(
                "stationary can learn filters but not lifting steps, and only with align=False"
            )
        return
    modes = ("stepwise", "periodization") if is_lifting else (*EXPANSIVE, "periodization")
    if setting.mode not in modes:
        raise ValueError(
            f"mode={setting.mode!r} cannot follow learned taps; choose from {', '.join(modes)}"
        )
