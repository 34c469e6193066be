"""The boundary filters of Cohen, Daubechies and Vial (Mallat, 7.5.3), for 2p taps and p moments.

Their signal holds the coefficients of a function in a basis that already has p scaling functions at
each edge. Those functions are the same at every scale, so the filters are the fixed point of the
recursion in `edges`: they hand on the very defect that they were given.
"""

from ..._algebra import decimals
from ..._checks import Array
from .edges import End, frame


def self_similar(end: End) -> Array:
    """The origin that levels of even length leave unchanged."""
    _, generators, polynomials, refinement = frame(end, False)

    # The inner products G of the polynomials' edge parts satisfy G = R G R' + T T', with R the
    # refinement and T the weights on plain samples. The terms of the series halve, and each pass
    # doubles their number.
    tails = generators[:, end.moments :]
    gram, power = tails @ tails.T, refinement
    for _ in range((4 * decimals.digits()).bit_length()):
        gram, power = gram + power @ gram @ power.T, power @ power

    defect: Array = decimals.cholesky(gram) - polynomials
    return defect
