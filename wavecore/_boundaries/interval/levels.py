"""The edge rows of a level in double precision, from those of a reference level that is like it.

Two levels of one parity differ only in how polynomials reach their first K samples, and so by a
K x K matrix X, the *distortion*. If the reference has the low-pass rows [A B] and the high-pass
rows [C D], split after those samples, the level's own rows span [A X, B] and [C X^-T, D]. Both are
still staggered, so it remains to orthonormalise them in order. That is well conditioned if X is.

The triangle that this takes out of the low-pass rows is all that the next level needs: its
distortion is linear in it, if the bank has all K moments. With fewer, as in a coiflet, there is a
constant term too, and the two would cancel. Such a bank hands on the triangle less the identity.
"""

import numpy as np

from ..._caches import cached
from ..._checks import Floats


class References:
    """The reference levels at one end of a bank.

    The first few depths have their own, and the last serves all that follow. Each has one for an
    even length and, at the right end, one for an odd length, whose edge space is padded to 2K
    dimensions with a last high-pass row that stands for nothing. An axis of parities has a single
    entry where the parity makes no difference.
    """

    def __init__(
        self, bases: Floats, rows: Floats, starts: Floats, links: Floats, offsets: Floats
    ) -> None:
        self.bases = bases  # [parity]: of the edge space
        self.rows = rows  # [depth, parity]: low-pass, then high-pass, in that basis
        self.starts = starts  # [self-similar, parity]: the distortion of the first level
        # [finer depth, finer parity, parity]: the factor on what is handed on, and the constant.
        self.links, self.offsets = links, offsets

    @property
    def has_all_moments(self) -> bool:
        """Whether the bank has K of them, without which it has no self-similar start."""
        return len(self.starts) > 1

    def nearest(
        self, self_similar: bool, parities: tuple[bool, ...], handed: Floats | None
    ) -> tuple[Floats, Floats]:
        """The rows of a level's reference and its distortion, from what the finer one handed on."""
        deepest, parity = len(self.rows) - 1, -parities[-1]
        depth = len(parities) - 1 + deepest * self_similar  # that origin is settled from the start
        rows = self.rows[min(depth, deepest), parity]
        if handed is None:
            return rows, self.starts[int(self_similar), parity]
        link = min(depth - 1, deepest), -parities[-2], parity
        return rows, self.links[link] @ handed + self.offsets[link]


def _deviation(before: Floats, after: Floats) -> Floats:
    """The triangle less the identity, for orthonormal rows whose first K columns have changed.

    Its last rows are tiny and their links huge, so they must keep their own significant digits.
    """
    identity, index = np.eye(before.shape[-1]), np.arange(before.shape[-1])
    change = (after - before) @ (after + before).swapaxes(1, 2)
    change = (change + change.swapaxes(1, 2)) / 2  # in the rows' inner products
    triangle = np.linalg.cholesky(identity + change)
    deviation: Floats = triangle * (1 - identity)
    rest = change[:, index, index] - (deviation**2).sum(axis=2)
    deviation[:, index, index] = rest / (1 + triangle[:, index, index])
    return deviation


@cached()
def _shares(half: int) -> tuple[Floats, Floats]:
    """The matrices S and T for which ``(S - T * (Q @ Q.T)) @ Q`` is Gram-Schmidt to first order.

    Low-pass and high-pass rows take turns, so that none is mixed with one that reaches further in.
    """
    turn = np.array([*range(0, 2 * half, 2), *range(1, 2 * half, 2)])
    return 1.5 * np.eye(2 * half), (np.sign(turn[:, None] - turn) + 1) / 2


@cached()
def level(
    left: References, right: References, self_similar: bool, parities: tuple[bool, ...]
) -> tuple[tuple[Floats, Floats], Floats]:
    """The rows at both ends of the last of some levels, as `edges` has them, and what it hands on.

    The ends are stacked, since a call into NumPy costs more than the arithmetic that it does here.
    """
    finer = level(left, right, self_similar, parities[:-1])[1] if parities[:-1] else (None, None)
    left_rows, left_distortion = left.nearest(self_similar, (False,) * len(parities), finer[0])
    right_rows, right_distortion = right.nearest(self_similar, parities, finer[1])
    half, odd = len(left_distortion), int(parities[-1])

    distortion = np.array([left_distortion, right_distortion])
    spans = np.array([left_rows, right_rows]).reshape(2, 2, half, 2 * half)
    low, high = spans[:, 0, :, :half], spans[:, 1, :, :half].swapaxes(1, 2)
    before = low.copy()
    low[:], high[:] = low @ distortion, np.linalg.solve(distortion, high)

    # An upper triangle is inverted without pivoting, which keeps the staggered zeros exact.
    upper = np.linalg.cholesky(spans @ spans.swapaxes(2, 3)).swapaxes(2, 3)
    rows = (np.linalg.inv(upper).swapaxes(2, 3) @ spans).reshape(2, 2 * half, 2 * half)
    # Cholesky's method squares the condition number. A second pass wins those digits back.
    keep, share = _shares(half)
    rows = (keep - share * (rows @ rows.swapaxes(1, 2))) @ rows

    if left.has_all_moments:
        handed = spans[:, 0] @ rows[:, :half].swapaxes(1, 2)
    else:
        handed = _deviation(before, low)
    left_rows = rows[0] @ left.bases[0, :, :-1]
    right_rows = rows[1, : 2 * half - odd] @ right.bases[odd, :, : -1 - odd]
    return (left_rows, right_rows), handed
