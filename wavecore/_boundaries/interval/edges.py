"""The edge rows of any orthogonal bank, in high precision.

Take a bank of 2K taps and p moments, and count samples and steps inwards from one end. The steps
from K on are plain filtering, and do not touch the first K samples. What they leave over is the
edge space, of 2K dimensions, or one fewer at the far end of an odd length. Its K low-pass rows span
the projections of the polynomials of degree below p, and the plain low-pass steps p to K - 1. The
high-pass rows span the rest, and so take polynomials to zero.

Below the first level a polynomial arrives with its first K samples changed by the finer edges. That
change, its *defect*, is all that one level hands to the next.

Either set of rows has just one orthonormal basis, up to signs, in which each row ends before the
next. Finding it is ill-conditioned, hence the high precision.
"""

import math
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple, TypeAlias

import numpy as np

from ..._algebra import decimals
from ..._algebra.moments import vanishing_moments
from ..._caches import cached
from ..._checks import Array, Floats, frozen
from ...banks import FilterBank
from .exact_taps import refined
from .orthogonal import orthogonal_taps

# The square of a weight that is far below double precision, and far above the working precision.
_NEGLIGIBLE = Decimal("1e-40")


class End(NamedTuple):
    """A bank as seen from one end of the signal, with its taps in order from that end."""

    low: tuple[Decimal, ...]
    high: tuple[Decimal, ...]
    moments: int


class Frame(NamedTuple):
    """What the levels of one parity share at one end.

    Polynomials are in the Newton basis whose member n is 1 at index n and 0 from there to p - 1.
    """

    basis: Floats  # of the edge space: the first K samples, then staggered rows on the others
    generators: Array  # in `basis`: K staggered rows that span the low-pass ones, given no defect
    polynomials: Array  # (p, K): their values at the first K indices
    refinement: Array  # (p, p): row n is the polynomial whose approximation is polynomial n


class Edge(NamedTuple):
    """The rows at one end of one level. Both rows and columns run inwards."""

    rows: Floats  # the K low-pass ones, then the high-pass ones
    coordinates: Floats  # of `rows`, in the frame's basis
    defect: Array  # (p, K): of each polynomial, in the approximation that these rows give


# The defect with which polynomials reach the first level.
Origin: TypeAlias = Callable[[End], Array]


def digits_for(tap_count: int) -> int:
    """A wide margin over what the standard filters need: about 45 for db10, and 70 for db16."""
    return max(76, 4 * tap_count - 4)


@cached()
def ends(bank: FilterBank) -> tuple[End, End]:
    """The left and the right end of an orthogonal bank."""
    taps = orthogonal_taps(bank)
    assert taps is not None
    with decimals.precision(digits_for(taps.shape[1])):
        low, high = map(tuple, refined(taps))
    moments = vanishing_moments(taps[1])
    return End(low, high, moments), End(low[::-1], high[::-1], moments)


def _newton_basis(moments: int, indices: range) -> Array:
    """The binomial coefficients (p - 1 - k choose p - 1 - n), as polynomials in the index k."""
    values = [
        math.prod(range(n + 1 - k, moments - k)) // math.factorial(moments - 1 - n)
        for n in range(moments)
        for k in indices
    ]
    return decimals.array(values).reshape(moments, len(indices))


@cached()
def frame(end: End, odd: bool) -> Frame:
    """The frame of an end. If `odd`, every step lies one sample nearer to it.

    It takes its precision from `edge`, under which alone it may be called.
    """
    half, p = len(end.low) // 2, end.moments

    # The low-pass steps from -K to K - 1, cut off at the end of the signal.
    steps = range(-half, half)
    index = np.arange(3 * half - 1 - odd) - 2 * np.array(steps)[:, None] + half - 1 + odd
    plain = np.array([0, *end.low, 0]).take(index + 1, mode="clip")

    _, tails = decimals.gram_schmidt(plain[half + odd :, half:])
    basis = np.eye(half + len(tails), plain.shape[1])
    basis[half:, half:] = tails

    coefficients = _newton_basis(p, steps)
    polynomials = coefficients[:, half:]
    rows = np.vstack([coefficients[:, : half + p] @ plain[: half + p], plain[half + p :]])
    generators = np.hstack([rows[:, :half], np.tril(rows[:, half:] @ tails.T, -odd)])

    # The first p values form Pascal's triangle, which alternating signs invert.
    from_values = polynomials[:, :p] * (-1) ** np.add.outer(range(p), range(p))
    return Frame(basis, generators, polynomials, coefficients @ plain[:, :p] @ from_values)


def _complement(rows: Array) -> Array:
    """The staggered rows that complete orthonormal `rows` to a basis. Each ends above zero.

    They are what Gram-Schmidt makes of the unit vectors, taken from the last backwards.
    """
    given, size = rows.shape
    for last in reversed(range(size)):
        reaching = rows[np.flatnonzero(rows[:, last]), : last + 1]
        rest = -reaching[:, last] @ reaching
        rest[last] += 1
        if rest[last] > _NEGLIGIBLE:
            rows = np.vstack([decimals.zeros(size), rows])
            rows[0, : last + 1] = rest * (1 / Decimal(rest[last]).sqrt())
        if len(rows) == size:
            break
    return rows[:-given]


def arriving(end: End, origin: Origin, finer: tuple[bool, ...]) -> Array:
    """The defect with which polynomials reach a level, given the parities of the `finer` ones."""
    return edge(end, origin, finer).defect if finer else origin(end)


@cached()
def edge(end: End, origin: Origin, parities: tuple[bool, ...]) -> Edge:
    """The edge of the last of some levels, whose `parities` say if their lengths are odd.

    The innermost weight of a row has the sign of the plain low-pass filter's, as in the frame's
    basis. An odd end's first row stops short of the plain samples, and takes its generator's sign.
    """
    half, p = len(end.low) // 2, end.moments
    with decimals.precision(digits_for(2 * half)):
        defect = arriving(end, origin, parities[:-1])
        basis, generators, polynomials, refinement = frame(end, parities[-1])
        generators = generators.copy()
        generators[:p, :half] += refinement @ defect
        triangle, low = decimals.gram_schmidt(generators)
        high = _complement(low)
        # A polynomial projects to its generator plus its share of the steps from p to K - 1.
        seen = triangle[:p] + polynomials[:, p:] @ triangle[p:]
        defect = seen - polynomials

    in_basis = np.vstack([low, high]).astype(float)
    rows = in_basis @ basis
    if np.abs(rows @ rows.T - np.eye(len(rows))).max() > 1e-14:
        raise ValueError(
            "wavelet has boundary filters too ill-conditioned to find; use mode='periodization'"
        )
    return Edge(frozen(rows), frozen(in_basis), defect)


def sampled(end: End) -> Array:
    """The origin of signals that are plain samples: no defect."""
    return decimals.zeros(end.moments, len(end.low) // 2)
