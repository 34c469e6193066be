"""Kwon and Lee's Tables 1 and 2, by counting what a plain version of their algorithm does."""

from collections import Counter

import numpy as np
import pytest

import wavecore as wc


class Counted:
    """A number that depends on the signal. Sums and products of constants alone cost nothing."""

    def __init__(self, value, tally):
        self.value, self._tally = value, tally

    def _result(self, kind, value):
        self._tally[kind] += 1
        return Counted(value, self._tally)

    def __add__(self, other):
        return self._result("+", self.value + other.value)

    def __sub__(self, other):
        return self._result("+", self.value - other.value)

    def __mul__(self, constant):
        return self._result("*", self.value * constant)


def total(terms):
    first, *others = terms
    return sum(others, first)


def dot(x, weights):
    return total(each * weight for each, weight in zip(x, weights, strict=True))


def projected(block, following, v):
    """Equations 7 and 12."""
    *differences, last = (a - b for a, b in zip(block, following, strict=True))
    shared = dot(differences, v[:-1] / v[-1]) + last
    return [each - shared * weight for each, weight in zip(block, v * v[-1], strict=True)]


def lee_dct(x):
    """The DCT-II, without its scale factors."""
    if (n := len(x)) == 1:
        return x
    pairs = list(zip(x[: n // 2], x[::-1], strict=False))
    even = lee_dct([a + b for a, b in pairs])
    odd = lee_dct(
        [(a - b) * (0.5 / np.cos(np.pi * (i + 0.5) / n)) for i, (a, b) in enumerate(pairs)]
    )
    odd = [a + b for a, b in zip(odd, odd[1:], strict=False)] + odd[-1:]  # noqa: RUF007
    return [each for pair in zip(even, odd, strict=True) for each in pair]


def direct(bank, x):
    return [dot(x, taps) for taps in bank.filters]


def factorised(bank, x):
    z = projected(x[: len(x) // 2], x[len(x) // 2 :], bank.vectors[0])
    return [total(z) * bank.unitary[0, 0], *(dot(z, row) for row in bank.unitary[1:])]


def fast(bank, x):
    return lee_dct(projected(x[: len(x) // 2], x[len(x) // 2 :], bank.vectors[0]))


def counts(algorithm, bands):
    """Multiplications and additions, once the result is seen to be the library's."""
    bank, tally = wc.design.mband(bands), Counter()
    x = np.random.default_rng(0).standard_normal(2 * bands)
    y = np.array([each.value for each in algorithm(bank, [Counted(v, tally) for v in x])])
    if algorithm is fast:  # the paper leaves the scale of each channel out
        y *= bank.unitary[:, 0] / np.cos(np.pi * np.arange(bands) / (2 * bands))
    assert np.abs(y - wc.decompose(x, bank, 1).data[::2]).max() < 1e-12
    return tally["*"], tally["+"]


@pytest.mark.parametrize("m", [2, 3, 5, 8, 16])
def test_table_1(m):
    assert counts(direct, m) == (2 * m * m, 2 * m * m - m)
    assert counts(factorised, m) == (m * m + m, m * m + 2 * m - 1)


@pytest.mark.parametrize(
    ("m", "printed"),
    [(4, (11, 20)), (8, (27, 52)), (16, (63, 128)), (32, (143, 304)), (64, (319, 704))],
)
def test_table_2(m, printed):
    assert counts(fast, m) == printed
