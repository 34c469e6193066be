"""The wavelets that PyWavelets knows by name, and what it says of them."""

from functools import cache
from typing import NamedTuple

import numpy as np

from .. import catalog
from .._checks import one_of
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
CONTINUOUS = {
    "gaus": "Gaussian",
    "mexh": "Mexican hat wavelet",
    "morl": "Morlet wavelet",
    "cgau": "Complex Gaussian wavelets",
    "shan": "Shannon wavelets",
    "fbsp": "Frequency B-Spline wavelets",
    "cmor": "Complex Morlet wavelets",
}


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


def is_continuous(name: str) -> bool:
    """Whether `name` is of a family for the continuous transform."""
    return name[:4].lower() in CONTINUOUS


def families(short: bool = True) -> list[str]:
    """List the families of wavelets, by their prefixes or in full.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.families()[:9]
    ['haar', 'db', 'sym', 'coif', 'bior', 'rbio', 'dmey', 'gaus', 'mexh']
    """
    titles = {prefix: title for prefix, (title, _) in _FAMILIES.items()} | CONTINUOUS
    return list(titles if short else titles.values())


def wavelist(family: str | None = None, kind: str = "all") -> list[str]:
    """List the names in one family, or else all the ``"discrete"`` or ``"continuous"`` ones.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.wavelist("coif")[:2]
    ['coif1', 'coif2']
    """
    kinds = {"all": families(), "discrete": list(_FAMILIES), "continuous": list(CONTINUOUS)}
    prefixes = kinds[one_of("kind", kind, kinds)]
    if family is None:
        return [name for prefix in sorted(prefixes) for name in wavelist(prefix)]
    if one_of("family", family, kinds["all"]) in ("gaus", "cgau"):
        return [f"{family}{order}" for order in range(1, 9)]
    return [family] if family in (*CONTINUOUS, "dmey") else catalog.wavelist(family)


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
def _bank(name: str) -> FilterBank:
    bank = _discrete_meyer() if name == "dmey" else catalog.wavelet(name)
    assert isinstance(bank, FilterBank)
    return bank


def bank_named(name: str) -> FilterBank:
    """The bank for a name in lower case."""
    prefix = name.rstrip("0123456789.")
    if prefix in _FAMILIES and name in _listed(prefix):
        return _bank(name)
    if is_continuous(name) and not name[4:].strip("0123456789.-"):
        raise ValueError(
            f"The `Wavelet` class is for discrete wavelets; {name!r} needs ContinuousWavelet"
        )
    raise ValueError(f"Invalid wavelet name {name!r}.")


@cache
def facts_of(name: str) -> Facts:
    """The description for a name that has a bank."""
    prefix = name.rstrip("0123456789.")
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
    return Facts(prefix, *_FAMILIES[prefix], number, moments, len(numbers) < 2, True)
