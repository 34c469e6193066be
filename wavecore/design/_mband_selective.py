"""Orthogonal M-band wavelets of least stop-band energy.

The filters are an orthogonal matrix times one stage per further block of taps, so every point of
the search is an orthogonal bank. Each stage moves half of the M dimensions, as those of a
cosine-modulated bank do, which centres the filters in their span.
"""

from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple, Self

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from .._algebra import paraunitary
from .._algebra.paraunitary import Stage
from .._checks import Floats, as_integer, integer_in_range
from ..banks import MBandBank

MAX_BANDS = 32
MAX_BLOCKS = 12
MAX_LENGTH = 128

_EXACT = 2.0**-48  # moments this small are rounding


class _Chain(NamedTuple):
    """A bank as a point of the search, with its stages from left to right."""

    unitary: Floats
    stages: list[Stage]

    def filters(self) -> Floats:
        blocks = reduce(paraunitary.times, self.stages, self.unitary[:, None])
        return blocks.reshape(len(blocks), -1)

    def slopes(self) -> Floats:
        """The derivatives of the filters by each angle of `turned`, as (M, L, angles)."""
        filters = self.filters()
        upper, lower = np.triu_indices(len(filters), 1)
        mixing = np.zeros((len(upper), *filters.shape))
        mixing[range(len(upper)), upper] = filters[lower]
        mixing[range(len(upper)), lower] = -filters[upper]
        chain = paraunitary.slopes(self.unitary[:, None], self.stages).reshape(-1, *filters.shape)
        return np.concatenate([mixing, chain]).transpose(1, 2, 0)

    def turned(self, angles: Floats) -> Self:
        pairs = np.triu_indices(len(self.unitary), 1)
        turn = np.zeros_like(self.unitary)
        turn[pairs], rest = np.split(angles, [len(pairs[0])])
        unitary = paraunitary.nearest_orthogonal(self.unitary + (turn - turn.T) @ self.unitary)
        return type(self)(unitary, paraunitary.turned(self.stages, rest))


def _stop_bands(bands: int, length: int) -> Floats:
    """For each channel, a matrix R for which ``norm(R @ h) ** 2`` is the stop-band energy of h."""
    lags = np.subtract.outer(np.arange(length), np.arange(length))
    edges = np.clip((np.arange(bands) + np.array([[-0.5], [1.5]])) / bands, 0, 1)[..., None, None]
    below, above = edges * np.sinc(edges * lags)
    values, axes = np.linalg.eigh(np.eye(length) - (above - below))
    return np.asarray(np.sqrt(values.clip(0))[..., None] * axes.swapaxes(1, 2))


def _cosine_modulated(bands: int, length: int, phase: float, shift: float) -> _Chain:
    """A chain near the cosine-modulated bank on a root raised cosine, `shift` taps off centre."""
    t = (np.arange(length) - (length - 1) / 2 - shift) / bands
    channel = np.arange(bands)[:, None]
    carriers = np.cos(np.pi * ((channel + 0.5) * t + (-1) ** channel * phase))
    blocks = (carriers * (np.sinc(t - 0.5) + np.sinc(t + 0.5))).reshape(bands, -1, bands)
    stages: list[Stage] = []
    for k in range(length // bands - 1):
        stages.insert(0, paraunitary.last_stage(blocks, (bands + k % 2) // 2))
        blocks = paraunitary.times(blocks, stages[0].inverse())[:, 1:-1]
    return _Chain(paraunitary.nearest_orthogonal(blocks[:, 0]), stages)


def _starts(bands: int, length: int) -> Iterator[_Chain]:
    """Points from which to search, the most promising first."""
    for shift in (0, -0.25, -0.5, 0.25, -0.75, 0.5, -1, -1.5):
        for phase in (0.25, -0.25):
            yield _cosine_modulated(bands, length, phase, shift * bands)


def _energy(filters: Floats, roots: Floats) -> float:
    return float(np.square(roots @ filters[..., None]).sum())


def _descend(chain: _Chain, roots: Floats) -> _Chain:
    """Lower `_energy` by Levenberg-Marquardt steps."""
    energy, damping = _energy(chain.filters(), roots), 1.0
    for _ in range(40):
        jacobian = np.concatenate(roots @ chain.slopes())
        gradient = (roots @ chain.filters()[..., None]).ravel() @ jacobian
        curvature, before = jacobian.T @ jacobian, energy
        while energy >= before and damping < 1e8:
            damped = curvature + (damping * before + 1e-14 * curvature.trace()) * np.eye(
                len(gradient)
            )
            trial = chain.turned(-cho_solve(cho_factor(damped), gradient))
            if (lowered := _energy(trial.filters(), roots)) < before:
                chain, energy, damping = trial, lowered, damping / 3
            else:
                damping *= 5
        if before - energy <= 1e-3 * before:
            break
    return chain


def _annihilating(chain: _Chain, polynomials: Floats) -> _Chain | None:
    """The nearby bank whose wavelets are orthogonal to `polynomials`, by Newton's method."""
    for _ in range(12):
        moments = (chain.filters()[1:] @ polynomials).ravel()
        if np.abs(moments).max() <= _EXACT:
            return chain
        jacobian = np.concatenate(polynomials.T @ chain.slopes()[1:])
        step = np.linalg.lstsq(jacobian, moments, rcond=1e-10)[0]
        chain = chain.turned(-np.asarray(step, np.float64))
    return None


def _search(bands: int, length: int, moments: int) -> _Chain:
    """The best of the local minima reached from the first few starts."""
    stop = _stop_bands(bands, length)
    legendre = np.polynomial.legendre.legvander(np.linspace(-1, 1, length), moments - 1)
    polynomials = np.linalg.qr(legendre)[0]
    penalty = np.multiply.outer(np.arange(bands) > 0, polynomials.T)
    wanted = max(1, min(8, 1024 // (bands * length)))  # small designs can afford several searches
    found: list[_Chain] = []
    for chain in _starts(bands, length):
        # A penalty on the moments stiffens until making them exact costs next to no energy.
        for weight in 10 ** np.arange(-1, 5, 0.5):
            chain = _descend(chain, np.hstack([stop, weight * penalty]))
            exact = _annihilating(chain, polynomials) if weight >= 10 else None
            if exact and _energy(exact.filters(), stop) <= 1.01 * _energy(chain.filters(), stop):
                found.append(exact)
                break
        if len(found) == wanted:
            break
    if not found:
        raise ArithmeticError(f"found no bank of {length} taps with {moments} moments; add taps")
    return min(found, key=lambda chain: _energy(chain.filters(), stop))


def mband_selective(bands: int, length: int, moments: int) -> MBandBank:
    """Design an orthogonal M-band bank of band-pass filters, in order of frequency.

    Channel m passes ``[m, m + 1] * pi / M``, and its stop band begins half a channel away on each
    side. The design is a local minimum of the energy in all the stop bands, among the banks with
    the moments asked for. It has about M/2 vectors per M taps where `mband` has one, so its
    transform costs more. The search takes a few seconds or less at everyday sizes, and up to a
    minute at the limits.

    Parameters
    ----------
    bands : int
        The number of channels M, from 2 to 32.
    length : int
        The number of taps: a multiple of M, from ``moments * M`` to 12 M, and at most 128.
    moments : int
        The number of vanishing moments, from 1 to 6, or to 4 if M is over 8.

    Returns
    -------
    MBandBank

    Raises
    ------
    ArithmeticError
        If the search ends without a bank that has the moments.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> bank = wc.design.mband_selective(4, 16, 2)
    >>> abs(np.fft.rfft(bank.filters, 16)[:, 1::2]).argmax(axis=1)  # at the centres of the bands
    array([0, 1, 2, 3])
    """
    bands = integer_in_range("bands", bands, 2, MAX_BANDS)
    most = min(MAX_BLOCKS, MAX_LENGTH // bands)
    moments = integer_in_range("moments", moments, 1, 6 if bands <= 8 else 4)
    length = as_integer("length", length)
    if length % bands or not moments <= length // bands <= most:
        raise ValueError(
            f"length must be a multiple of {bands} from {moments * bands} to {most * bands}, "
            f"got {length}"
        )
    unitary, stages = _search(bands, length, moments)
    vectors = [vector for stage in reversed(stages) for vector in stage.moved]
    return MBandBank(unitary * np.sign(unitary[0].sum()), vectors)
