"""Interpolating wavelets (Deslauriers and Dubuc; Donoho; Mallat, 7.6.2)."""

from .._algebra.interpolation import MAX_POINTS, lagrange_weights
from .._checks import as_integer
from ..banks import LiftingScheme


def deslauriers_dubuc(points: int, update: int | bool = 0) -> LiftingScheme:
    """Design the scheme that predicts each odd sample by a polynomial through the even ones.

    In its default mode, ``"interval"``, the polynomial near an end goes through the nearest even
    samples inside the signal, so a polynomial of degree below `points` has no details anywhere.

    Parameters
    ----------
    points : int
        How many even samples the polynomial goes through: an even number up to 20.
    update : int or bool, optional
        The length of an update step, which gives the wavelet that many vanishing moments and cuts
        the aliasing in the approximation: an even number up to `points`, or True for `points`. The
        default is none, which is ``ddP``: the approximation is then the even samples, scaled.

    Returns
    -------
    LiftingScheme
        Scaled like ``cdf53``, by sqrt(2) and -1/sqrt(2).

    Examples
    --------
    >>> import wavecore as wc
    >>> [-16 * tap for tap in wc.design.deslauriers_dubuc(4).steps[0].taps]
    [-1.0, 9.0, 9.0, -1.0]
    """
    points = as_integer("points", points)
    if points % 2 or not 2 <= points <= MAX_POINTS:
        raise ValueError(f"points must be an even number from 2 to {MAX_POINTS}, got {points}")
    update = points * update if isinstance(update, bool) else as_integer("update", update)
    if update % 2 or not 0 <= update <= points:
        raise ValueError(f"update must be an even number from 0 to {points}, got {update}")
    steps = [("predict", [-weight for weight in lagrange_weights(points)])]
    if update:
        steps.append(("update", [weight / 2 for weight in lagrange_weights(update)]))
    name = None if update else f"dd{points}"
    return LiftingScheme(steps, (2**0.5, -(0.5**0.5)), mode="interval", name=name)
