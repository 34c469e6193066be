"""Polynomials in high precision: NumPy object arrays of mpmath numbers, lowest power first."""

import math
from collections.abc import Iterable
from functools import cache, reduce
from typing import Any, TypeAlias

import numpy as np

from .._checks import Array, Floats
from .._lazy import importing

Context: TypeAlias = Any
Number: TypeAlias = Any


def context(digits: int) -> Context:
    """A private mpmath context, whose precision no user or other thread can change."""
    with importing:
        import mpmath

    mp = mpmath.MPContext()
    mp.dps = digits
    return mp


def product(factors: Iterable[Any]) -> Array:
    """The product of polynomials."""
    one = np.ones(1, object)
    return reduce(np.convolve, (np.array(factor, object) for factor in factors), one)


def binomial(order: int) -> Array:
    """(1 + z)^order, which has `order` zeros at pi."""
    return np.array([math.comb(order, k) for k in range(order + 1)], object)


def low_pass(mp: Context, polynomial: Array) -> Floats:
    """The taps of `polynomial`, scaled to sum to the square root of two and correctly rounded."""
    scale = mp.sqrt(2) / mp.fsum(polynomial)
    return np.array([float(scale * tap) for tap in polynomial])


def bezout(order: int) -> list[int]:
    """The P of least degree with (1 - y)^order P(y) + y^order P(1 - y) = 1."""
    return [math.comb(order - 1 + k, k) for k in range(order)]


def in_z(polynomial: Iterable[Number]) -> Array:
    """The symmetric filter, up to scale, whose response is a polynomial in y = sin^2(w/2)."""
    *rest, leading = polynomial
    taps = np.array([leading], object)
    for power, coefficient in enumerate(reversed(rest), start=1):
        taps = product([taps, [-1, 2, -1]])
        taps[power] += coefficient * 4**power
    return taps


def real_factor(root: Number) -> list[Number]:
    """The real monic polynomial of least degree that vanishes at `root`."""
    return [-root.real, 1] if root.imag == 0 else [abs(root) ** 2, -2 * root.real, 1]


def digits_for(order: int) -> int:
    """Enough precision for the roots of `bezout(order)`, and for the smallest tap they give."""
    return 50 + order


def _polish(mp: Context, polynomial: Array, guesses: list[Number], *, paired: bool) -> None:
    """Aberth's iteration. If `paired`, a complex guess stands for its conjugate too."""
    slopes = polynomial[1:] * np.arange(1, polynomial.size)
    for _ in range(200):
        largest_step: Number = 0
        for i, y in enumerate(guesses):
            others = guesses[:i] + guesses[i + 1 :]
            others += [z.conjugate() for z in guesses if paired and z.imag]
            repulsion = sum(1 / (complex(y) - complex(z)) for z in others)
            newton = np.polyval(polynomial[::-1], y) / np.polyval(slopes[::-1], y)
            guesses[i] -= newton / (1 - newton * (repulsion if y.imag else repulsion.real))
            largest_step = max(largest_step, abs(newton))
        if largest_step < mp.sqrt(mp.eps):
            return
    raise ArithmeticError(f"the roots of degree {polynomial.size - 1} did not converge")


def roots(mp: Context, polynomial: Array) -> list[Number]:
    """The simple roots of a real polynomial, one of each conjugate pair, by rising real part."""
    # Off the real axis, two real guesses are free to become a conjugate pair.
    found = [mp.mpc(z * (1 + 1e-6j)) for z in np.roots(polynomial[::-1].astype(float))]
    _polish(mp, polynomial, found, paired=False)
    tidied = [z.real if abs(z.imag) < mp.sqrt(mp.eps) * abs(z) else z for z in found]
    return sorted((z for z in tidied if z.imag >= 0), key=lambda z: z.real)


@cache
def bezout_roots(order: int) -> tuple[Number, ...]:
    """The roots of `bezout(order)`, as `roots` gives them.

    They lie evenly along the curve abs(4y(1 - y)) = 1, or nearly, which starts the iteration close
    enough to converge in a few steps at any order.
    """
    mp = context(digits_for(order))
    turns = [mp.mpf(2 * k) / order for k in range(order // 2, 0, -1)]
    found = [(1 - mp.sqrt(1 - 1.1 * mp.expjpi(turn))) / 2 for turn in turns]
    _polish(mp, np.array(bezout(order), object), found, paired=True)
    return tuple(sorted(found, key=lambda y: y.real))
