"""The power that noise alone would seldom exceed."""

import numpy as np
from numpy.typing import ArrayLike

from ..._checks import Floats, as_flag, one_of, real_array, real_in_range
from ..._lazy import importing
from .._scalogram import Scalogram, checked_scalogram


def checked_level(level: float) -> float:
    """A probability such as 0.95."""
    if not 0 < real_in_range("level", level, 0, 1) < 1:
        raise ValueError(f"level must be between 0 and 1, such as 0.95, got {level}")
    return float(level)


def _by_item(name: str, given: ArrayLike | None, found: Floats, batch: tuple[int, ...]) -> Floats:
    """With an axis for the rows."""
    values = found.reshape(batch) if given is None else real_array(name, given)
    try:
        return np.broadcast_to(values, batch)[..., None]
    except ValueError:
        raise ValueError(
            f"{name} must be one number, or one for each item of a batch of shape {batch}, "
            f"got shape {values.shape}"
        ) from None


def _independent_times(s: Scalogram) -> Floats:
    """How many values of each row, in effect, its time average has."""
    profile, sides = s._setting.rows.profile, 2 - s.wavelet.analytic
    # The integral of the squared correlation of a row with itself.
    duration = s.scales * profile.fourth_power / (sides * profile.energy**2)
    count = np.hypot(1, s._setting.length / np.maximum(duration, 1))
    return np.asarray(np.minimum(count, s.data.shape[-1]))


def significance(
    s: Scalogram,
    level: float = 0.95,
    *,
    noise: str = "red",
    average: bool = False,
    variance: ArrayLike | None = None,
    lag1: ArrayLike | None = None,
) -> Floats:
    """Return the power that Gaussian noise stays under with a given probability, in each row.

    This is the test of Torrence and Compo, "A practical guide to wavelet analysis". It is for one
    point that was chosen beforehand: of many points of pure noise, a share ``1 - level`` passes.

    Parameters
    ----------
    s : Scalogram
        The result of `wavecore.cwt`, with any `norm`, `output` and `step`.
    level : float, optional
        The probability.
    noise : {"red", "white"}, optional
        Red noise is a first-order autoregression.
    average : bool, optional
        Give the power for the mean over all times, rather than for a single point.
    variance, lag1 : float or array_like, optional
        The noise's variance, and the correlation of its neighbouring samples: one number, or one
        for each item of the batch. The defaults are those of the signal itself.

    Returns
    -------
    ndarray
        Of shape ``(..., frequency)``, to compare with ``s.power``.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> s = wc.cwt(np.random.default_rng(0).standard_normal(20000), frequencies=[0.1, 0.2])
    >>> passes = s.power > wc.continuous.significance(s, noise="white")[:, None]
    >>> float(passes.mean().round(2))
    0.05
    """
    setting, level = checked_scalogram(s)._setting, checked_level(level)
    if s._is_squeezed:
        raise ValueError(
            "s is synchrosqueezed, and noise has no simple law there; pass the cwt itself"
        )
    if one_of("noise", noise, ("red", "white")) == "white":
        if lag1 is not None:
            raise ValueError(f"lag1={lag1!r} describes red noise; leave it out with noise='white'")
        lag1 = 0
    moments = s._origin.moments
    spread = _by_item("variance", variance, moments.variance, setting.batch)
    memory = _by_item("lag1", lag1, moments.lag1, setting.batch)
    if (spread < 0).any() or (np.abs(memory) >= 1).any():
        raise ValueError(
            f"variance must not be negative, and lag1 must be between -1 and 1, "
            f"got {variance!r} and {lag1!r}"
        )
    cosines = np.cos(2 * np.pi * s.frequencies / s.fs)
    mean = spread * setting.rows.energies * (1 - memory**2) / (1 + memory**2 - 2 * memory * cosines)
    with importing:
        from scipy.special import chdtri

    is_complex = s.wavelet.analytic or setting.dtype.kind == "c"
    freedom = (1 + is_complex) * (_independent_times(s) if as_flag("average", average) else 1)
    return np.asarray(mean * chdtri(freedom, 1 - level) / freedom)
