"""Samples of the scaling functions and wavelets that a bank generates."""

from ...banks.given import WaveletLike, as_bank
from . import dual_tree, quincunx  # noqa: F401
from .interpolation import with_dual
from .line import WaveletFunctions, sample

__all__ = ["WaveletFunctions", "cascade", "sample"]


def cascade(
    wavelet: WaveletLike,
    level: int | None = None,
    *,
    interpolating: bool = False,
    dual: bool = False,
) -> WaveletFunctions:
    """Sample the scaling function and the wavelets of a bank.

    The cascade starts from the exact values at the integers, so every sample is exact to rounding,
    at any level. At a jump it is the value from the right. A function that has finite energy but is
    unbounded, such as the dual of ``bior2.2``, is averaged over a step to each side instead.

    Parameters
    ----------
    wavelet : str or bank
        A name or a bank.
    level : int, optional
        The samples are ``M**-level`` apart, for a bank of M channels. The default gives at least
        256 to the unit, which is level 8 for two channels. The limit is 2**25 samples in all.
    interpolating : bool, optional
        For an orthogonal bank, give the autocorrelation of phi, which is 1 at 0 and 0 at the other
        integers, and the interpolation wavelet ``phi(2t - 1)``.
    dual : bool, optional
        With `interpolating`, also give ``phi_dual``: the sum of phi's shifts that is biorthogonal
        to them, and so projects on them. For ``battle1`` it is the dual cubic spline. It has no
        end, so for finite filters ``t`` goes on for 32 to each side.

    Returns
    -------
    WaveletFunctions
        A named tuple. ``t`` starts at 0, where the first of the padded taps sits, or is centred on
        0 if `interpolating`; for infinite filters it runs from -32 to 32. ``phi`` and ``psi`` are
        the functions that reconstruct; with M > 2 channels ``psi`` has M - 1 rows. ``phi_dual`` and
        ``psi_dual`` are those that analyse, or None if they are the same. For a quincunx bank the
        functions are images, ``t`` is centred and serves both axes, and the default level is 5, or
        4 if the bank is recursive. For a dual tree they are complex, with a tree in each part.

    Warns
    -----
    UserWarning
        If the cascade does not converge in the mean square.

    Examples
    --------
    >>> import wavecore as wc
    >>> f = wc.cascade("db2", level=0)
    >>> f.t, f.phi.round(6) + 0
    (array([0., 1., 2., 3.]), array([ 0.      ,  1.366025, -0.366025,  0.      ]))
    """
    bank = as_bank(wavelet)
    if dual and (bank._trees or not interpolating):
        raise ValueError(
            "dual=True needs interpolating=True and a real bank; a biorthogonal bank's phi_dual "
            "and psi_dual are always returned"
        )
    functions = sample(bank, level, interpolating=bool(interpolating))
    return with_dual(bank, functions) if dual else functions
