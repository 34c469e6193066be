"""Red-black lifting with interpolating steps.

Kovačević and Sweldens, "Wavelet families of increasing order in arbitrary dimensions", 2000.
"""

import itertools
from fractions import Fraction

import numpy as np

from .._checks import Array, Floats, as_integer
from ..banks import QuincunxBank
from ._diamond import octant, rings

# For each order, the squared radius of the smallest disc whose odd sites can reach it.
_DISCS = {2: 1, 4: 5, 6: 13, 8: 25}


def _least_interpolation(masks: Floats) -> Floats:
    """A weight for each ring in `masks`, with which they predict the centre.

    This is de Boor and Ron's elimination by degree, in exact arithmetic. It starts from the mean of
    the first ring, and spends the other rings on cancelling the moments of the lowest degrees.
    """
    sites = [np.argwhere(mask).astype(object) - len(mask) // 2 for mask in masks]
    means = np.diag(np.array([Fraction(1, len(ring)) for ring in sites]))
    weights, spare = means[0], list(means[1:] - means[0])
    degrees = itertools.count(2, 2)  # by symmetry, the odd moments vanish already
    while spare:
        degree = next(degrees)
        # The inner product of two filters' moments of this degree.
        gram = np.array([[((a @ b.T) ** degree).sum() for b in sites] for a in sites], object)
        unspent: list[Array] = []
        while spare:
            pivot = spare.pop()
            if norm := pivot @ gram @ pivot:
                weights, *spare = (w - pivot @ gram @ w / norm * pivot for w in (weights, *spare))
            else:
                unspent.append(pivot)
        spare = unspent
    return np.asarray(weights, np.float64)


def neville(order: int) -> QuincunxBank:
    """Design the quincunx bank that predicts each odd site by a polynomial through even ones.

    The update step has half the weights of the prediction, so both wavelets have `order` vanishing
    moments. Every weight is a binary fraction, and exact.

    Parameters
    ----------
    order : {2, 4, 6, 8}
        Polynomials of lower degree have no details. The steps read 4, 12, 24 or 44 neighbours.

    Returns
    -------
    QuincunxBank
        In two lifting steps, named ``neville2`` and so on.

    Examples
    --------
    >>> import wavecore as wc
    >>> predict, update = wc.design.neville(4).steps
    >>> (64 * update.taps).astype(int)
    array([[ 0, -1,  0, -1,  0],
           [-1,  0, 10,  0, -1],
           [ 0, 10,  0, 10,  0],
           [-1,  0, 10,  0, -1],
           [ 0, -1,  0, -1,  0]])
    """
    order = as_integer("order", order)
    if order not in _DISCS:
        raise ValueError(f"order must be 2, 4, 6 or 8, got {order}")
    offsets = octant(order - 1)
    is_odd, is_near = offsets.sum(axis=1) % 2 == 1, (offsets**2).sum(axis=1) <= _DISCS[order]
    masks = rings(offsets[is_odd & is_near])
    taps = np.tensordot(_least_interpolation(masks), masks, 1)
    steps = [("predict", -taps), ("update", taps / 2)]
    return QuincunxBank.from_steps(steps, name=f"neville{order}")
