"""The `Wavelet` class."""

import warnings
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from .._caches import cached
from .._checks import Floats, integer_in_range
from .._kernels import core
from .._pickles import public
from ..banks import FilterBank
from ..banks.filter_bank import MAX_TAPS
from ._names import Facts, bank_named, facts_of

Filters: TypeAlias = tuple[list[float], list[float], list[float], list[float]]

_MAX_WAVEFUN_LEVEL = 24
_OWN = Facts()


def warn_renamed(old: str, new: str) -> None:
    """Warn the caller of the function that calls this."""
    warnings.warn(f"{old} is deprecated; use {new}", DeprecationWarning, stacklevel=3)


def described(title: str, rows: dict[str, Any]) -> str:
    """A title over a table."""
    lines = (f"  {label + ':':<16}{value}" for label, value in rows.items())
    return "\n".join(line.rstrip() for line in (title, *lines))


def _own_bank(filter_bank: Any) -> FilterBank:
    """The filters as they are given, but for a zero that makes their length even."""
    given = getattr(filter_bank, "filter_bank", filter_bank)
    if (plain := core.plain_filters(given, MAX_TAPS)) is not None:
        return FilterBank._of(plain)
    filters = [np.asarray(taps, np.float64) for taps in given]
    shapes = [taps.shape for taps in filters]
    if len(filters) != 4 or len(set(shapes)) > 1 or len(shapes[0]) != 1:
        raise ValueError(f"filter_bank must be four filters of one length, got shapes {shapes}")
    if integer_in_range("the length of the filters", filters[0].size, 1, MAX_TAPS) % 2:
        filters = [np.append(taps, 0.0) for taps in filters]
    return FilterBank._restore((*filters,), None)


@public("wavecore.pywt")
class Wavelet:
    """A discrete wavelet, from a name in `wavelist` or from four filters.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> wavelet = pywt.Wavelet("db2")
    >>> wavelet.dec_len, wavelet.orthogonal, wavelet.vanishing_moments_psi
    (4, True, 2)
    """

    _refusal: Exception

    def __init_subclass__(cls) -> None:
        if cls.__new__ is object.__new__:
            cls.__new__ = staticmethod(_new_of_subclass)  # type: ignore[method-assign, assignment]

    def __init__(self, name: str = "", filter_bank: Any = None) -> None:
        if filter_bank is None and name == "" and hasattr(self, "_bank"):
            return
        if filter_bank is not None:
            self._name, self._bank, self._facts = name, _own_bank(filter_bank), _OWN
        elif name and isinstance(name, str):
            self._name = name.lower()
            self._bank, self._facts = bank_named(self._name), facts_of(self._name)
        else:
            refusal = TypeError(f"a Wavelet needs a name or a filter_bank, got name={name!r}")
            raise getattr(self, "_refusal", refusal)
        self.orthogonal, self.biorthogonal = self._facts.orthogonal, self._facts.biorthogonal

    name = property(lambda self: self._name)
    family_name = property(lambda self: self._facts.family_name)
    short_family_name = property(lambda self: self._facts.short_family_name)
    number = family_number = property(lambda self: self._facts.number)
    symmetry = property(lambda self: self._facts.symmetry)
    vanishing_moments_psi = property(lambda self: self._facts.moments[0])
    vanishing_moments_phi = property(lambda self: self._facts.moments[1])
    dec_lo = property(lambda self: self._bank.dec_lo.tolist())
    dec_hi = property(lambda self: self._bank.dec_hi.tolist())
    rec_lo = property(lambda self: self._bank.rec_lo.tolist())
    rec_hi = property(lambda self: self._bank.rec_hi.tolist())
    dec_len = rec_len = property(lambda self: self._bank.dec_lo.size)

    @property
    def filter_bank(self) -> Filters:
        """The lists dec_lo, dec_hi, rec_lo and rec_hi."""
        return self.dec_lo, self.dec_hi, self.rec_lo, self.rec_hi

    @property
    def inverse_filter_bank(self) -> Filters:
        """The filters of the dual wavelet: the other side's, in reverse."""
        return self.rec_lo[::-1], self.rec_hi[::-1], self.dec_lo[::-1], self.dec_hi[::-1]

    def get_filters_coeffs(self) -> Filters:
        """Return `filter_bank`. Deprecated."""
        warn_renamed("get_filters_coeffs", "filter_bank")
        return self.filter_bank

    def get_reverse_filters_coeffs(self) -> Filters:
        """Return `inverse_filter_bank`. Deprecated."""
        warn_renamed("get_reverse_filters_coeffs", "inverse_filter_bank")
        return self.inverse_filter_bank

    def wavefun(self, level: int = 8) -> list[Floats]:
        """Return ``[phi, psi, x]``, after the duals' phi and psi unless it is `orthogonal`.

        These are iterates of the filters, on PyWavelets' grid; `wavecore.cascade` is exact.

        Examples
        --------
        >>> import wavecore.pywt as pywt
        >>> pywt.Wavelet("haar").wavefun(2)[1]
        array([ 0.,  1.,  1., -1., -1.,  0.])
        """
        level, bank = integer_in_range("level", level, 1, _MAX_WAVEFUN_LEVEL), self._bank
        taps = bank.dec_lo.size
        size = max((taps - 1 << level) + bool(self.orthogonal), (taps - 1 << level) - taps + 4)
        x = np.arange(size, dtype=np.float64)
        x *= 0.5**level
        if self.orthogonal:
            return [*core.iterated(bank.rec_lo, bank.rec_hi, level, size, 1), x]
        sign = -1 if self.biorthogonal and self.vanishing_moments_psi % 4 != 1 else 1
        duals = core.iterated(bank.dec_lo[::-1].copy(), bank.dec_hi[::-1].copy(), level, size, sign)
        return [*duals, *core.iterated(bank.rec_lo, bank.rec_hi, level, size, sign), x]

    def __len__(self) -> int:
        return int(self.dec_len)

    def __str__(self) -> str:
        rows = {
            "Family name": self.family_name,
            "Short name": self.short_family_name,
            "Filters length": self.dec_len,
            "Orthogonal": self.orthogonal,
            "Biorthogonal": self.biorthogonal,
            "Symmetry": self.symmetry,
            "DWT": True,
            "CWT": False,
        }
        return described(f"Wavelet {self.name}", rows)

    def __repr__(self) -> str:
        return f"pywt.Wavelet(name={self.name!r}, filter_bank={self.filter_bank})"


def _new_of_subclass(cls: type[Wavelet], *arguments: Any, **options: Any) -> Wavelet:
    """As in PyWavelets, it is set up from its first arguments, whatever its ``__init__`` does."""
    self = object.__new__(cls)
    if arguments or options:
        given = dict(zip(("name", "filter_bank"), arguments, strict=False)) | options
        try:
            Wavelet.__init__(self, given.get("name", ""), given.get("filter_bank"))
        except (TypeError, ValueError) as error:  # it may have arguments of its own
            self._refusal = error
    return self


WaveletLike: TypeAlias = Wavelet | str
PerAxis: TypeAlias = WaveletLike | Sequence[WaveletLike]


@cached()
def _converted(given: Any) -> Wavelet:
    if isinstance(given, str):
        return Wavelet(given)
    wavelet = Wavelet(given.name or "", given)
    if isinstance(given, FilterBank):
        wavelet.orthogonal = np.allclose(given.dec_lo[::-1], given.rec_lo, 0, 1e-10)
    else:
        wavelet.orthogonal = getattr(given, "orthogonal", False)
    return wavelet


def as_wavelet(given: Any) -> Wavelet:
    """The wavelet for a name, or for one of wavecore's or PyWavelets'. It may be shared."""
    if isinstance(given, Wavelet):
        return given
    if isinstance(given, str) or hasattr(given, "filter_bank"):
        return _converted(given)
    if hasattr(given, "complex_cwt"):
        raise ValueError(f"wavelet must be discrete for this, got the continuous {given.name!r}")
    raise TypeError(f"wavelet must be a name or a Wavelet, got {given!r}")


def steady(given: Any) -> Any:
    """A `wavelet` argument as a name, a bank or several, which stay the same from call to call."""
    if type(given) is str:
        return given
    if isinstance(given, (Wavelet, str)) or not np.iterable(given):
        return as_wavelet(given)._bank
    return tuple(as_wavelet(each)._bank for each in given)


def each_axis(name: str, values: Sequence[Any], count: int) -> list[Any]:
    """One value for all of `count` axes, or one for each, as one for each."""
    if len(values) not in (1, count):
        raise ValueError(f"{name} must be one for all axes or one for each of {count}: {values!r}")
    return list(values) * (count // len(values))


def as_wavelets(given: Any, count: int) -> list[Wavelet]:
    """A wavelet for each of `count` axes."""
    if isinstance(given, str | Wavelet) or not np.iterable(given):
        return [as_wavelet(given)] * count
    return each_axis("wavelet", [as_wavelet(each) for each in given], count)


def as_banks(given: Any, count: int) -> list[FilterBank]:
    """A bank for each of `count` axes, from what `steady` gives."""
    if type(given) is tuple:
        return each_axis("wavelet", given, count)
    return [bank_named(given.lower()) if type(given) is str else given] * count
