"""The orthogonal matrices that have fast transforms."""

from typing import NamedTuple

import numpy as np

from .._checks import Array, Floats


def _cosines(size: int) -> Floats:
    # Folding each angle into the first quadrant as an integer keeps the matrix's symmetries exact.
    angles = np.outer(np.arange(size), 2 * np.arange(size) + 1) % (4 * size)
    return np.asarray(np.sin(np.pi * (np.abs(angles - 2 * size) - size) / (2 * size)))


def _signs(size: int) -> Floats:
    matrix: Floats = np.ones((1, 1))
    while len(matrix) < size:
        matrix = np.block([[matrix, matrix], [matrix, -matrix]])
    return matrix


def dct(size: int) -> Floats:
    """The orthonormal DCT-II, whose first row is constant."""
    return _cosines(size) * np.sqrt(np.where(np.arange(size) > 0, 2, 1) / size)[:, None]


def hadamard(size: int) -> Floats:
    """The orthonormal Walsh-Hadamard matrix for a power of two: row k changes sign k times."""
    signs = _signs(size)
    return np.asarray(signs[np.argsort(np.count_nonzero(np.diff(signs), axis=1))] / np.sqrt(size))


class FastForm(NamedTuple):
    """Row c of a matrix is `scale[c]` times row `source[c]` of an unnormalised fast transform."""

    kind: str
    source: Array
    scale: Floats


def fast_form(unitary: Floats) -> FastForm | None:
    """How `unitary` is a DCT or a Walsh-Hadamard matrix up to the order and signs of its rows."""
    size = len(unitary)
    if size & (size - 1):
        return None
    for kind, rows in (("hadamard", _signs(size)), ("dct", _cosines(size))):
        products = unitary @ rows.T
        source = np.abs(products).argmax(axis=1)
        scale = np.sign(products[range(size), source]) / np.linalg.norm(rows[source], axis=1)
        if np.abs(scale[:, None] * rows[source] - unitary).max() <= 4 * np.finfo(float).eps:
            return FastForm(kind, source, scale)
    return None
