"""What every kind of bank has in common."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from typing import Any, ClassVar, NamedTuple, NoReturn, Self

import numpy as np

from .._caches import lazy
from .._checks import Array, Floats
from .._kernels import core
from .._pickles import public


class Taps(NamedTuple):
    """The finite filters of an M-channel bank, as (M, L) weights on consecutive samples.

    Coefficient k of channel c is ``sum(analysis[c, j] * x[M * k + start + j])``, and it adds itself
    times ``synthesis[c, j]`` to the same samples.
    """

    analysis: Floats
    synthesis: Floats
    start: int


@public("wavecore.banks")
class Bank(ABC):
    """An immutable filter bank. Two are equal if their numbers are, whatever their names."""

    # The underscored members are the questions that the rest of the package may ask of any bank.

    name: str | None

    _kind: ClassVar[str | None] = None  # the module of `transforms` that runs it
    _is_numbers: ClassVar[bool] = True  # whether a file can hold its arguments
    _dimensions: ClassVar[int] = 1  # of its filters

    # For messages: how to get lifting steps, and finite filters, in place of a bank of this kind.
    _way_to_lift: ClassVar[str] = "use one such as 'cdf53' or 'cdf97'"
    _way_to_truncate: ClassVar[str] = ""

    @abstractmethod
    def _arguments(self) -> tuple[Hashable, ...]:
        """The constructor's positional arguments, as plain hashable values.

        Files and pickles store these, so their form must not change.
        """

    @abstractmethod
    def _assign(self, *arguments: Any) -> None:
        """Set the attributes from arguments that need no checks."""

    @abstractmethod
    def _summary(self) -> str:
        """A few words on the bank's size, for its repr."""

    @property
    def _channels(self) -> int:
        """The number of channels, which is also the factor of decimation."""
        return 2

    @property
    def _taps(self) -> Taps | None:
        """The filters, or None if they are not finite."""
        return None

    @property
    def _filters(self) -> Any:
        """The `FilterBank` that does the same, or None."""
        return None

    @property
    def _planar(self) -> "PlanarBank | None":
        """Itself, if it is on the quincunx lattice."""
        return None

    @property
    def _trees(self) -> "tuple[Bank, Bank] | None":
        """The real and the imaginary tree, if it has two."""
        return None

    def _samples(
        self, shape: Sequence[int], axes: Sequence[int], level: int, mode: str
    ) -> dict[str, Array]:
        """Unless it `_is_numbers`, what a file needs in order to run one transform."""
        return {}

    @property
    def _conditioning(self) -> float:
        """A bound on the gain of one channel's analysis times that of its synthesis."""
        return 1

    @property
    def _fraction(self) -> tuple[Floats, Floats] | None:
        """For a recursive bank, each channel's numerator and the denominator, up to scale."""
        return None

    def _responses(self, omega: Floats, *, synthesis: bool) -> Array:
        """``sum(weight[n] * exp(-1j * omega * n))`` for each channel, n counting from sample Mk."""
        taps = self._taps
        assert taps is not None, "a bank with infinite filters must give its own responses"
        weights = taps.synthesis if synthesis else taps.analysis
        sums = np.array([np.polyval(row[::-1], np.exp(-1j * omega)) for row in weights])
        return np.asarray(sums * np.exp(-1j * taps.start * omega))

    def _set(self, **attributes: object) -> None:
        self.__dict__.update(attributes)

    def _set_name(self, name: str | None) -> None:
        if name is not None and not isinstance(name, str):
            raise TypeError(f"name must be a string or None, got {name!r}")
        self._set(name=name)

    @classmethod
    def _check(cls, *arguments: Any) -> None:
        """Refuse arguments, read from a file, that no bank of this kind could have given."""
        cls(*arguments)

    @classmethod
    def _restore(cls, arguments: tuple[Any, ...], name: str | None) -> Self:
        bank = object.__new__(cls)
        bank._assign(*arguments)
        bank._set_name(name)
        return bank

    def _named(self, name: str) -> Self:
        return self._restore(self._arguments(), name)

    @lazy
    def _rules(self) -> dict[Any, Any]:
        """Where the engine keeps what it works out from the bank alone."""
        return {}

    @lazy
    def _plans(self) -> core.Table:
        """Where a `Memo` keeps what it makes of the bank."""
        return core.Table()

    @lazy
    def _value(self) -> tuple[Hashable, ...]:
        return self._arguments()

    @lazy
    def _hash(self) -> int:
        return hash(self._value)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Bank):
            return NotImplemented
        return type(other) is type(self) and other._value == self._value

    def __hash__(self) -> int:
        return self._hash

    def __sizeof__(self) -> int:
        """Roughly, with what it works out later."""
        return 1 << 16

    def __reduce__(self) -> tuple[Any, ...]:
        return self._restore, (self._value, self.name)

    def __repr__(self) -> str:
        label = "" if self.name is None else f" {self.name!r}"
        return f"<{type(self).__name__}{label}: {self._summary()}>"

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} is immutable; build a new one")

    def __delattr__(self, name: str) -> NoReturn:
        self.__setattr__(name, None)


class PlanarBank(Bank):
    """A two-channel bank on the quincunx lattice."""

    _dimensions = 2

    @property
    def _taps(self) -> NoReturn:
        raise TypeError(f"wavelet must be one-dimensional for this, got {self!r}")

    @property
    def _planar(self) -> Self:
        return self

    @property
    def _analysis_product(self) -> Floats | None:
        """The convolution of dec_lo and dec_hi, or None if they are not finite."""
        return None

    def _planar_filters(self, *, synthesis: bool) -> tuple[Floats, Floats] | None:
        """One side's centred squares, or None if they are not finite."""
        return None

    @abstractmethod
    def _planar_responses(self, first: Floats, second: Floats, *, synthesis: bool) -> Array:
        """As `_responses`, with offsets that count from each channel's own site."""

    @abstractmethod
    def _high_pass_numerator(self, *, synthesis: bool) -> Floats:
        """Finite taps with the vanishing moments of the high-pass filter."""
