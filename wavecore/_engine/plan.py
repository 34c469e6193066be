"""A transform prepared for one shape and type of array."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._checks import Array, as_flag, integer_in_range, warn
from .._kernels import core
from .._lazy import importing
from .._pickles import public
from ..banks import Bank
from ..banks.given import WaveletLike, as_bank
from . import advice, inputs, kinds
from .coefficients import Coefficients, checked_coefficients
from .contract import (
    FORWARD,
    INVERSE,
    NOT_LINEAR,
    Direction,
    Request,
    Shortcut,
    Transform,
    Variant,
    no_shortcut,
)
from .kinds import build
from .runtime import default_workers, worker_count

if TYPE_CHECKING:
    from scipy.sparse.linalg import LinearOperator


@public("wavecore")
class Plan:
    """A transform prepared for arrays of one shape and type.

    A plan is immutable, and any number of threads may use it at once. Given C-contiguous arrays of
    its type and an `out`, its methods make no new arrays, except with spectral and quincunx banks.

    Parameters
    ----------
    shape : int or tuple of int
        The shape of the signal.
    dtype : data-type
        The type of the signal. float16 is transformed as float32, integers and bools as float64.
    wavelet, level, axes, mode, integer
        As for `decompose`.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> x = np.random.default_rng(0).random((64, 64), dtype=np.float32)
    >>> plan = wc.Plan(x.shape, x.dtype, "db2", level=3)
    >>> c, y = plan.forward(x), np.empty_like(x)
    >>> for _ in range(10):
    ...     c = plan.forward(x, out=c)
    ...     y = plan.inverse(c, out=y)
    >>> np.allclose(x, y, atol=1e-5)
    True
    """

    def __init__(
        self,
        shape: int | Iterable[int],
        dtype: DTypeLike,
        wavelet: WaveletLike,
        level: int | None = None,
        *,
        axes: int | Iterable[int] | None = None,
        mode: str | None = None,
        integer: bool = False,
    ) -> None:
        self._prepare(None, shape, dtype, wavelet, level, axes, mode, integer)
        self._warn()

    def _prepare(
        self,
        variant: Variant | None,
        shape: int | Iterable[int],
        dtype: DTypeLike,
        wavelet: WaveletLike,
        level: int | None,
        axes: int | Iterable[int] | None,
        mode: str | None,
        integer: bool,
    ) -> None:
        self._variant = variant
        if not isinstance(mode, str | None):
            raise TypeError(f"mode must be a name such as 'symmetric', or None, got {mode!r}")
        integer = as_flag("integer", integer)
        shape = inputs.checked_shape("shape", shape)
        request = Request(
            shape,
            inputs.signal_dtype("dtype", dtype, integer),
            inputs.checked_axes(axes, len(shape)),
            None if level is None else integer_in_range("level", level, 0, core.MAX_LEVELS),
            None if mode is None else mode.strip().lower(),
            integer,
            self._variant,
        )
        self._bank = as_bank(wavelet)
        try:
            self._transform = build(self._bank, request)
        except ValueError as error:
            if axes is not None or not (short := advice.short_axes(shape)):
                raise
            long = tuple(axis for axis in request.axes if axis not in short)
            try:
                build(self._bank, request._replace(axes=long))
            except ValueError:
                raise error from None
            raise ValueError(f"{error}; {advice.leave_out(shape, short)}") from None
        messages = (
            axes is None and len(shape) > 1 and advice.on_default_axes(request, self.level),
            advice.on_rounding(self._bank, request, self._transform),
        )
        self._warnings = tuple(message for message in messages if message)
        self._container: type[Coefficients] = self._transform.container or Coefficients
        self._request = request._replace(level=self._transform.level, mode=self._transform.mode)
        self._shape, self._dtype = request.shape, request.dtype
        self._shortcuts: list[Shortcut] = [no_shortcut] * len(Direction)

    @classmethod
    def _of(cls, variant: Variant | None, *arguments: Any, **options: Any) -> "Plan":
        """A plan for a variant of the transform, from the constructor's arguments."""
        plan = object.__new__(cls)
        plan._prepare(variant, *arguments, **options)
        return plan

    def _warn(self) -> None:
        for message in self._warnings:
            warn(message)

    def _description(self) -> dict[str, Any]:
        """All but the bank, in plain values. Files and pickles store this form."""
        variant = self._variant and {"kind": self._variant.kind, **vars(self._variant)}
        return self._request._asdict() | {"dtype": self._dtype.name, "variant": variant}

    @classmethod
    def _restore(cls, description: dict[str, Any], bank: Bank) -> "Plan":
        options = dict(description)
        if variant := options.pop("variant"):
            variant = kinds.variant(**variant)
        return cls._of(variant or None, wavelet=bank, **options)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the signal."""
        return self._shape

    @property
    def dtype(self) -> np.dtype[Any]:
        """The type of the signal that `inverse` returns."""
        return self._dtype

    @property
    def wavelet(self) -> Bank:
        """The bank."""
        return self._bank

    @property
    def level(self) -> int:
        """The number of levels."""
        return self._transform.level

    @property
    def axes(self) -> tuple[int, ...]:
        """The transformed axes, as non-negative indices in the order given."""
        return self._request.axes

    @property
    def mode(self) -> str:
        """The boundary mode."""
        return self._transform.mode

    @property
    def integer(self) -> bool:
        """Whether the transform maps integers to integers."""
        return self._request.integer

    def forward(
        self, x: ArrayLike, *, out: Coefficients | None = None, workers: int | None = None
    ) -> Coefficients:
        """Decompose a signal.

        Parameters
        ----------
        x : array_like
            A signal of the plan's shape and type.
        out : Coefficients, optional
            Coefficients of this plan, to overwrite.
        workers : int, optional
            The number of threads; see `set_workers`.

        Returns
        -------
        Coefficients

        Examples
        --------
        >>> import wavecore as wc
        >>> wc.Plan(4, float, "haar").forward([1, 2, 3, 4]).approx
        array([5.])
        """
        return self._split(FORWARD, x, out, workers)

    def inverse(
        self, c: Coefficients, *, out: Array | None = None, workers: int | None = None
    ) -> Array:
        """Reconstruct a signal.

        Parameters
        ----------
        c : Coefficients
            Coefficients of this plan.
        out : ndarray, optional
            An array of the plan's shape and type, to overwrite.
        workers : int, optional
            The number of threads; see `set_workers`.

        Returns
        -------
        ndarray

        Examples
        --------
        >>> import wavecore as wc
        >>> plan = wc.Plan(3, float, "haar")
        >>> plan.inverse(plan.forward([1, 2, 3]))
        array([1., 2., 3.])
        """
        return self._merge(INVERSE, c, out, workers)

    def adjoint(
        self, c: Coefficients, *, out: Array | None = None, workers: int | None = None
    ) -> Array:
        """Apply the transpose of `forward`, boundaries included.

        Parameters
        ----------
        c, out, workers
            As for `inverse`.

        Returns
        -------
        ndarray

        Examples
        --------
        >>> import numpy as np, wavecore as wc
        >>> x, plan = np.arange(8.0), wc.Plan(8, float, "db2")
        >>> c = plan.forward(x)
        >>> bool(np.isclose(c.data @ c.data, x @ plan.adjoint(c)))
        True
        """
        return self._merge(Direction.ADJOINT, c, out, workers)

    def inverse_adjoint(
        self, x: ArrayLike, *, out: Coefficients | None = None, workers: int | None = None
    ) -> Coefficients:
        """Apply the transpose of `inverse`, boundaries included.

        Parameters
        ----------
        x, out, workers
            As for `forward`.

        Returns
        -------
        Coefficients

        Examples
        --------
        >>> import numpy as np, wavecore as wc
        >>> x, plan = np.arange(8.0), wc.Plan(8, float, "db2")
        >>> c = plan.inverse_adjoint(x)
        >>> bool(np.isclose(c.data @ c.data, x @ plan.inverse(c)))
        True
        """
        return self._split(Direction.INVERSE_ADJOINT, x, out, workers)

    def as_operator(self) -> "LinearOperator":
        """Return `forward` as a SciPy operator from flat signals to flat coefficients.

        Returns
        -------
        scipy.sparse.linalg.LinearOperator
            Its ``rmatvec`` is `adjoint`. Vectors are converted to the plan's precision.

        Examples
        --------
        >>> import wavecore as wc
        >>> wc.Plan((8, 8), float, "db2", level=1).as_operator().shape
        (100, 64)
        """
        with importing:
            from .operator import Operator

        if self.integer:
            raise ValueError(NOT_LINEAR)
        return Operator(self)

    def _check_coefficients(self, name: str, c: object) -> None:
        given = checked_coefficients(name, c)._plan
        if given != self:
            raise ValueError(f"{name} belongs to {given!r}; pass coefficients of {self!r}")

    def _split(
        self, direction: Direction, x: ArrayLike, out: Coefficients | None, workers: int | None
    ) -> Coefficients:
        count = default_workers() if workers is None else worker_count(workers)
        if out is not None and (type(out) is not self._container or out._plan is not self):
            self._check_coefficients("out", out)
        target = None if out is None else out._data
        data = self._shortcuts[direction](x, target, count)
        if data is None:
            signal = inputs.as_array("x", x)
            if signal.shape != self._shape:
                raise ValueError(f"x must have the plan's shape {self._shape}, got {signal.shape}")
            data = self._transform.split(direction, signal, target, count)
            self._shortcuts[direction] = self._transform.shortcut(direction)
        return self._coefficients(data) if out is None else out

    def _coefficients(self, data: Array) -> Coefficients:
        c = object.__new__(self._container)
        c._plan, c._data = self, data
        return c

    def _merge(
        self, direction: Direction, c: Coefficients, out: Array | None, workers: int | None
    ) -> Array:
        count = default_workers() if workers is None else worker_count(workers)
        if type(c) is not self._container or c._plan is not self:
            self._check_coefficients("c", c)
        signal = self._shortcuts[direction](c._data, out, count)
        if signal is None:
            signal = self._transform.merge(direction, c._data, out, count)
            self._shortcuts[direction] = self._transform.shortcut(direction)
        return signal

    def _summary(self) -> str:
        wavelet = self._bank.name or self._bank
        return (
            f"{self._shape} {self._dtype}: {wavelet!r}, level {self.level}, {self.mode}, "
            f"axes {self.axes}{', integer' * self.integer}"
            + (f", {self._variant.kind}" if self._variant else "")
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Plan):
            return NotImplemented
        return other is self or (other._request, other._bank) == (self._request, self._bank)

    def __hash__(self) -> int:
        return hash((self._request, self._bank))

    def __sizeof__(self) -> int:
        return self._transform.footprint() + self._bank.__sizeof__() * (self.level + 1)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._restore, (self._description(), self._bank)

    def __repr__(self) -> str:
        return f"<Plan for {self._summary()}>"


def transform_of(plan: Plan) -> Transform:
    """What runs a plan, and knows where its bands lie."""
    return plan._transform


def variant_of(plan: Plan) -> Variant | None:
    """What sets a plan apart from its bank's own transform, if anything does."""
    return plan._variant


describe = Plan._description
restore = Plan._restore


def coefficients_of(plan: Plan, data: Array) -> Coefficients:
    """Coefficients of the class that suits `plan`, over a flat array that needs no checks."""
    return plan._coefficients(data)


def check_belongs(name: str, c: object, plan: Plan) -> None:
    """Refuse anything but coefficients of `plan`."""
    plan._check_coefficients(name, c)
