"""A transform prepared for one shape and type of array."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._checks import Array, as_flag, warn
from .._kernels import core
from .._lazy import importing
from .._pickles import public
from ..banks import Bank
from ..banks.given import WaveletLike, as_bank
from . import inputs, kinds
from .coefficients import Coefficients, checked_coefficients
from .contract import (
    FORWARD,
    INVERSE,
    NOT_LINEAR,
    Direction,
    Request,
    Transform,
    Variant,
    check_size,
)
from .planner import Planner, planner_for
from .runtime import default_workers, worker_count

if TYPE_CHECKING:
    from scipy.sparse.linalg import LinearOperator


_KEPT_PLANS = 8  # by each planner
_SLOT_BYTES = 64  # the plans themselves count towards their planner's size
_new = object.__new__


def _checked(
    shape: int | Iterable[int],
    dtype: DTypeLike,
    wavelet: WaveletLike,
    level: int | None = None,
    axes: int | Iterable[int] | None = None,
    mode: str | None = None,
    integer: bool = False,
) -> tuple[Any, ...]:
    """The shape of a plan, and then the first arguments of its planner."""
    lengths = inputs.checked_shape("shape", shape)
    signal_type = inputs.signal_dtype("dtype", dtype, as_flag("integer", integer))
    check_size(lengths, signal_type, math.prod(lengths))
    return lengths, as_bank(wavelet), signal_type, len(lengths), level, axes, mode, integer


@public("wavecore")
class Plan:
    """A transform prepared for arrays of one shape and type.

    A plan is immutable, and any number of threads may use it at once. Given an `out`, its methods
    make no new arrays, except with spectral and quincunx banks.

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
        arguments = _checked(shape, dtype, wavelet, level, axes, mode, integer)
        self._prepare(planner_for(*arguments[1:], None, None), arguments[0])
        for message in self._warnings:
            warn(message)

    def _prepare(self, planner: Planner, shape: tuple[int, ...], warns: bool = True) -> Self:
        self._planner, self._transform = planner, (transform := planner.transform(shape))
        self._attempt = transform.attempt
        self._container: type[Coefficients] = transform.container or Coefficients
        self._warnings = planner.warnings(transform) if warns else []
        return self

    def _settled(self) -> Request:
        return self._planner.request._replace(level=self.level, mode=self.mode)

    def _description(self) -> dict[str, Any]:
        """All but the bank, in plain values. Files and pickles store this form."""
        request = self._settled()
        variant = request.variant and {"kind": request.variant.kind, **vars(request.variant)}
        plain = {"dtype": self.dtype.name, "variant": variant}
        return {"shape": self.shape, **request._asdict(), **plain}

    @classmethod
    def _restore(cls, description: dict[str, Any], bank: Bank) -> "Plan":
        options = dict(description)
        fields = options.pop("variant")
        shape, *arguments = _checked(wavelet=bank, **options)
        planner = Planner(*arguments, None, kinds.variant(**fields) if fields else None)  # type: ignore[call-arg]
        return _new(cls)._prepare(planner, shape, warns=False)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the signal."""
        return self._transform.shape

    @property
    def dtype(self) -> np.dtype[Any]:
        """The type of the signal that `inverse` returns."""
        return self._planner.request.dtype

    @property
    def wavelet(self) -> Bank:
        """The bank."""
        return self._planner.bank

    @property
    def level(self) -> int:
        """The number of levels."""
        return self._transform.level

    @property
    def axes(self) -> tuple[int, ...]:
        """The transformed axes, as non-negative indices in the order given."""
        return self._planner.request.axes

    @property
    def mode(self) -> str:
        """The boundary mode."""
        return self._transform.mode

    @property
    def integer(self) -> bool:
        """Whether the transform maps integers to integers."""
        return self._planner.request.integer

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
            An array of the plan's shape and type, to overwrite; or of integers, as for
            `reconstruct`.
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

    def _check_signal(self, x: ArrayLike, converts: bool) -> Array:
        signal, dtype = inputs.as_array("x", x), self.dtype
        if signal.shape != self.shape:
            raise ValueError(f"x must have the plan's shape {self.shape}, got {signal.shape}")
        is_checked = converts or self.integer or signal.dtype.kind in "biu"
        if not is_checked and inputs.working_dtype("x", signal.dtype) != dtype:
            raise TypeError(
                f"x has dtype {signal.dtype} but the plan is for {dtype}; "
                "convert x, or make a plan for its dtype"
            )
        return signal

    def _split(
        self,
        direction: Direction,
        x: ArrayLike,
        out: Coefficients | None,
        workers: int | None,
        converts: bool = False,
    ) -> Coefficients:
        count = default_workers() if workers is None else worker_count(workers)
        if out is not None and (type(out) is not self._container or out._plan is not self):
            self._check_coefficients("out", out)
        target = None if out is None else out._data
        data = self._attempt(direction, x, target, count)
        if data is None:
            data = self._transform.split(direction, self._check_signal(x, converts), target, count)
        if out is None:
            out = _new(self._container)
            out._plan, out._data = self, data
        return out

    def _merge(
        self, direction: Direction, c: Coefficients, out: Array | None, workers: int | None
    ) -> Array:
        count = default_workers() if workers is None else worker_count(workers)
        if type(c) is not self._container or c._plan is not self:
            self._check_coefficients("c", c)
        signal = self._attempt(direction, c._data, out, count)
        return self._transform.merge(direction, c._data, out, count) if signal is None else signal

    def _summary(self) -> str:
        variant, wavelet = self._planner.request.variant, self.wavelet.name or self.wavelet
        return (
            f"{self.shape} {self.dtype}: {wavelet!r}, level {self.level}, "
            f"{self.mode}, axes {self.axes}{', integer' * self.integer}"
            + (f", {variant.kind}" if variant else "")
        )

    def _value(self) -> tuple[Any, ...]:
        return self.shape, self._settled(), self.wavelet

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Plan):
            return NotImplemented
        return other is self or other._value() == self._value()

    def __hash__(self) -> int:
        return hash(self._value())

    def __reduce__(self) -> tuple[Any, ...]:
        return self._restore, (self._description(), self.wavelet)

    def __repr__(self) -> str:
        return f"<Plan for {self._summary()}>"


def new_plan(planner: Planner, shape: tuple[int, ...]) -> Plan:
    """The plan for the shape of `x`, which the planner keeps for a while if it is light."""
    if 0 in shape:
        inputs.checked_shape("the shape of x", shape)
    plan = _new(Plan)._prepare(planner, shape)
    if len(planner.plans) >= _KEPT_PLANS:
        planner.plans.clear()
    if not plan._transform.is_heavy:
        core.keep(planner.plans, shape, plan, _SLOT_BYTES)
    return plan


def plan_for(
    shape: tuple[int, ...],
    dtype: np.dtype[Any],
    bank: Bank,
    level: int | None,
    axes: int | Iterable[int] | None,
    mode: str | None,
    variant: Variant | None,
) -> Plan:
    """The plan that `transformed` would use, in floating point. It gives no warning."""
    planner = planner_for(bank, dtype, len(shape), level, axes, mode, False, None, variant)
    return planner.plans.get(shape) or new_plan(planner, shape)


def checked_plan(plan: object) -> Plan:
    """What a user gave for one."""
    if not isinstance(plan, Plan):
        raise TypeError(f"plan must be a wavecore.Plan, got {type(plan).__name__}")
    return plan


def warnings_of(plan: Plan) -> list[str]:
    """What a user who asked for it is to be told."""
    return plan._warnings


def transform_of(plan: Plan) -> Transform:
    """What runs a plan, and knows where its bands lie."""
    return plan._transform


def variant_of(plan: Plan) -> Variant | None:
    """What sets a plan apart from its bank's own transform, if anything does."""
    return plan._planner.request.variant


describe = Plan._description
restore = Plan._restore


def coefficients_of(plan: Plan, data: Array) -> Coefficients:
    """Coefficients of the class that suits `plan`, over a flat array."""
    return plan._container(plan, data)


def check_belongs(name: str, c: object, plan: Plan) -> None:
    """Refuse anything but coefficients of `plan`."""
    plan._check_coefficients(name, c)
