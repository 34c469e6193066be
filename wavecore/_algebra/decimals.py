"""Linear algebra in high precision, on NumPy object arrays of `Decimal`.

This work is done while a plan is built, for which mpmath is too slow.
"""

import decimal
from contextlib import AbstractContextManager
from decimal import Decimal

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array


def precision(digits: int) -> AbstractContextManager[decimal.Context]:
    """Compute with so many digits, whatever the user's own settings."""
    limits = decimal.MIN_EMIN, decimal.MAX_EMAX
    traps = [decimal.InvalidOperation, decimal.DivisionByZero]
    context = decimal.Context(digits, decimal.ROUND_HALF_EVEN, *limits, traps=traps)
    return decimal.localcontext(context)


def digits() -> int:
    """The working precision."""
    return decimal.getcontext().prec


def array(values: ArrayLike) -> Array:
    """Floats or integers, converted exactly."""
    return np.asarray(np.frompyfunc(Decimal, 1, 1)(np.asarray(values, object)))


def zeros(*shape: int) -> Array:
    """An array of zeros."""
    return np.full(shape, Decimal(0))


def gram_schmidt(rows: Array) -> tuple[Array, Array]:
    """A lower triangle with a positive diagonal, and orthonormal rows that it takes to `rows`."""
    lower, basis = zeros(len(rows), len(rows)), zeros(*rows.shape)
    width = 0
    for n, row in enumerate(rows):
        width = max(width, np.flatnonzero(row)[-1] + 1)
        earlier, rest = basis[:n, :width], row[:width]
        lower[n, :n] = earlier @ rest
        rest = rest - lower[n, :n] @ earlier
        lower[n, n] = (rest @ rest).sqrt()
        basis[n, :width] = rest * (1 / lower[n, n])
    return lower, basis


def cholesky(gram: Array) -> Array:
    """The lower triangle with a positive diagonal whose rows have the inner products `gram`."""
    lower = zeros(*gram.shape)
    for n in range(len(gram)):
        column = gram[n:, n] - lower[n:, :n] @ lower[n, :n]
        lower[n:, n] = column / column[0].sqrt()
    return lower


def least_norm(matrix: Array, target: Array) -> Array:
    """The shortest x with ``matrix @ x == target``, for a vector or for each column of a matrix."""
    lower, basis = gram_schmidt(matrix)
    weights = zeros(*target.shape)
    for n, row in enumerate(lower):
        weights[n] = (target[n] - row @ weights) / row[n]
    return np.asarray(basis.T @ weights)
