"""Small least-squares problems with equality constraints and many local minima.

A model takes parameters, along the last axis of a batch, to residuals and constraints. It must be
analytic, since it is differentiated by complex steps.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from .._checks import Array, Floats
from .._lazy import importing

Model: TypeAlias = Callable[[Array], tuple[Array, Array]]

_PENALTIES = np.repeat([0.3, 3, 30, 300], [40, 25, 25, 50])  # one for each iteration
_NEWTON_STEPS = 12
_FEASIBLE = 1e-14


def _linearized(model: Model, x: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """The residuals, the constraints, and the slopes of each with a row for each parameter."""
    tiny = 1e-30
    r, c = model(x[..., None, :] + 1j * tiny * np.eye(x.shape[-1]))
    return r[..., 0, :].real, c[..., 0, :].real, r.imag / tiny, c.imag / tiny


def _descended(model: Model, x: Floats) -> Floats:
    """Levenberg-Marquardt from every row of `x` at once, under a rising penalty. Best first."""

    def cost(x: Floats, penalty: float) -> Floats:
        r, c = model(x)
        return np.asarray(np.square(r).sum(axis=1) + np.square(penalty * c).sum(axis=1))

    damping = np.ones(len(x))
    for penalty in _PENALTIES:
        r, c, dr, dc = _linearized(model, x)
        misfit, slopes = np.hstack([r, penalty * c]), np.dstack([dr, penalty * dc])
        normal = slopes @ slopes.swapaxes(1, 2)
        ridge = damping + 1e-13 * normal.max(axis=(1, 2))
        normal += ridge[:, None, None] * np.eye(x.shape[1])
        trial = x - np.linalg.solve(normal, slopes @ misfit[..., None])[..., 0]
        better = cost(trial, penalty) < cost(x, penalty)
        x, damping = np.where(better[:, None], trial, x), damping * np.where(better, 0.25, 4)
    return x[np.argsort(cost(x, _PENALTIES[-1]))]


def _polished(model: Model, x: Floats) -> Floats | None:
    """Newton's method on Lagrange's conditions, which allows for constraints that are redundant."""
    nudge = 1e-7
    for _ in range(_NEWTON_STEPS):
        r, c, dr, dc = _linearized(model, x + nudge * np.eye(len(x) + 1, len(x), -1))
        gradients = np.einsum("npk,nk->np", dr, r)
        gradients -= dc @ np.linalg.lstsq(dc[0], gradients[0], rcond=1e-10)[0]
        hessian = (gradients[1:] - gradients[0]) / nudge
        system = np.block([[hessian, dc[0]], [dc[0].T, np.zeros((len(c[0]),) * 2)]])
        x = x - np.linalg.lstsq(system, np.append(gradients[0], c[0]), rcond=1e-12)[0][: len(x)]
        if np.abs(x).max() > 1e3:
            return None
    return x if np.abs(model(x)[1]).max() <= _FEASIBLE else None


def minima(model: Model, starts: Floats, count: int) -> list[tuple[float, Floats]]:
    """The cost and parameters of those of the `count` best descents that meet the constraints."""
    found = (_polished(model, x) for x in _descended(model, starts)[:count])
    return [(float(np.square(model(x)[0]).sum()), x) for x in found if x is not None]


def constrained_minimum(
    objective: Callable[[Floats], float], constraints: Callable[[Floats], Floats], start: Floats
) -> Floats:
    """The nearest one of any smooth objective, with the constraints then met to rounding."""
    with importing:
        from scipy.optimize import approx_fprime, minimize

    equations, options = {"type": "eq", "fun": constraints}, {"ftol": 1e-11, "maxiter": 500}
    x: Floats = minimize(objective, start, method="SLSQP", constraints=equations, options=options).x
    for _ in range(_NEWTON_STEPS):
        x = x - np.linalg.lstsq(approx_fprime(x, constraints), constraints(x), rcond=None)[0]
    if not np.abs(constraints(x)).max() <= _FEASIBLE:
        raise ArithmeticError("the search ended without a bank that meets the conditions")
    return x
