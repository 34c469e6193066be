"""How each boundary mode continues a signal past its ends.

A rule maps positions, which may lie any distance outside a signal of `n` samples, to terms: pairs
of sample indices and weights whose sum gives the values there.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from .._checks import Array

Terms: TypeAlias = list[tuple[Array | int, Array | float]]
Extension: TypeAlias = Callable[[Array, int], Terms]


def zero(at: Array, n: int) -> Terms:
    """... 0 0 | a b c | 0 0 ..."""
    return [(at % n, (at >= 0) & (at < n))]


def constant(at: Array, n: int) -> Terms:
    """... a a | a b c | c c ..."""
    return [(np.clip(at, 0, n - 1), 1)]


def periodic(at: Array, n: int) -> Terms:
    """... b c | a b c | a b ..."""
    return [(at % n, 1)]


def periodization(at: Array, n: int, block: int = 2) -> Terms:
    """... c c | a b c | c a ...: periodic, once the last sample has filled the last block."""
    return constant(at % (n + -n % block), n)


def symmetric(at: Array, n: int) -> Terms:
    """... b a | a b c | c b ..."""
    return [(np.minimum(at % (2 * n), (-1 - at) % (2 * n)), 1)]


def antisymmetric(at: Array, n: int) -> Terms:
    """... -b -a | a b c | -c -b ..."""
    [(index, _)] = symmetric(at, n)
    return [(index, 1 - 2 * (at // n % 2))]


def reflect(at: Array, n: int) -> Terms:
    """... c b | a b c | b a ..."""
    period = max(2 * n - 2, 1)
    return [(np.minimum(at % period, -at % period), 1)]


def antireflect(at: Array, n: int) -> Terms:
    """... 2a-c 2a-b | a b c | 2c-b 2c-a ...: each period climbs by 2(c - a)."""
    if n == 1:
        return constant(at, n)
    periods, within = np.divmod(at + n - 1, 2 * n - 2)
    mirrored = within < n - 1
    index = np.abs(within - (n - 1))
    # The last sample itself is its own mirror image; naming it directly keeps its weight exact.
    inside = (at >= 0) & (at < n)
    return [
        (np.where(inside, at, index), np.where(mirrored & ~inside, -1, 1)),
        (0, 2 * (mirrored - periods) * ~inside),
        (n - 1, 2 * periods * ~inside),
    ]


def smooth(at: Array, n: int) -> Terms:
    """... 3a-2b 2a-b | a b c | 2c-b 3c-2b ..."""
    if n == 1:
        return constant(at, n)
    end = np.clip(at, 0, n - 1)
    distance = np.abs(at - end)
    return [(end, 1 + distance), (end - np.sign(at - end), -distance)]


# The modes that keep every coefficient whose filter touches the signal; the default comes first.
EXPANSIVE: dict[str, Extension] = {
    rule.__name__: rule
    for rule in (symmetric, zero, constant, reflect, periodic, smooth, antisymmetric, antireflect)
}
SLOPING = ("smooth", "antireflect")
