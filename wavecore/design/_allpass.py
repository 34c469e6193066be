"""Maximally flat recursive banks.

Do, "Orthogonal Wavelet Construction using Recursive Filter Bank".
"""

import itertools
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .._algebra.denominators import MAX_POLE, pole_radius
from .._checks import Floats, integer_in_range, one_of, real_array
from ..banks import AllpassBank, QuincunxAllpassBank
from ..banks.allpass import MAX_ORDER
from ._precise import Context, Number, context

MAX_GENERAL_ORDER = 8
_STOP_BAND_EDGE = 1.4 * np.pi  # of abs(w1) + abs(w2), where the general designs are compared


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


def _general_designs(order: int, points: Floats) -> list[Floats]:
    """A symmetric denominator for each choice among the conditions of the highest degree."""
    mp = context(80)
    m, n = np.tril_indices(order + 1)
    offsets = [(mp.mpf(int(i + j)) - 0.5, mp.mpf(int(i - j))) for i, j in zip(m, n, strict=True)]

    def flatness(k1: int, k2: int) -> list[Number]:
        return [a ** (2 * k1 + 1) * b ** (2 * k2) for a, b in offsets]

    fixed = [flatness(k1, k2) for k1 in range(order) for k2 in range(order - k1)]
    fixed += [[mp.cos(a * w1) * mp.cos(b * w2) for a, b in offsets] for w1, w2 in points.tolist()]
    designs = []
    for chosen in itertools.combinations(range(order + 1), order - len(points)):
        solution = _solve(mp, fixed + [flatness(k1, order - k1) for k1 in chosen])
        if solution is not None:
            half = np.zeros((order + 1, order + 1))
            half[m, n] = solution / 2
            designs.append(half + half.T)
    return designs


def _rank(denominator: Floats) -> tuple[bool, float]:
    """Stable designs come first, and among equals those with the cleaner stop band."""
    first, second = np.meshgrid(*[np.linspace(0, np.pi, 101)] * 2)
    stopped = first + second > _STOP_BAND_EDGE
    bank = QuincunxAllpassBank._restore((denominator,), None)
    with np.errstate(invalid="ignore"):
        low = bank._planar_responses(first[stopped], second[stopped], synthesis=True)[0]
    return pole_radius(denominator) > MAX_POLE, float(np.nanmax(np.abs(low)))


def allpass_quincunx(
    order: int, *, method: Literal["product", "maxflat"] = "product", zeros: ArrayLike = ()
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
    zeros : sequence, optional
        For ``"product"``, as for `allpass`. For ``"maxflat"``, up to `order` pairs of frequencies
        from 0 to pi at which the low-pass filter must vanish; the result may then be unstable,
        which the FFT does not mind.

    Returns
    -------
    QuincunxAllpassBank
        The default designs are named ``qxallpass1`` and so on.

    Raises
    ------
    ValueError
        If every design with these zeros has a denominator that vanishes on the torus.

    Examples
    --------
    >>> import wavecore as wc
    >>> (70 * wc.design.allpass_quincunx(2, method="maxflat").denominator[1]).round(12)
    array([17.5, 21. , -3.5])
    """
    if one_of("method", method, ("product", "maxflat")) == "product":
        line = allpass(order, zeros)
        name = line.name and f"qx{line.name}"
        return QuincunxAllpassBank(np.outer(line.denominator, line.denominator), name)
    order = integer_in_range("order", order, 1, MAX_GENERAL_ORDER)
    refusal = "the conditions do not determine a filter"
    designs = _general_designs(order, _checked_zeros(zeros, order, paired=True))
    for denominator in sorted(designs, key=_rank):
        try:
            return QuincunxAllpassBank(denominator)
        except ValueError as error:
            refusal = str(error)
    raise ValueError(f"with zeros={zeros!r}, {refusal}. Move the zeros, or use fewer")
