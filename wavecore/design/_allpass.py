"""Maximally flat recursive banks.

Do, "Orthogonal Wavelet Construction using Recursive Filter Bank".
"""

import itertools
from collections.abc import Iterable
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .._algebra.denominators import MAX_POLE, pole_radius
from .._checks import Array, Floats, integer_in_range, one_of, real_array, warn
from .._lazy import importing
from ..banks import AllpassBank, QuincunxAllpassBank
from ..banks.allpass import MAX_ORDER
from ._precise import Context, Number, context

MAX_GENERAL_ORDER = 8
_STOP_BAND_EDGE = 1.4 * np.pi  # of abs(w1) + abs(w2), where the general designs are compared
_POOR_GAIN = 0.35  # there, of that at zero frequency; or twice what it is with no zeros


def _solve(mp: Context, rows: list[list[Number]]) -> Floats | None:
    """The coefficients, the first being 1, that every row takes to zero; None if not unique."""
    system = mp.matrix(rows)
    try:
        return np.array([1.0, *map(float, mp.lu_solve(system[:, 1:], -system[:, 0]))])
    except ZeroDivisionError:
        return None


def _checked_zeros(zeros: ArrayLike, order: int, *, paired: bool) -> Floats:
    points = real_array("zeros", zeros)
    points = (
        points.reshape(-1, 2) if paired and points.shape in ((0,), (2,)) else np.atleast_1d(points)
    )
    if points.shape[1:] != (2,) * paired or len(points) > order:
        kind = "pairs of frequencies" if paired else "frequencies"
        raise ValueError(f"zeros must be a sequence of at most {order} {kind}, got {zeros!r}")
    if paired:
        # Every design vanishes at (pi, pi), so a zero there is one more condition of flatness.
        points = points[np.abs(points - np.pi).max(axis=1, initial=0) > 1e-4]
    inside = (points >= 0) & (points <= np.pi) if paired else (points > 0) & (points < np.pi)
    if not inside.all() or len(np.unique(points, axis=0)) < len(points):
        raise ValueError(f"zeros must be distinct, in radians between 0 and pi, got {zeros!r}")
    return points


def allpass(order: int, zeros: ArrayLike = ()) -> AllpassBank:
    """Design the recursive orthogonal bank whose low-pass filter is flattest at pi.

    Parameters
    ----------
    order : int
        The order N of the allpass filter, from 1 to 32. The wavelet has 2N + 1 vanishing moments.
    zeros : sequence of float, optional
        Up to N frequencies in the stop band, between pi/2 and pi, at which the low-pass filter must
        vanish. Each costs two vanishing moments.

    Returns
    -------
    AllpassBank
        Without `zeros`, it is named ``allpass1`` and so on.

    Raises
    ------
    ValueError
        If the zeros make the filter unstable. The message gives the pole.

    Examples
    --------
    >>> import wavecore as wc
    >>> 231 * wc.design.allpass(3).denominator
    array([231.,  99., -11.,   1.])
    """
    order = integer_in_range("order", order, 1, MAX_ORDER)
    points = _checked_zeros(zeros, order, paired=False)
    mp = context(60 + 8 * order)
    delays = [2 * n - mp.mpf(0.5) for n in range(order + 1)]
    rows = [[delay ** (2 * k + 1) for delay in delays] for k in range(order - len(points))]
    rows += [[mp.cos(delay * float(omega)) for delay in delays] for omega in points]
    if (denominator := _solve(mp, rows)) is None:
        raise ValueError(f"zeros={zeros!r} do not determine a filter; move them apart")
    try:
        bank = AllpassBank(denominator, None if points.size else f"allpass{order}")
    except ValueError as error:
        raise ValueError(f"with zeros={zeros!r}, {error}. Move the zeros towards pi") from None
    if (points <= np.pi / 2).any():
        raise ValueError(f"zeros must lie in the stop band, between pi/2 and pi, got {zeros!r}")
    return bank


def _as_square(coefficients: Array, order: int) -> Floats:
    """The symmetric denominator whose lower triangle they are, doubled off the diagonal."""
    half = np.zeros((order + 1, order + 1))
    half[np.tril_indices(order + 1)] = coefficients / 2
    return half + half.T


def _offsets(mp: Context, order: int) -> list[tuple[Number, Number]]:
    m, n = np.tril_indices(order + 1)
    return [(mp.mpf(int(i + j)) - 0.5, mp.mpf(int(i - j))) for i, j in zip(m, n, strict=True)]


def _flatness(mp: Context, order: int, degrees: Iterable[int]) -> list[list[Number]]:
    """The conditions of those degrees. Every design meets all that are below its order."""
    offsets = _offsets(mp, order)
    return [
        [a ** (2 * k + 1) * b ** (2 * (degree - k)) for a, b in offsets]
        for degree in degrees
        for k in range(degree + 1)
    ]


def _general_designs(order: int, points: Floats) -> list[Floats]:
    """A denominator for each choice among the conditions of the highest degree, the best first."""
    mp = context(80)
    fixed, offsets = _flatness(mp, order, range(order)), _offsets(mp, order)
    fixed += [[mp.cos(a * w1) * mp.cos(b * w2) for a, b in offsets] for w1, w2 in points.tolist()]
    choices = itertools.combinations(_flatness(mp, order, [order]), order - len(points))
    solutions = (_solve(mp, fixed + list(chosen)) for chosen in choices)
    designs = [_as_square(each, order) for each in solutions if each is not None]
    # Stable ones come first, and among equals those with the cleaner stop band.
    return sorted(designs, key=lambda each: (pole_radius(each) > MAX_POLE, _peak_gain(each)))


def _stop_band_gains(denominator: Floats) -> Array:
    """On a grid, and relative to the gain at zero frequency."""
    first, second = np.meshgrid(*[np.linspace(0, np.pi, 101)] * 2)
    stopped = first + second > _STOP_BAND_EDGE
    bank = QuincunxAllpassBank._restore((denominator,), None)
    with np.errstate(invalid="ignore"):
        low = bank._planar_responses(first[stopped], second[stopped], synthesis=True)[0]
    return np.asarray(low / np.sqrt(2))


def _peak_gain(denominator: Floats) -> float:
    return float(np.nanmax(np.abs(_stop_band_gains(denominator))))


def _least_energy(order: int) -> Floats:
    """The N freedoms that zeros would take are spent on the whole stop band instead.

    The product design is as flat as any must be, and is stable, so the search starts there.
    """
    with importing:
        from scipy.optimize import least_squares

    mp, line = context(80), allpass(order).denominator
    rows = _flatness(mp, order, range(order))
    fixed = mp.matrix([*rows, [1] + [0] * (len(rows[0]) - 1)])
    free = np.array(mp.qr(fixed.T)[0].tolist(), float)[:, fixed.rows :]

    def denominator(x: Floats) -> Floats:
        return np.outer(line, line) + _as_square(free @ x, order)

    def gains(x: Floats) -> Floats:
        return np.ascontiguousarray(_stop_band_gains(denominator(x))).view(float)

    scale = np.linalg.norm(gains(start := np.zeros(order)))
    best = least_squares(lambda x: gains(x) / scale, start, x_scale="jac").x
    while pole_radius(denominator(best)) > MAX_POLE:
        best *= 0.9
    return denominator(best)


def _warn_if_poor(denominator: Floats, zeros: object, has_zeros: bool) -> None:
    order, gain = len(denominator) - 1, _peak_gain(denominator)
    plain = _peak_gain(_general_designs(order, np.empty((0, 2)))[0]) if has_zeros else gain
    if gain > min(_POOR_GAIN, 2 * plain):
        warn(
            f"with zeros={zeros!r}, this is a poor low-pass filter: its gain is "
            f"{20 * np.log10(gain):.0f} dB where abs(w1) + abs(w2) > 1.4 pi; zeros='auto' "
            "places them for the least energy there"
        )


def allpass_quincunx(
    order: int,
    *,
    method: Literal["product", "maxflat"] = "product",
    zeros: ArrayLike | Literal["auto"] = (),
) -> QuincunxAllpassBank:
    """Design a recursive orthogonal bank with a diamond-shaped pass band.

    Parameters
    ----------
    order : int
        From 1 to 32, or to 8 for ``"maxflat"``.
    method : {"product", "maxflat"}, optional
        ``"product"`` applies the filter of `allpass` along both diagonals. It is always stable, and
        runs as a recursion. ``"maxflat"`` is the general symmetric design, which runs by FFT. It
        must leave out a condition of flatness, and takes the stable choice with the best stop band.
    zeros : sequence or "auto", optional
        For ``"product"``, as for `allpass`. For ``"maxflat"``, up to `order` pairs of frequencies
        from 0 to pi at which the low-pass filter must vanish; the result may then be unstable,
        which the FFT does not mind. Each one at (pi, pi) asks for further flatness, as no zero
        does. Few other placements give a good filter, so ``"auto"`` chooses them, for the least
        energy where ``abs(w1) + abs(w2)`` is over 1.4 pi.

    Returns
    -------
    QuincunxAllpassBank
        The default designs are named ``qxallpass1`` and so on.

    Raises
    ------
    ValueError
        If every design with these zeros has a denominator that vanishes on the torus.

    Warns
    -----
    UserWarning
        If the peak gain in that region is over -9 dB, or twice what it is without the zeros.

    Examples
    --------
    >>> import wavecore as wc
    >>> (70 * wc.design.allpass_quincunx(2, method="maxflat").denominator[1]).round(12)
    array([17.5, 21. , -3.5])
    """
    is_auto = isinstance(zeros, str) and bool(one_of("zeros", zeros, ["auto"]))
    if one_of("method", method, ("product", "maxflat")) == "product":
        if is_auto:
            raise ValueError("zeros='auto' needs method='maxflat'")
        line = allpass(order, zeros)
        name = line.name and f"qx{line.name}"
        return QuincunxAllpassBank(np.outer(line.denominator, line.denominator), name)
    order = integer_in_range("order", order, 1, MAX_GENERAL_ORDER)
    if is_auto:
        return QuincunxAllpassBank(_least_energy(order))
    points = _checked_zeros(zeros, order, paired=True)
    refusal = "the conditions do not determine a filter"
    for denominator in _general_designs(order, points):
        try:
            bank = QuincunxAllpassBank(denominator)
        except ValueError as error:
            refusal = str(error)
        else:
            _warn_if_poor(denominator, zeros, bool(points.size))
            return bank
    raise ValueError(f"with zeros={zeros!r}, {refusal}. Move the zeros, or use zeros='auto'")
