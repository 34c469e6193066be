"""Paraunitary polynomial matrices as products of stages I + (z - 1) P, with P a projection.

A polynomial is an array of shape (..., rows, blocks, M): filters cut into blocks of M taps.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import NamedTuple, Self

import numpy as np

from .._checks import Floats

_EPS = float(np.finfo(float).eps)
_MAX_STEPS = 16  # of refinement, per stage
_MAX_SLOPES = 1 << 22  # entries in a Jacobian
_MAX_WORK = 1e10  # multiplications spent on refining one factorisation


def nearest_orthogonal(matrix: Floats) -> Floats:
    """The orthogonal factor of the polar decomposition."""
    left, _, right = np.linalg.svd(matrix)
    rough = left @ right
    return np.asarray(rough + (np.eye(len(rough)) - rough @ rough.T) @ rough / 2)


class Stage(NamedTuple):
    """An orthonormal basis in two parts: the rows that move on by a block, and those that stay."""

    moved: Floats
    kept: Floats

    @property
    def freedom(self) -> int:
        """The number of angles that change the projection."""
        return len(self.moved) * len(self.kept)

    def inverse(self) -> Self:
        """The stage whose product with this one is a shift by one block."""
        return type(self)(self.kept, self.moved)

    def turned(self, angles: Floats) -> Self:
        """The stage with each moved row turned towards each kept one by a small angle."""
        turn = angles.reshape(len(self.moved), len(self.kept))
        rows = np.vstack([self.moved + turn @ self.kept, self.kept - turn.T @ self.moved])
        return type(self)(*np.split(nearest_orthogonal(rows), [len(turn)]))


def times(blocks: Floats, stage: Stage) -> Floats:
    """The product with one stage, which is a block longer."""
    *rows, count, size = blocks.shape
    moving = (blocks.reshape(-1, size) @ (stage.moved.T @ stage.moved)).reshape(blocks.shape)
    product = np.zeros((*rows, count + 1, size))
    product[..., :-1, :] = blocks - moving
    product[..., 1:, :] += moving
    return product


def slopes(blocks: Floats, stages: Sequence[Stage]) -> Floats:
    """The derivatives of the product with `stages` by each angle of `turned`, along axis 0."""
    found = np.zeros((0, *blocks.shape))
    for stage in stages:
        steps = -np.diff(blocks, axis=1, prepend=0, append=0)
        new = np.einsum("rna,bm->abrnm", steps @ stage.moved.T, stage.kept)
        new += np.einsum("rnb,am->abrnm", steps @ stage.kept.T, stage.moved)
        found = np.concatenate([times(found, stage), new.reshape(-1, *steps.shape)])
        blocks = times(blocks, stage)
    return found


def turned(stages: Sequence[Stage], angles: Floats) -> list[Stage]:
    """Every stage turned by its share of `angles`."""
    shares = np.split(angles, np.cumsum([stage.freedom for stage in stages], dtype=int))
    return [stage.turned(share) for stage, share in zip(stages, shares[:-1], strict=True)]


def last_stage(blocks: Floats, rank: int | None = None) -> Stage:
    """The right-hand factor: it moves the rows of the last block and keeps those of the first."""
    # Differences of Gram matrices would lose half the digits, so take their square roots.
    _, sizes, rows = np.linalg.svd(blocks[:, [0, -1]].swapaxes(0, 1))
    first, last = rows.swapaxes(1, 2) * sizes[:, None] @ rows
    values, basis = np.linalg.eigh(first - last)
    rank = int(np.count_nonzero(values < 0)) if rank is None else rank
    return Stage(*np.split(nearest_orthogonal(basis.T), [rank]))


def defect(blocks: Floats) -> float:
    """The largest error in the inner products of the filters and their shifts by whole blocks."""
    size, count, _ = blocks.shape
    spectrum = np.fft.rfft(blocks, 2 * count, axis=1).swapaxes(0, 1)
    errors = spectrum @ spectrum.conj().swapaxes(1, 2) - np.eye(size)
    return float(np.abs(np.fft.irfft(errors, axis=0)).max())


def degree(blocks: Floats) -> int:
    """The McMillan degree, which is the first moment of the energy in the blocks."""
    return round(float((blocks**2).sum(axis=(0, 2)) @ np.arange(blocks.shape[1])))


def _refinements(
    blocks: Floats, inverses: list[Stage], quotient: Floats
) -> Iterator[tuple[list[Stage], Floats]]:
    """Levenberg-Marquardt steps that shrink the spill, each with its quotient.

    The valley is narrow and curved, so a step is taken even if it makes the spill larger.
    """
    for _ in range(_MAX_STEPS):
        spill = _spill(quotient, len(inverses))
        jacobian = _spill(slopes(blocks, inverses), len(inverses))
        left, sizes, right = np.linalg.svd(jacobian, full_matrices=False)
        inverses = turned(inverses, -left @ (right @ spill * sizes / (sizes**2 + spill @ spill)))
        quotient = reduce(times, inverses, blocks)
        yield inverses, quotient


def _spill(quotient: Floats, done: int) -> Floats:
    """The taps that should be zero after `done` divisions: as many blocks at each end."""
    return quotient[..., np.r_[:done, -done:0], :].reshape(*quotient.shape[:-3], -1)


def _peel(blocks: Floats, tolerance: float) -> list[Stage]:
    """The stages of `blocks`, from right to left.

    The spill can grow many times over with each division, so whenever it passes `tolerance` all the
    stages found so far are refined together.
    """
    count = blocks.shape[1]
    inverses: list[Stage] = []
    quotient, work = blocks, 0
    for done in range(1, count):
        inverses.append(last_stage(quotient[:, done - 1 : count]).inverse())
        quotient = times(quotient, inverses[-1])
        least = np.abs(_spill(quotient, done)).max()
        angles = sum(stage.freedom for stage in inverses)
        steps = _refinements(blocks, inverses, quotient)
        while least > tolerance and 0 < angles * quotient.size <= _MAX_SLOPES:
            work += angles * quotient.size * (angles + 4 * done)
            if work > _MAX_WORK or not (step := next(steps, None)):
                break
            if (spill := np.abs(_spill(step[1], done)).max()) < least:
                least, (inverses, quotient) = spill, step
    return [stage.inverse() for stage in inverses]


def factor(blocks: Floats, noise: float) -> tuple[float, Floats, Floats]:
    """Factor a polynomial that is paraunitary to within `noise`.

    Returns the largest error in a tap, the orthogonal matrix, and the vectors from right to left.
    """
    size = len(blocks)
    unitary = nearest_orthogonal(blocks.sum(axis=1))
    chain = np.tensordot(unitary.T, blocks, 1)
    # The chain is the identity outside the span of its vectors, which may be far fewer than M.
    span = np.eye(size)
    if 0 < (rank := degree(blocks)) < size:
        span = np.linalg.svd(chain[:, 1:].reshape(-1, size), full_matrices=False)[2][:rank]
    chain = np.tensordot(span, chain @ span.T, 1)
    tolerance = max(2 * noise, 8 * _EPS)
    attempts = []
    # Transposing reverses the stages, and one end may be far better conditioned than the other.
    for polynomial, order in ((chain, 1), (chain.T, -1)):
        groups = [stage.moved @ span for stage in _peel(polynomial, tolerance)[::order]]
        stages = [Stage(group, group[:0]) for group in reversed(groups)]
        error = float(np.abs(reduce(times, stages, unitary[:, None]) - blocks).max())
        attempts.append((error, unitary, np.vstack([span[:0], *groups])))
        if error <= 2 * tolerance:
            break
    return min(attempts, key=lambda attempt: attempt[0])
