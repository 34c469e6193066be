"""The wavelets that PyWavelets knows by name, and what it says of them."""

from functools import cache
from typing import NamedTuple

import numpy as np

from .. import catalog
from .._pickles import public
from ..banks import FilterBank

_FAMILIES = {
    "haar": ("Haar", "asymmetric"),
    "db": ("Daubechies", "asymmetric"),
    "sym": ("Symlets", "near symmetric"),
    "coif": ("Coiflets", "near symmetric"),
    "bior": ("Biorthogonal", "symmetric"),
    "rbio": ("Reverse biorthogonal", "symmetric"),
    "dmey": ("Discrete Meyer (FIR Approximation)", "symmetric"),
}
_CONTINUOUS = ("gaus", "mexh", "morl", "cgau", "shan", "fbsp", "cmor")


@public("wavecore.pywt")
class Facts(NamedTuple):
    """The description of a wavelet. The defaults are those of a user's own."""

    short_family_name: str = ""
    family_name: str = ""
    symmetry: str = "unknown"
    number: int | None = None
    moments: tuple[int | None, int | None] = (0, 0)  # of psi, then of phi
    orthogonal: bool = False
    biorthogonal: bool = False


def out_of_scope(what: str) -> str:
    """The message for a part of PyWavelets that is left out."""
    return (
        f"{what} is out of scope: wavecore.pywt has the discrete transforms only, without the "
        "continuous one or the sample data; import those from PyWavelets"
    )


def is_continuous(name: str) -> bool:
    """Whether PyWavelets has `name` for the continuous transform."""
    return name.lower().rstrip("0123456789.-") in _CONTINUOUS


def families(short: bool = True) -> list[str]:
    """List the families of discrete wavelets, by their prefixes or in full.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.families()
    ['haar', 'db', 'sym', 'coif', 'bior', 'rbio', 'dmey']
    """
    return [prefix if short else title for prefix, (title, _) in _FAMILIES.items()]


def wavelist(family: str | None = None, kind: str = "all") -> list[str]:
    """List the names of the discrete wavelets, or those of one family.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.wavelist("coif")[:2]
    ['coif1', 'coif2']
    """
    if kind not in ("all", "discrete", "continuous"):
        raise ValueError(f"kind must be 'all' or 'discrete', got {kind!r}")
    if family in _CONTINUOUS or (family is None and kind == "continuous"):
        raise NotImplementedError(out_of_scope("a continuous wavelet"))
    if family is None:
        return [name for prefix in sorted(_FAMILIES) for name in wavelist(prefix)]
    if family not in _FAMILIES:
        raise ValueError(f"family must be one of {', '.join(_FAMILIES)}, got {family!r}")
    return ["dmey"] if family == "dmey" else catalog.wavelist(family)


def _discrete_meyer() -> FilterBank:
    """No design gives this approximation, so its taps are PyWavelets', up to the central one."""
    half = np.array([
        -1.009999956941423e-12, 8.519459636796214e-09, -1.111944952595278e-08,
        -1.0798819539621958e-08, 6.066975741351135e-08, -1.0866516536735883e-07,
        8.200680650386481e-08, 1.1783004497663934e-07, -5.506340565252278e-07,
        1.1307947017916706e-06, -1.489549216497156e-06, 7.367572885903746e-07,
        3.20544191334478e-06, -1.6312699734552807e-05, 6.554305930575149e-05,
        -0.0006011502343516092, -0.002704672124643725, 0.002202534100911002,
        0.006045814097323304, -0.006387718318497156, -0.011061496392513451,
        0.015270015130934803, 0.017423434103729693, -0.03213079399021176,
        -0.024348745906078023, 0.0637390243228016, 0.030655091960824263,
        -0.13284520043622938, -0.035087555656258346, 0.44459300275757724,
        0.7445855923188063,
    ])  # fmt: skip
    taps = np.concatenate([half, half[-2::-1], [0]])
    mirrored = np.where(np.arange(taps.size) % 2, -taps, taps)
    return FilterBank._restore((taps[::-1], -mirrored, taps, -mirrored[::-1]), "dmey")


_listed = cache(wavelist)


@cache
def named(name: str) -> tuple[FilterBank, Facts]:
    """The bank and the description for a name in lower case."""
    if is_continuous(name):
        raise ValueError(f"The `Wavelet` class is discrete; {out_of_scope(repr(name))}")
    prefix = name.rstrip("0123456789.")
    if prefix not in _FAMILIES or name not in _listed(prefix):
        raise ValueError(f"Invalid wavelet name {name!r}.")
    numbers = [int(number) for number in name[len(prefix) :].split(".") if number]
    moments: tuple[int | None, int | None]
    match prefix, numbers:
        case "dmey", _:
            moments = None, None
        case "coif", [order]:
            moments = 2 * order, 2 * order - 1
        case _, [first, second]:
            moments = first, second
        case _:
            moments = max(numbers, default=1), 0
    number = int("".join(map(str, numbers)) or 0)
    facts = Facts(prefix, *_FAMILIES[prefix], number, moments, len(numbers) < 2, True)
    bank = _discrete_meyer() if name == "dmey" else catalog.wavelet(name)
    assert isinstance(bank, FilterBank)
    return bank, facts
