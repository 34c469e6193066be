"""The C interface from Python's side, for Numba and ctypes.

``run(handle, direction, input, output, workers)`` is the C function itself. It takes the addresses
of C-contiguous arrays, and returns `OK` or another code, which `explain` puts into words.
"""

import ctypes
import os

from ._engine import Plan, checked_plan, transform_of
from ._engine.contract import Direction
from ._kernels import core

__all__ = ["ADJOINT", "FORWARD", "INVERSE", "INVERSE_ADJOINT", "OK", "borrow", "explain", "run"]

FORWARD, INVERSE, ADJOINT, INVERSE_ADJOINT = map(int, Direction)
OK = 0

_table = core.C_API  # wavecore_import() finds it by this name
_pointer, _int = ctypes.c_void_p, ctypes.c_int
run = ctypes.CFUNCTYPE(_int, _pointer, _int, _pointer, _pointer, _int)(core.C_RUN)
_explain = ctypes.CFUNCTYPE(ctypes.c_char_p, _int)(core.C_EXPLAIN)


def get_include() -> str:
    """Return the folder of ``wavecore_capi.h``, for a compiler's include path.

    Examples
    --------
    >>> import os, wavecore as wc
    >>> os.listdir(wc.get_include())
    ['wavecore_capi.h']
    """
    return os.path.join(os.path.dirname(__file__), "include")


class _Handle(int):
    """An address that keeps what lies there alive."""

    loan: core.Loan

    def __reduce__(self) -> str:
        raise TypeError("a handle is an address in this process; pickle its plan instead")


def _loan(plan: Plan) -> core.Loan:
    transform, limit = transform_of(plan), 0
    directions = list(Direction)[: 2 if plan.integer else None]
    if plan.integer:
        if plan.dtype.name not in ("int32", "int64"):
            raise ValueError(
                f"C takes integers as int32 or int64, got {plan}; plan for one of those"
            )
        limit = transform.integers.limit(False, plan.dtype)
    natives = [transform.in_c(direction) if plan.level else None for direction in directions]
    if plan.level and not all(natives):
        raise ValueError(
            f"{plan} does not run wholly in C. Those that do are decompose's, for all but "
            "spectral banks, recursive quincunx banks and quincunx axes out of order; and "
            "stationary's, in its periodic mode"
        )
    bands = [(0, *transform.approx)]
    bands += [(j, *band) for j in range(plan.level, 0, -1) for band in transform.details(j)]
    return core.Loan(natives, plan.dtype, plan.shape, plan.level, bands, limit)


def borrow(plan: Plan) -> int:
    """Return the handle of a plan, for `run`. It is valid while it or the plan is alive.

    Parameters
    ----------
    plan : wavecore.Plan

    Raises
    ------
    ValueError
        If the plan does not run wholly in C.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> from wavecore import capi
    >>> handle = capi.borrow(wc.Plan(4, float, "haar"))
    >>> x, data = np.ones(4), np.empty(4)
    >>> capi.run(handle, capi.FORWARD, x.ctypes.data, data.ctypes.data, 1), data
    (0, array([2., 0., 0., 0.]))
    """
    kept = vars(transform_of(checked_plan(plan)))
    loan = kept.get("loan") or kept.setdefault("loan", _loan(plan))
    handle = _Handle(loan.address)
    handle.loan = loan
    return handle


def explain(code: int) -> str:
    """Return a sentence on a code that `run` gave.

    Examples
    --------
    >>> from wavecore import capi
    >>> capi.explain(-3)
    'the input and the output overlap'
    """
    return str(_explain(code).decode())
