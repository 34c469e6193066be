"""A signal as the sum of what each level or band contributes."""

import numpy as np

from .._checks import Array, one_of
from .._engine import Coefficients, Plan, checked_coefficients, transform_of
from .._kernels import core


def components(c: Coefficients, *, by: str = "level", workers: int | None = None) -> Array:
    """Reconstruct the approximation and each level, or each band, on its own.

    Parameters
    ----------
    c : Coefficients
        The result of any transform.
    by : {"level", "band"}, optional
        Whether the bands of a level make one component, or one each.
    workers : int, optional
        The number of threads; see `set_workers`.

    Returns
    -------
    ndarray
        The components along a new first axis, in the order of ``c.data``: the approximation, then
        from coarse to fine. They sum to ``reconstruct(c)``. An integer transform is not linear, so
        there each is the int64 change that its bands make to those before it.

    See Also
    --------
    Coefficients.select : Keep any set of levels and bands.

    Examples
    --------
    >>> import wavecore as wc
    >>> wc.components(wc.decompose([1, 3, 5, 11], "haar"))
    array([[ 5.,  5.,  5.,  5.],
           [-3., -3.,  3.,  3.],
           [-1.,  1., -3.,  3.]])
    """
    plan, levels = checked_coefficients("c", c).plan, range(c.level, 0, -1)
    if one_of("by", by, ("level", "band")) == "level":
        spans = [transform_of(plan).detail_span(j) for j in levels]
    else:
        spans = [
            slice(band.start, band.stop) for j in levels for band in transform_of(plan).details(j)
        ]
    if plan.integer:
        plan = Plan(
            plan.shape,
            np.int64,
            plan.wavelet,
            c.level,
            axes=plan.axes,
            mode=plan.mode,
            integer=True,
        )

    parts = core.empty((1 + len(spans), *plan.shape), plan.dtype)
    kept = type(c)(plan, c.select(approx=True).data)
    plan.inverse(kept, out=parts[0], workers=workers)
    if not plan.integer:
        kept.data = 0
    for part, span in zip(parts[1:], spans, strict=True):
        kept.data[span] = c.data[span]
        plan.inverse(kept, out=part, workers=workers)
        if not plan.integer:
            kept.data[span] = 0
    return np.diff(parts, axis=0, prepend=0) if plan.integer else parts
