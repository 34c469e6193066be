"""Shapes, layouts and filters away from the twelve cases, where speed might fall off."""

from functools import partial

import numpy as np
from benchmarks.cases import CLIFFS, GROWN, Case
from timing import duration, header, race, row

from .fir import pywt_pair


def calls(case: Case, x: np.ndarray) -> list[dict]:
    """Ours and PyWavelets', forward and inverse, once they are seen to agree."""
    ours, theirs = case.both_ways(x), pywt_pair(case, x)
    np.testing.assert_allclose(ours[0]().approx, theirs[0]()[0], rtol=0, atol=1e-4)
    return [{"ours": mine, "theirs": other} for mine, other in zip(ours, theirs, strict=True)]


def sweep() -> None:
    columns = [
        f"{dtype} {way}" for dtype in ("float32", "float64") for way in ("forward", "inverse")
    ]
    header("Away from the twelve cases, x PyWavelets", ["case", *columns])
    for case in CLIFFS:
        pairs = [pair for t in ("float32", "float64") for pair in calls(case, case.array(t))]
        row(case, *(t["theirs"] / t["ours"] for t in (race(**pair) for pair in pairs)))


def growth() -> None:
    columns = ["case", "grown to", "forward", "its growth", "the inverse's", "a copy's"]
    header("Growth of the time per sample at ten times the size, float32", columns)
    for small, large in GROWN:
        rivals, sizes = {}, []
        for case in (small, small._replace(shape=large)):
            x = case.array("float32")
            (forward, inverse), copy = case.both_ways(x), partial(np.copyto, x.copy("K"), x)
            rivals |= {f"{i} of {x.size}": call for i, call in enumerate((forward, inverse, copy))}
            sizes.append(x.size)
        # Both sizes are warmed up, or only the larger would pay for fresh pages.
        before, after = np.reshape([*race(np.inf, **rivals).values()], (2, 3))
        growths = after / before * sizes[0] / sizes[1]
        row(small, "x".join(map(str, large)), duration(after[0]), *growths)
