"""Factoring a two-channel bank into lifting steps (Daubechies and Sweldens, 1998).

Filters are held as `rows`: the weights that the first low and the first high coefficient give to
the samples from -n to n + 1. As n is even, the even columns are the even samples.
"""

import decimal
import math
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from .._algebra.alignment import EXACT_ENOUGH
from .._checks import Array, Floats, warn
from ..banks import FilterBank, LiftingScheme
from ..banks.filter_bank import MAX_TAPS
from ..banks.given import WaveletLike, as_bank
from ..banks.lifting import Step
from ._euclid import Laurent, Search, span
from ._given import finite_filters

MAX_FACTORED_TAPS = 102

_DIGITS = 100
_EPS = 2.0**-52
_ROUNDING = 8 * _EPS
_TOLERATED_LOSS = 100  # two digits
_ANOTHER_BANK = 1e-6  # steps that are further off than this are no factorisation at all


class _Factors(NamedTuple):
    steps: list[Step]
    scale: Floats


def _widened(rows: Floats, width: int) -> Floats:
    """`rows` with zeros on both sides, to the first valid width of at least `width`."""
    margin = (width + (2 - width) % 4 - rows.shape[1]) // 2
    return np.pad(rows, ((0, 0), (margin, margin)))


def _norms(rows: Floats) -> Floats:
    return np.array([[math.hypot(*row)] for row in rows.tolist()])


def _noise(bank: FilterBank) -> float:
    """How uncertain the bank's taps are, going by how well it reconstructs."""
    return max(bank._error, _EPS)


def _significant(values: Floats, rows: Floats, noise: float) -> Array:
    """Where `values` stand clear of the noise in `rows`."""
    return np.abs(values) > 8 * noise * _norms(rows)


def _mirrored(rows: Floats) -> Floats:
    """The low row reflected about sample 0, and the high row about sample 1."""
    return np.array([np.roll(rows[0, ::-1], -1), np.roll(rows[1, ::-1], 1)])


def _determinant(low: Array, high: Array) -> Array:
    """That of the polyphase matrix, with power 0 in the middle."""
    determinant: Array = np.convolve(low[::2], high[1::2]) - np.convolve(low[1::2], high[::2])
    return determinant


def _aligned_rows(bank: FilterBank) -> tuple[Floats, int]:
    """Rows whose determinant is a constant, and the delay of the details that makes it so."""
    size = bank.dec_lo.size
    rows = _widened(np.array([bank.dec_lo[::-1], bank.dec_hi[::-1]]), size + 2)
    determinant = _determinant(*rows)
    delay = int(np.abs(determinant).argmax()) - determinant.size // 2
    rows = _widened(rows, size + 2 + 4 * abs(delay))
    rows[1] = np.roll(rows[1], -2 * delay)
    return rows, delay


def _projected(rows: Floats, noise: float) -> Array:
    """The nearest rows, in Decimals, whose determinant is a constant to the working precision.

    Each tap moves in proportion to its size, which keeps the supports, any symmetry, and the tiny
    end taps that Euclid's algorithm divides by. Only the residual needs more than doubles.
    Rows that would move by much more than their `noise` stay as they are. That happens when tiny
    taps were cut off or printed with few digits, and it costs only a longer last step.
    """
    low, high = rows
    jacobian = np.column_stack(
        [_determinant(nudge, high) for nudge in np.diag(low)]
        + [_determinant(low, nudge) for nudge in np.diag(high)]
    )
    jacobian[len(jacobian) // 2] = 0  # the constant is free
    powers = np.flatnonzero(jacobian.any(axis=1))
    sizes = np.abs(jacobian[powers]).sum(axis=1)
    inverse = np.linalg.pinv(jacobian[powers] / sizes[:, None])

    as_decimal = np.vectorize(Decimal, [object])
    given: Array = as_decimal(rows)
    best, trial, least = given, given, math.inf
    for _ in range(_DIGITS):
        residual = _determinant(*trial)[powers].astype(float) / sizes
        if (size := np.abs(residual).max(initial=0)) >= least:
            break
        best, least = trial, size
        trial = best - best * as_decimal(inverse @ residual).reshape(rows.shape)
    moved = np.abs((best - given).astype(float) / _norms(rows)).max()
    return best if moved <= _TOLERATED_LOSS * noise else given


def _as_step(target: int, taps: Laurent, symmetric: bool) -> Step:
    if symmetric:
        taps = {2 * target - 1 - shift: tap for shift, tap in taps.items()} | taps
    rounded = tuple(float(taps.get(shift, 0)) for shift in span(taps))
    return Step(("update", "predict")[target], rounded, min(taps))


def _searched(rows: Floats, noise: float, symmetric: bool, speck: float) -> _Factors | None:
    """The best factorisation that the search finds, rounded to doubles."""
    first = -(rows.shape[1] // 4)
    with decimal.localcontext(decimal.Context(_DIGITS, decimal.ROUND_HALF_EVEN)):
        exact = _projected(rows, noise)
        norms = np.array([(row @ row).sqrt() for row in exact])
        matrix = [
            [{k: tap for k, tap in enumerate(row[phase::2], first) if tap} for phase in (0, 1)]
            for row in exact / norms[:, None]
        ]
        if (path := Search(matrix, symmetric=symmetric, speck=speck).best()) is None:
            return None
        scale = (norms * path.scale).astype(float)
    return _Factors([_as_step(*step, symmetric) for step in path.steps], scale)


def _applied(factors: _Factors) -> tuple[Floats, float]:
    """The rows that `factors` make, and their round-trip rounding error over a convolution's."""
    rows = _widened(np.eye(2), MAX_TAPS)
    variance = 0.0
    for step in factors.steps:
        target, source = rows[step.target], rows[1 - step.target]
        for shift, tap in enumerate(step.taps, step.offset):
            target += tap * np.roll(source, 2 * shift)
        # The determinant is 1, so undoing the steps amplifies an error by the source's norm.
        gain = source @ source
        variance += gain * (target @ target + gain * np.square(step.taps).sum())
    return rows * factors.scale[:, None], math.sqrt(variance) / float(_norms(rows).prod())


def _misfit(factors: _Factors, rows: Floats) -> Floats:
    """The error in each tap, relative to its filter's norm."""
    return ((_applied(factors)[0] - _widened(rows, MAX_TAPS)) / _norms(rows)).ravel()


def _error(factors: _Factors, rows: Floats) -> float:
    return float(np.abs(_misfit(factors, rows)).max())


def _refined(factors: _Factors, rows: Floats) -> _Factors:
    """Fit the taps and the scale to `rows` by Gauss-Newton, keeping zero taps at zero."""
    bounds = np.cumsum([len(step.taps) for step in factors.steps])

    def unpacked(values: Floats) -> _Factors:
        *taps, scale = np.split(values, bounds)
        pairs = zip(factors.steps, taps, strict=True)
        return _Factors([step._replace(taps=tuple(new)) for step, new in pairs], scale)

    values = np.concatenate([*(step.taps for step in factors.steps), factors.scale])
    misfit = _misfit(factors, rows)
    # The filters are linear in any one value, so a difference of any size is the derivative.
    slopes = [_misfit(unpacked(values + nudge), rows) - misfit for nudge in np.diag(values)]
    inverse = np.linalg.pinv(np.column_stack(slopes), rcond=1e-12)
    for _ in range(3):
        trial = values - values * (inverse @ misfit)
        if np.abs(left := _misfit(unpacked(trial), rows)).max() < np.abs(misfit).max():
            values, misfit = trial, left
    return unpacked(values)


def _tidied(factors: _Factors, symmetric: bool) -> _Factors:
    """Make exact what holds to within rounding: symmetry, and taps that are short in binary."""
    steps = []
    for step in factors.steps:
        taps = np.array(step.taps)
        if symmetric:
            taps = (taps + taps[::-1]) / 2
        mantissas, exponents = np.frexp(taps)
        short = np.ldexp(np.round(mantissas * 2**20), exponents - 20)
        taps = np.where(np.abs(short - taps) <= _ROUNDING * np.abs(taps), short, taps)
        steps.append(step._replace(taps=tuple(taps.tolist())))
    return _Factors(steps, factors.scale)


def _candidates(rows: Floats, noise: float, symmetric: bool) -> Iterator[_Factors]:
    """Factorisations of rows whose taps are uncertain by `noise`, the most promising first."""
    if symmetric:
        rows = (rows + _mirrored(rows)) / 2
    # Taps within the noise are specks if all others are far above it, and else the end of a tail.
    kept = _significant(rows, rows, noise)
    if np.array_equal(kept, _significant(rows, rows, noise**0.5)):
        rows = rows * kept
    # Noise also hides which terms of a remainder are truly zero, so try more than one threshold.
    for speck in (noise**0.5, noise**0.25, noise**1.5):
        if factors := _searched(rows, noise, symmetric, speck):
            if _error(factors, rows) > 4 * noise:
                with np.errstate(over="ignore", invalid="ignore"):  # a trial may diverge
                    factors = _refined(factors, rows)
            factors = _tidied(factors, symmetric)
            if _error(factors, rows) < _ANOTHER_BANK:
                yield factors


def _factored(bank: FilterBank, rows: Floats, symmetric: bool) -> _Factors:
    """The first candidate that is accurate, or else the best one with a warning."""
    noise = _noise(bank)
    inaccurate = []
    for factors in _candidates(rows, noise, symmetric):
        error, growth = _error(factors, rows), _applied(factors)[1]
        if (loss := max(error / noise, growth)) <= _TOLERATED_LOSS:
            return factors
        inaccurate.append((loss, error, growth, factors))
    if inaccurate:
        _, error, growth, factors = min(inaccurate, key=lambda entry: entry[0])
        warn(
            f"the lifting steps of {bank!r} lose accuracy: their filters are off by {error:.1e}, "
            f"and they amplify rounding errors {growth:.3g} times as much as a convolution"
        )
        return factors
    if not symmetric:
        raise ArithmeticError(f"no lifting steps within {_ANOTHER_BANK} of {bank!r} were found")
    warn(f"rounding hides any symmetric factorisation of {bank!r}, so its steps are not symmetric")
    return _factored(bank, rows, symmetric=False)


def lifting(bank: WaveletLike) -> LiftingScheme:
    """Factor a two-channel bank of finite filters into predict and update steps.

    Of the many factorisations, it searches for one that amplifies rounding errors little, with few
    and short steps and scale factors of moderate size. Filters of odd length that are symmetric
    about the samples they replace give symmetric steps.

    Parameters
    ----------
    bank : str, FilterBank or LiftingScheme
        A bank of up to 102 taps that reconstructs perfectly, its name, or an object with a
        ``filter_bank`` attribute. A scheme is returned as it is.

    Returns
    -------
    LiftingScheme
        Its filters are the bank's, in sign and alignment too, to about the accuracy with which the
        bank reconstructs.

    Raises
    ------
    ValueError
        If the bank is too long, or a round trip through it is off by more than 1e-8.
    ArithmeticError
        If no steps are found that come within 1e-6 of the filters.

    Warns
    -----
    UserWarning
        If the steps are over 100 times less accurate than the bank, or have to give up symmetry.
        Also if the bank's high band is displaced in a way that no steps can match; the scheme's
        details are then shifted.

    Examples
    --------
    >>> import wavecore as wc
    >>> for step in wc.design.lifting("bior2.2").steps:
    ...     print(step)
    Step(kind='predict', taps=(-0.5, -0.5), offset=0)
    Step(kind='update', taps=(0.25, 0.25), offset=-1)
    """
    if isinstance(already := as_bank(bank), LiftingScheme):
        return already
    given = finite_filters(already)
    if given.dec_lo.size > MAX_FACTORED_TAPS:
        raise ValueError(f"bank must have at most {MAX_FACTORED_TAPS} taps, got {given!r}")
    if given._error > EXACT_ENOUGH:
        raise ValueError(
            "bank must reconstruct perfectly to have lifting steps, but a round trip through "
            f"{given!r} is off by {given._error:.2e}"
        )
    rows, delay = _aligned_rows(given)
    if delay:
        warn(
            f"the high band of {given!r} is displaced, which lifting steps cannot do: the scheme's "
            f"details come {abs(delay)} place{'s' * (abs(delay) != 1)} "
            f"{'later' if delay > 0 else 'earlier'} than the bank's"
        )
    symmetric = not _significant(rows - _mirrored(rows), rows, _noise(given)).any()
    return LiftingScheme(*_factored(given, rows, symmetric), name=given.name)
