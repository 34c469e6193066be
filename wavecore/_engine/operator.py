"""A plan as a SciPy operator."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.sparse.linalg import LinearOperator

from .._checks import Array
from .inputs import as_array


def _refusing_masks(name: str) -> Callable[..., Any]:
    """A method that looks at its argument before SciPy drops the mask."""

    def method(self: "Operator", x: Any) -> Any:
        if hasattr(x, "__array__") and not isinstance(x, np.matrix):
            x = as_array("x", x)
        return getattr(LinearOperator, name)(self, x)

    return method


class Operator(LinearOperator):  # type: ignore[misc]
    """The forward map of a plan, or its adjoint."""

    def __init__(self, plan: Any, is_adjoint: bool = False) -> None:
        sizes = plan._transform.size, math.prod(plan.shape)
        super().__init__(plan.dtype, sizes[::-1] if is_adjoint else sizes)
        self._plan, self._is_adjoint = plan, is_adjoint

    dot, matvec, rmatvec, matmat, rmatmat = map(
        _refusing_masks, ("dot", "matvec", "rmatvec", "matmat", "rmatmat")
    )

    def _apply(self, vector: Array) -> Array:
        plan = self._plan
        if vector.dtype.kind == "c" and plan.dtype.kind != "c":
            return np.asarray(self._apply(vector.real) + 1j * self._apply(vector.imag))
        vector = vector.astype(plan.dtype, copy=False)
        if self._is_adjoint:
            return np.ravel(plan.adjoint(plan._container(plan, vector)))
        return np.asarray(plan.forward(vector.reshape(plan.shape)).data)

    def _matvec(self, x: Array) -> Array:
        """SciPy gives a vector, a column, or from 1.18 a stack of vectors."""
        vectors, (outputs, inputs) = np.asarray(x), self.shape
        if vectors.shape[-1] != inputs or vectors.ndim == 1:
            return self._apply(vectors.ravel())
        results = [self._apply(vector) for vector in vectors.reshape(-1, inputs)]
        return np.reshape(results, (*vectors.shape[:-1], outputs))

    def _rmatvec(self, x: Array) -> Array:
        return self._adjoint()._matvec(x)

    def _adjoint(self) -> "Operator":
        return Operator(self._plan, not self._is_adjoint)

    def _transpose(self) -> Any:
        return super()._transpose() if self.dtype.kind == "c" else self._adjoint()

    def __reduce__(self) -> tuple[Any, ...]:
        if self._is_adjoint:
            return getattr, (self._adjoint(), "H")
        return self._plan.as_operator, ()
