"""The continuous wavelets, each given by its spectrum."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, Floats, as_flag, integer_in_range, real_array, real_in_range
from .._pickles import public

_public = public("wavecore.continuous")


@_public
class Wavelet(ABC):
    """An immutable continuous wavelet. `Spectrum` makes one from a function of your own.

    Attributes
    ----------
    analytic : bool
        Whether it has positive frequencies alone. Any other is real.

    Examples
    --------
    >>> from wavecore.continuous import Morlet
    >>> Morlet(6).spectrum([-6, 0, 6])
    array([0., 0., 2.])
    """

    analytic: bool = True

    @abstractmethod
    def _shape(self, omega: Floats) -> Array:
        """The spectrum at positive frequencies, with a largest magnitude of 1."""

    @property
    @abstractmethod
    def _peaks(self) -> tuple[float, float]:
        """Where the spectrum is largest, and where its product with the root of omega is."""

    @property
    def _e_folding(self) -> float | None:
        """The published time in which an impulse's power falls by e**2, if there is one."""
        return None

    def _smooth_reach(self, level: float) -> float | None:
        """If `_shape` carries on smoothly below zero, when that wavelet falls under `level`."""
        return None

    def _settle(self, **fields: object) -> None:
        vars(self).update(fields)

    def spectrum(self, omega: ArrayLike) -> Array:
        """Return the Fourier transform at scale 1, which peaks at 2 if analytic and else at 1.

        Parameters
        ----------
        omega : array_like
            Frequencies of either sign, in radians per unit of time.

        Examples
        --------
        >>> from wavecore.continuous import GaussianDerivative
        >>> GaussianDerivative(2).spectrum([-(2**0.5), 2**0.5])
        array([1., 1.])
        """
        given = real_array("omega", omega)
        values = self._shape(np.where(given == 0, 1, np.abs(given)).ravel()).reshape(given.shape)
        negative = 0 if self.analytic else values.conj()
        return np.where(given > 0, values * (1 + self.analytic), np.where(given < 0, negative, 0))


def _power_law(omega: Floats, peak: float, beta: float, gamma: float) -> Floats:
    """omega**beta * exp(-c * omega**gamma), written to be exact near its `peak`."""
    log = np.log(omega / peak)
    with np.errstate(over="ignore"):
        return np.exp(beta * (log - np.expm1(gamma * log) / gamma))


def _top(curve: Callable[[Floats], Array], low: float, high: float) -> float:
    """Where a smooth magnitude is largest. Its slope places that far better than its values do."""
    step, stencil = (high - low) / 16, np.array([1, -8, 8, -1])
    for _ in range(48):
        middle = (low + high) / 2
        rises = stencil @ np.abs(curve(middle + step * np.array([-2, -1, 1, 2]))) > 0
        low, high = (middle, high) if rises else (low, middle)
    return low


def _numerical_peaks(shape: Callable[[Floats], Array], grid: Floats) -> tuple[float, float]:
    def peak(curve: Callable[[Floats], Array]) -> float:
        sizes = np.abs(curve(grid))
        best = np.flatnonzero(sizes == sizes.max())
        if best.size > 2:  # a flat top
            return float(grid[best[best.size // 2]])
        return _top(curve, *grid[np.clip([best[0] - 1, best[-1] + 1], 0, grid.size - 1)])

    return peak(shape), peak(lambda omega: shape(omega) * np.sqrt(omega))


@_public
@dataclass(frozen=True)
class Morse(Wavelet):
    """Lilly and Olhede's analytic wavelet, ``omega**beta * exp(-omega**gamma)``.

    Parameters
    ----------
    gamma : float, optional
        From 1 to 10. At 3 the spectrum is nearly symmetric about its peak.
    beta : float, optional
        From 1 to 1000. A larger one has more cycles, and so parts frequencies better and times
        worse. MATLAB's time-bandwidth product is ``beta * gamma``.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> wc.cwt(np.ones(99), wc.continuous.Morse(3, 40)).wavelet
    Morse(gamma=3.0, beta=40.0)
    """

    gamma: float = 3
    beta: float = 20

    def __post_init__(self) -> None:
        self._settle(gamma=real_in_range("gamma", self.gamma, 1, 10))
        self._settle(beta=real_in_range("beta", self.beta, 1, 1000))

    def _shape(self, omega: Floats) -> Floats:
        return _power_law(omega, self._peaks[0], self.beta, self.gamma)

    @property
    def _peaks(self) -> tuple[float, float]:
        beta, gamma = self.beta, self.gamma
        return (beta / gamma) ** (1 / gamma), ((beta + 0.5) / gamma) ** (1 / gamma)


@_public
@dataclass(frozen=True)
class Morlet(Wavelet):
    """The analytic wavelet that is ``exp(-(w - omega)**2 / 2)`` at positive frequencies w.

    Parameters
    ----------
    omega : float, optional
        From 5 to 100. With less, the Gaussian would leak past zero; a `Morse` wavelet with a small
        `beta` is as short and does not.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> wc.cwt(np.ones(99), wc.continuous.Morlet(2 * np.pi), [0.1]).scales
    array([10.])
    """

    omega: float = 6

    def __post_init__(self) -> None:
        self._settle(omega=real_in_range("omega", self.omega, 5, 100))

    def _shape(self, omega: Floats) -> Floats:
        return np.exp(-0.5 * (omega - self.omega) ** 2)

    @property
    def _peaks(self) -> tuple[float, float]:
        return self.omega, (self.omega + math.sqrt(2 + self.omega**2)) / 2

    def _smooth_reach(self, level: float) -> float:
        return math.sqrt(-2 * math.log(level))

    @property
    def _e_folding(self) -> float:
        return math.sqrt(2)


@_public
@dataclass(frozen=True)
class Paul(Wavelet):
    """The analytic wavelet ``omega**order * exp(-omega)``, which is brief but has long tails.

    Parameters
    ----------
    order : int, optional
        From 1 to 1000.

    Examples
    --------
    >>> from wavecore.continuous import Paul
    >>> Paul(4).spectrum(4)
    array(2.)
    """

    order: int = 4

    def __post_init__(self) -> None:
        self._settle(order=integer_in_range("order", self.order, 1, 1000))

    def _shape(self, omega: Floats) -> Floats:
        return _power_law(omega, self.order, self.order, 1)

    @property
    def _peaks(self) -> tuple[float, float]:
        return self.order, self.order + 0.5

    @property
    def _e_folding(self) -> float | None:
        return math.sqrt(0.5) if self.order == 4 else None


@_public
@dataclass(frozen=True)
class GaussianDerivative(Wavelet):
    """The real wavelet ``-(1j * omega)**order * exp(-omega**2 / 2)``.

    Parameters
    ----------
    order : int, optional
        From 1 to 100. The second is the Mexican hat.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> wc.cwt(np.ones(99), wc.continuous.GaussianDerivative(1)).data.dtype
    dtype('float64')
    """

    order: int = 2
    analytic: bool = field(default=False, init=False, repr=False)

    def __post_init__(self) -> None:
        self._settle(order=integer_in_range("order", self.order, 1, 100))

    def _shape(self, omega: Floats) -> Array:
        sign = (-1, -1j, 1, 1j)[self.order % 4]
        return np.asarray(sign * _power_law(omega, self._peaks[0], self.order, 2))

    @property
    def _peaks(self) -> tuple[float, float]:
        return math.sqrt(self.order), math.sqrt(self.order + 0.5)

    @property
    def _e_folding(self) -> float:
        return math.sqrt(2)


@_public
@dataclass(frozen=True)
class Bump(Wavelet):
    """The analytic wavelet ``exp(1 - 1 / (1 - z**2))``, where ``z = (omega - center) / width``.

    It is zero unless z is between -1 and 1, so it parts frequencies well and rings for long.

    Parameters
    ----------
    center : float, optional
        From 0.1 to 100.
    width : float, optional
        From a fiftieth of `center` to all of it.

    Examples
    --------
    >>> from wavecore.continuous import Bump
    >>> Bump(5, 0.6).spectrum([4.3, 5, 5.7])
    array([0., 2., 0.])
    """

    center: float = 5
    width: float = 0.6

    def __post_init__(self) -> None:
        self._settle(center=real_in_range("center", self.center, 0.1, 100))
        self._settle(width=real_in_range("width", self.width, self.center / 50, self.center))
        near = self.center + self.width * np.linspace(-0.1, 0.5, 200)
        self._settle(_weighted_peak=_numerical_peaks(self._shape, near)[1])

    def _shape(self, omega: Floats) -> Floats:
        room = 1 - ((omega - self.center) / self.width) ** 2
        return np.exp(1 - 1 / np.maximum(room, 1e-3))

    @property
    def _peaks(self) -> tuple[float, float]:
        return self.center, vars(self)["_weighted_peak"]


@_public
@dataclass(frozen=True, eq=False)
class Spectrum(Wavelet):
    """A wavelet of your own, from its Fourier transform. Its gain does not matter.

    Parameters
    ----------
    function : callable
        Takes an array of positive frequencies, in radians per unit of time. It must fall to nothing
        on both sides of a peak between 1e-3 and 1e3. The smoother it is, the faster it runs.
    analytic : bool, optional
        Whether negative frequencies get zero, or else the conjugate, which makes a real wavelet.
        By default it is analytic unless `function` itself gives that conjugate.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> lognormal = wc.continuous.Spectrum(lambda omega: np.exp(-20 * np.log(omega) ** 2))
    >>> s = wc.cwt(np.cos(0.2 * np.pi * np.arange(100)), lognormal, [0.1], mode="periodic")
    >>> abs(s.data[0, :3]).round(9)
    array([1., 1., 1.])
    """

    function: Callable[[Floats], ArrayLike]
    analytic: bool = None  # type: ignore[assignment]

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise TypeError(f"function must be callable, got {self.function!r}")
        self._settle(_height=1.0)
        grid = np.geomspace(1e-4, 1e4, 1 << 15)
        sizes = np.abs(self._shape(grid))
        if not 1e-3 <= grid[sizes.argmax()] <= 1e3 or sizes[-1] > 1e-15 * sizes.max():
            raise ValueError(
                f"the spectrum {self.function!r} must peak between omega = 1e-3 and 1e3, and fall "
                "to nothing on both sides; a wavelet has no mean"
            )
        peaks = _numerical_peaks(self._shape, grid)
        least, height = np.abs(self._shape(peaks[0] * np.array([1e-9, 1])))
        if least > 1e-3 * height:
            raise ValueError(
                f"the spectrum {self.function!r} must vanish at omega = 0, where it has "
                f"{least / height:.2g} of its peak; a wavelet has no mean"
            )
        analytic = not self._is_real(peaks[0]) if self.analytic is None else self.analytic
        self._settle(_height=height, _found=peaks, analytic=as_flag("analytic", analytic))

    def _values(self, omega: Floats) -> Array:
        with np.errstate(all="ignore"):
            values = np.asarray(self.function(omega.copy()))
        if values.shape != omega.shape or values.dtype.kind not in "biufc":
            raise TypeError(
                f"the spectrum {self.function!r} must give an array of numbers like its argument, "
                f"got {values.dtype} of shape {values.shape} for shape {omega.shape}"
            )
        return values.astype(complex if values.dtype.kind == "c" else float)

    def _is_real(self, peak: float) -> bool:
        omega = peak * np.array([0.9, 1, 1.1])
        try:
            mirrored = self._values(-omega).conj()
        except (ValueError, ArithmeticError):
            return False
        return np.allclose(mirrored, self._values(omega), 1e-12, 0)

    def _shape(self, omega: Floats) -> Array:
        values = self._values(omega)
        if not np.isfinite(values).all():
            # Far above its peak, a large power times a vanishing exponential gives inf * 0.
            first = omega[~np.isfinite(values)].min()
            before = np.abs(self._values(np.geomspace(first / 100, first, 100)))
            if not np.array_equal(before[np.isfinite(before)][-1:], [0]):
                raise ValueError(f"the spectrum {self.function!r} is not finite at omega={first:g}")
            values[~np.isfinite(values)] = 0
        return np.asarray(values / vars(self)["_height"])

    @property
    def _peaks(self) -> tuple[float, float]:
        peaks: tuple[float, float] = vars(self)["_found"]
        return peaks


@dataclass(frozen=True, eq=False, repr=False)
class Tabulated(Wavelet):
    """What a file keeps of a user's own wavelet: its `values` on the `grid` of its peak."""

    values: Array
    peaks: tuple[float, float]
    analytic: bool = True

    def _shape(self, omega: Floats) -> Array:
        return np.asarray(np.interp(omega, grid_around(self.peaks[0]), self.values, 0, 0))

    @property
    def _peaks(self) -> tuple[float, float]:
        return self.peaks

    def __repr__(self) -> str:
        return "<a saved Spectrum>"


GRID_SIZE = 1 << 14


def grid_around(peak: float) -> Floats:
    """Frequencies, in even steps of the logarithm, that hold any wavelet with that peak."""
    return peak * np.exp(np.linspace(-25, 12, GRID_SIZE))


WaveletLike: TypeAlias = str | Wavelet | Callable[[Floats], ArrayLike]

_NAMED: dict[str, Callable[[], Wavelet]] = {
    "morse": Morse,
    "morlet": Morlet,
    "bump": Bump,
    "paul": Paul,
    "mexican_hat": GaussianDerivative,
}
_made: dict[str, Wavelet] = {}


def as_wavelet(given: Any) -> Wavelet:
    """The wavelet for a name, a wavelet or a spectrum."""
    if isinstance(given, Wavelet):
        return given
    if isinstance(given, str) and (name := given.strip().lower()) in _NAMED:
        return _made.get(name) or _made.setdefault(name, _NAMED[name]())
    if isinstance(given, type) and issubclass(given, Wavelet):
        raise TypeError(f"wavelet must be an instance, got the class; pass {given.__name__}()")
    if callable(given):
        return Spectrum(given)
    raise (ValueError if isinstance(given, str) else TypeError)(
        f"wavelet must be one of {', '.join(map(repr, _NAMED))}, a wavelet from "
        f"wavecore.continuous, or a function that gives its spectrum, got {given!r}"
    )
