"""The `ContinuousWavelet` class."""

import math
import re
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from .._checks import Array, Floats, integer_in_range, warn
from .._pickles import public
from ._names import CONTINUOUS, is_continuous, wavelist
from ._wavelet import Wavelet, as_wavelet, described

_MAX_LEVEL = 30
_BOUNDS = {"gaus": 5, "cgau": 5, "mexh": 8, "morl": 8, "cmor": 8, "shan": 20, "fbsp": 20}
# The form of a name, and what its numbers are if it has none.
_PARAMETERS = {"shan": ("B-C", (0.5, 1)), "cmor": ("B-C", (1, 0.5)), "fbsp": ("M-B-C", (2, 1, 0.5))}


def _gaussian_derivative(t: Floats, order: int, is_complex: bool) -> Array:
    """That of exp(-t**2), or of exp(-1j * t - t**2), with unit energy."""
    z = t + 0.5j if is_complex else t
    previous, hermite = np.zeros_like(z), np.ones_like(z)
    for k in range(order):
        previous, hermite = hermite, -2 * (z * hermite + k * previous)
    # Its energy is a moment of the spectrum: a unit normal, centred on 1 if it is complex.
    moment = sum(
        math.comb(2 * order, 2 * k) * math.prod(range(1, 2 * k, 2))
        for k in range(0 if is_complex else order, order + 1)
    )
    sign = 1 if is_complex else (-1) ** (order // 2)
    bell = np.exp(-t * (t + 1j) if is_complex else -t * t)
    return np.asarray(sign * hermite * bell / math.sqrt(moment * math.sqrt(math.pi / 2)))


def _parameters(name: str) -> tuple[float, ...]:
    family, text = name[:4], name[4:]
    form, defaults = _PARAMETERS[family]
    example = family + "-".join(map(str, defaults))
    if not text:
        warn(
            f"Wavelets from the family {family}, without parameters in the name, are deprecated; "
            f"write {family}{form}, as in {example!r}",
            FutureWarning,
        )
        return defaults
    numbers = tuple(map(float, re.findall(r"[0-9]+(?:\.[0-9]*)?|\.[0-9]+", text)))
    if len(numbers) != len(defaults) or min(numbers) <= 0 or (family == "fbsp" and numbers[0] % 1):
        raise ValueError(
            f"Invalid wavelet name {name!r}: it must be {family}{form} with positive numbers, "
            f"as in {example!r}"
        )
    return numbers


def _single(name: str) -> Any:
    """An attribute that is rounded to float32, as PyWavelets keeps it."""

    def store(self: Any, value: float) -> None:
        self._numbers[name] = float(np.float32(value))

    return property(lambda self: self._numbers.get(name), store)


@public("wavecore.pywt")
class ContinuousWavelet:
    """A wavelet for `cwt`, from a name in ``wavelist(kind="continuous")``.

    Three families take their bandwidth B, centre frequency C and order M in the name: ``cmorB-C``,
    ``shanB-C`` and ``fbspM-B-C``. Those and the bounds may also be assigned.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> wavelet = pywt.ContinuousWavelet("cmor1.5-1.0")
    >>> wavelet.bandwidth_frequency, wavelet.complex_cwt, wavelet.upper_bound
    (1.5, True, 8.0)
    """

    orthogonal = biorthogonal = False

    def __new__(cls, name: str = "", dtype: DTypeLike = np.float64, *_: Any, **__: Any) -> Any:
        """Set it up here, as PyWavelets does, for subclasses that do not call ``__init__``."""
        self = object.__new__(cls)
        self._set_up(name, dtype)
        return self

    def __init__(self, name: str = "", dtype: DTypeLike = np.float64) -> None:
        pass

    def _set_up(self, name: str, dtype: DTypeLike) -> None:
        if not isinstance(name, str):
            raise TypeError(f"name must be a string such as 'morl', got {name!r}")
        if np.dtype(dtype) not in (np.float32, np.float64):
            raise ValueError(f"dtype must be float32 or float64, got {np.dtype(dtype)}")
        self.name, self.dt = name.lower(), dtype
        self.short_family_name = family = self.name[:4]
        if family not in _PARAMETERS and self.name not in wavelist(kind="continuous"):
            raise ValueError(f"Invalid wavelet name {name!r}; wavelist(kind='continuous') has them")
        self._numbers: dict[str, float] = {}
        self.family_name, self.complex_cwt = CONTINUOUS[family], family in ("cgau", *_PARAMETERS)
        self.lower_bound, self.upper_bound = -_BOUNDS[family], _BOUNDS[family]
        self.number, self.symmetry, self.fbsp_order = 0, "asymmetric", None
        if family in _PARAMETERS:
            *order, self.bandwidth_frequency, self.center_frequency = _parameters(self.name)
            self.fbsp_order = int(order[0]) if order else None
        else:
            self.number = int(self.name[4:] or 0)
            self.symmetry = "anti-symmetric" if self.number % 2 else "symmetric"
        self.family_number = self.number

    lower_bound, upper_bound = _single("lower"), _single("upper")
    bandwidth_frequency, center_frequency = _single("bandwidth"), _single("centre")

    def _values(self, t: Floats) -> Array:
        family, width = self.short_family_name, self.bandwidth_frequency
        if family in ("gaus", "cgau"):
            return _gaussian_derivative(t, self.number, family == "cgau")
        if family == "morl":
            return np.asarray(np.cos(5 * t) * np.exp(-t * t / 2))
        if family == "mexh":
            return np.asarray((1 - t * t) * np.exp(-t * t / 2) * (2 / (3**0.5 * math.pi**0.25)))
        if family == "cmor":
            envelope = np.exp(-t * t / width) / math.sqrt(math.pi * width)
        else:
            order = self.fbsp_order or 1
            envelope = math.sqrt(width) * np.sinc(width * t / order) ** order
        return np.asarray(envelope * np.exp(2j * math.pi * self.center_frequency * t))

    def wavefun(self, level: int = 8, length: int | None = None) -> list[Array]:
        """Return ``[psi, x]`` at ``2**level`` points between the bounds, or at `length` points.

        Examples
        --------
        >>> import wavecore.pywt as pywt
        >>> pywt.ContinuousWavelet("morl").wavefun(length=3)[0].round(9)
        array([-0.,  1., -0.])
        """
        count = (
            2 ** integer_in_range("level", level, 0, _MAX_LEVEL) if length is None else int(length)
        )
        x = np.linspace(self.lower_bound, self.upper_bound, count, dtype=self.dt)
        psi = self._values(x.astype(np.float64))
        return [psi.astype(np.result_type(x, 1j) if np.iscomplexobj(psi) else x.dtype), x]

    def _key(self) -> tuple[Any, ...]:
        """All that its samples depend on."""
        return (
            self.name,
            np.dtype(self.dt),
            self.fbsp_order,
            self.complex_cwt,
            *self._numbers.values(),
        )

    def __getnewargs__(self) -> tuple[Any, ...]:
        defaults = _PARAMETERS.get(self.name, ("", ()))[1]  # spelt out, to spare a warning
        return self.name + "-".join(map(str, defaults)), self.dt

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_numbers": dict(self._numbers)}

    def __str__(self) -> str:
        rows = {
            "Family name": self.family_name,
            "Short name": self.short_family_name,
            "Symmetry": self.symmetry,
            "DWT": False,
            "CWT": True,
            "Complex CWT": self.complex_cwt,
        }
        return described(f"ContinuousWavelet {self.name}", rows)

    def __repr__(self) -> str:
        return f"pywt.ContinuousWavelet(name={self.name!r})"


def DiscreteContinuousWavelet(name: str = "", filter_bank: Any = None) -> Any:
    """Return the `Wavelet` or the `ContinuousWavelet`, whichever the name is of.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> [type(pywt.DiscreteContinuousWavelet(name)).__name__ for name in ("sym4", "morl")]
    ['Wavelet', 'ContinuousWavelet']
    """
    if filter_bank is None and isinstance(name, str) and is_continuous(name):
        return ContinuousWavelet(name)
    return Wavelet(name, filter_bank)


def as_either(given: Any) -> Any:
    """A wavelet of either kind. PyWavelets' own continuous ones serve as they are."""
    if hasattr(given, "complex_cwt"):
        return given
    return (
        ContinuousWavelet(given)
        if isinstance(given, str) and is_continuous(given)
        else as_wavelet(given)
    )
