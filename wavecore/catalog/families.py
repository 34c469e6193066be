"""The families of named banks: how their names are spelt, and which design each one means."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from .. import banks, design
from .._lazy import importing
from ..banks import Bank, FilterBank


class Family(NamedTuple):
    """Names made of a prefix and `numbers` numbers, with dots between them."""

    numbers: int
    design: Callable[..., Bank]
    listed: Sequence[object]  # the suffixes that wavelist gives
    tabulated: bool = False  # whether the listed banks are stored, being slow to design


def _designed(function: str, *fixed: int) -> Callable[..., Bank]:
    """A function of `design`, whose module is imported only when it is called."""

    def call(*numbers: int) -> Bank:
        bank: Bank = getattr(design, function)(*fixed, *numbers)
        return bank

    return call


def _bior(p: int, p_dual: int) -> FilterBank:
    with importing:
        from ..design._biorthogonal import STANDARD_PAIRS

    pair = STANDARD_PAIRS.get(f"bior{p}.{p_dual}")
    return design.balanced_biorthogonal(*pair) if pair else design.spline_biorthogonal(p, p_dual)


def _rbio(p: int, p_dual: int) -> FilterBank:
    bank = _bior(p, p_dual)
    return FilterBank._from_low_pass(bank.rec_lo[::-1], bank.dec_lo[::-1])


def _hilbert(*numbers: int) -> Bank:
    return (
        design.hilbert_pair(*numbers) if numbers else design.hilbert_pair(4, 4, prototype_order=5)
    )


# The weights of the steps, predict first, and the scale: bior2.2 and bior4.4, correctly rounded.
# Stored integer coefficients depend on every bit of these, so they are fixed and not designed anew.
_CDF = {
    53: ((-0.5, 0.25), (2**0.5, -(0.5**0.5))),
    97: (
        (-1.5861343420599237, -0.052980118572961414, 0.8829110755309333, 0.44350685204397117),
        (1.1496043988602411, -0.8698644516247813),
    ),
}


def _cdf(lengths: int) -> Bank:
    if lengths not in _CDF:
        raise ValueError("the family has cdf53 and cdf97 only")
    weights, scale = _CDF[lengths]
    steps = [(("predict", "update")[i % 2], [weight, weight]) for i, weight in enumerate(weights)]
    return banks.LiftingScheme(steps, scale)


_BIORTHOGONAL = "1.1 1.3 1.5 2.2 2.4 2.6 2.8 3.1 3.3 3.5 3.7 3.9 4.4 5.5 6.8".split()  # noqa: SIM905

FAMILIES = {
    "haar": Family(0, _designed("daubechies", 1), [""], tabulated=True),
    "db": Family(1, _designed("daubechies"), range(1, 39), tabulated=True),
    "sym": Family(1, _designed("symlet"), range(2, 21), tabulated=True),
    "coif": Family(1, _designed("coiflet"), range(1, 18), tabulated=True),
    "bior": Family(2, _bior, _BIORTHOGONAL, tabulated=True),
    "rbio": Family(2, _rbio, _BIORTHOGONAL, tabulated=True),
    "cdf": Family(1, _cdf, [53, 97]),
    "dd": Family(1, _designed("deslauriers_dubuc"), range(2, 13, 2)),
    "mband": Family(2, _designed("mband"), ["3.2", "3.3", "4.2", "4.4", "8.2", "8.4", "16.2"]),
    "qx": Family(2, _designed("quincunx_min_aliasing"), ["5.3", "7.5", "9.3"], tabulated=True),
    "qxgain": Family(1, _designed("quincunx_max_gain"), [2, 4], tabulated=True),
    "neville": Family(1, _designed("neville"), [2, 4, 6, 8]),
    "allpass": Family(1, _designed("allpass"), range(1, 13)),
    "qxallpass": Family(1, _designed("allpass_quincunx"), range(1, 7)),
    "hilbert": Family(2, _hilbert, ["", "2.2", "3.3", "4.2", "4.4", "6.6"], tabulated=True),
    "qshift": Family(1, _designed("qshift"), [10, 14], tabulated=True),
    "meyer": Family(0, _designed("meyer"), [""]),
    "shannon": Family(0, _designed("shannon"), [""]),
    "battle": Family(1, _designed("battle_lemarie"), range(1, 6)),
}
