"""The undecimated transform: level j spreads the taps 2^(j-1) samples apart."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, partial

from numpy.typing import ArrayLike, DTypeLike

from ..._checks import as_flag
from ..._engine import Coefficients, transformed
from ..._engine.contract import Builder, Request, Variant, choose_mode
from ..._engine.separable import SeparableTransform
from ...banks import Bank, FilterBank
from ...banks.given import WaveletLike
from .margins import Causal, Mirrored
from .rules import AlignedRule, CausalRule, StationaryRule


def finite_filters(bank: Bank) -> FilterBank:
    """The two-channel bank of finite filters that `bank` must amount to."""
    filters: FilterBank | None = bank._filters
    if filters is None:
        raise TypeError(
            f"wavelet must be a FilterBank or a LiftingScheme for this transform, got {bank!r}"
            f"{bank._way_to_truncate}"
        )
    return filters


@dataclass(frozen=True)
class Stationary(Variant):
    """What sets a plan of `stationary` apart."""

    norm: bool
    align: bool = False
    kind = "stationary"

    def builder(self, bank: Bank, request: Request) -> Builder:
        """For a two-channel bank of finite filters."""
        filters, mode = finite_filters(bank), request.mode
        mode = "periodic" if mode == "periodization" else mode
        mode = choose_mode(bank, mode, ["periodic", "symmetric", "causal"])
        if mode != "causal":
            rule = (AlignedRule if self.align else StationaryRule).of(filters, self.norm)
            return partial(Mirrored if mode == "symmetric" else SeparableTransform, rule, request)
        if self.align:
            raise ValueError(
                "align=True would give each coefficient later samples, which mode='causal' rules "
                "out; leave out one of them, and see the result's positions for the delays"
            )
        return partial(Causal, CausalRule.of(filters, self.norm), request)


_variant = cache(Stationary)


def variant(norm: object, align: object = False) -> Stationary:
    """The variant for a user's or a file's options."""
    return _variant(as_flag("norm", norm), as_flag("align", align))


def stationary(
    x: ArrayLike,
    wavelet: WaveletLike,
    level: int | None = None,
    *,
    axes: int | Iterable[int] | None = None,
    mode: str | None = None,
    norm: bool = False,
    align: bool = False,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
    out: Coefficients | None = None,
) -> Coefficients:
    """Compute the undecimated wavelet transform, or MODWT, at any length.

    Shifting the signal only shifts the bands. `reconstruct` inverts the result, and its ``plan``
    has the adjoints.

    Parameters
    ----------
    x, level, axes, dtype, workers, out
        As for `decompose`.
    wavelet : str, FilterBank or LiftingScheme
        A name or a bank.
    mode : {"periodic", "symmetric", "causal"}, optional
        With ``"periodic"``, the default, every band has the shape of `x`. With ``"symmetric"`` it
        starts with that many coefficients, and goes on with those of the mirrored margins, which
        the inverse needs. With ``"causal"`` it has the shape of `x`, and no coefficient depends on
        a later sample. Haar's then gives back every sample; longer filters give NaN for the last.
    norm : bool, optional
        Divide by the square root of two at each level and axis. With an orthogonal wavelet, the
        periodic transform then keeps the energy, and its adjoint is its inverse.
    align : bool, optional
        Shift each band by whole samples, so that a coefficient's centre of energy is within half a
        sample of its index. Events then line up across levels, and with the signal.

    Returns
    -------
    Coefficients

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> wc.stationary(np.arange(6.0), "haar", 2).approx
    array([3., 5., 7., 6., 5., 4.])
    >>> click = np.arange(2000) == 700
    >>> energy = wc.stationary(click, "db8", 6, align=True).approx ** 2
    >>> round(float(np.average(np.arange(2000), weights=energy)))
    700
    """
    kind = variant(norm, align)
    return transformed(x, wavelet, level, axes, mode, False, dtype, kind, workers, out)
