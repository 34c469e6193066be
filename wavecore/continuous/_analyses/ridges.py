"""Following the strongest oscillations through a transform."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..._checks import Array, Floats, integer_in_range, real_in_range
from ..._engine.runtime import default_workers
from ..._kernels import core
from ..._pickles import public
from .._scalogram import Scalogram, checked_scalogram
from .._setting import inverse_of

_TOLL = 0.2  # for moving by a bandwidth, in e-folding times of the strongest signal


@public("wavecore.continuous")
class Ridges(NamedTuple):
    """The result of `ridges`. Each array is ``(..., ridge, time)``, from the lowest ridge up.

    Attributes
    ----------
    frequencies : ndarray
        In the units of ``fs``. They are found between the rows, not rounded to one.
    rows : ndarray
        The index of the row that each ridge passes through.
    components : ndarray or None
        The part of the signal that each ridge holds, if the transform can be inverted.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> s = wc.cwt(np.cos(0.2 * np.pi * np.arange(500)), output="power")
    >>> float(wc.continuous.ridges(s).frequencies[0, 250].round(3))
    0.1
    """

    frequencies: Floats
    rows: Array
    components: Array | None


def _paths(sizes: Array, logs: Floats, tolls: Floats, width: float, count: int) -> Array:
    """As [ridge, time], through [row, time] by rising frequency. Each clears `width` around it."""
    scores = np.ascontiguousarray(sizes.T / (sizes.max() or 1), np.float32)
    paths: list[Array] = []
    for _ in range(count):
        if paths:
            # What rises towards a neighbour is the flank of a ridge, not another.
            flanks = np.pad(scores[:, :-1] < scores[:, 1:], ((0, 0), (0, 1)))
            flanks[:, 1:] |= scores[:, 1:] < scores[:, :-1]
            scores[flanks] = 0
            centres = logs[paths[-1], None]
            scores[(centres - width <= logs) & (logs <= centres + width)] = 0
        paths.append(core.best_path(scores, tolls * float(scores.max(axis=1).mean())))
    return np.sort(paths, axis=0)


def _between_rows(sizes: Array, logs: Floats, path: Array) -> Floats:
    """The top of a parabola through the logarithms of three rows' sizes."""
    if len(logs) < 3:
        return np.asarray(np.exp(logs[path]))
    near = path.clip(1, len(logs) - 2) + np.array([[-1], [0], [1]])
    at, heights = logs[near], np.log(np.take_along_axis(sizes, near, 0).astype(float) + 1e-300)
    with np.errstate(all="ignore"):
        slopes, middles = np.diff(heights, axis=0) / np.diff(at, axis=0), (at[1:] + at[:-1]) / 2
        top = middles[0] + (middles[1] - middles[0]) * slopes[0] / (slopes[0] - slopes[1])
        is_peak = (slopes[0] > slopes[1]) & np.isfinite(top)
    return np.asarray(np.exp(np.where(is_peak, top.clip(at[0], at[2]), logs[path])))


def _by_phase(component: Array, logs: Floats, path: Array, fs: float) -> Floats:
    """The rate at which the phase turns, held to the neighbouring rows."""
    unit = component.astype(complex) / (np.abs(component).max() or 1)
    turns = np.pad(unit[1:] * unit[:-1].conj(), 1)
    low, high = np.exp(logs[np.clip([path - 1, path + 1], 0, len(logs) - 1)])
    return np.asarray((np.angle(turns[1:] + turns[:-1]) * fs / (2 * np.pi)).clip(low, high))


def _steadied(track: Floats, reaches: Floats) -> Floats:
    """Averaged over the wavelet's own duration, in which a faster wobble is noise or beating."""
    times = np.arange(track.size)
    half = np.minimum(reaches.astype(int), np.minimum(times, times[::-1]))
    sums = np.cumsum(np.r_[0, track])
    return np.asarray((sums[times + half + 1] - sums[times - half]) / (2 * half + 1))


def _sums(data: Array, logs: Floats, paths: Array, width: float) -> Array:
    """For each ridge, the sum of the rows within `width` that have no nearer ridge."""
    centres = logs[paths]
    borders = np.pad(
        (centres[1:] + centres[:-1]) / 2, ((1, 1), (0, 0)), constant_values=(-np.inf, np.inf)
    )
    low, high = np.maximum(borders[:-1], centres - width), np.minimum(borders[1:], centres + width)
    sums = np.zeros(paths.shape, data.dtype)
    for row, log in zip(data, logs, strict=True):
        np.add(sums, row, out=sums, where=(low < log) & (log <= high))
    return sums


def ridges(s: Scalogram, count: int = 1, *, penalty: float = 1.0) -> Ridges:
    """Track the strongest oscillations, which must not cross, and recover each one alone.

    Parameters
    ----------
    s : Scalogram
        The result of `synchrosqueeze`, or of `wavecore.cwt` with an analytic wavelet.
    count : int, optional
        How many to find.
    penalty : float, optional
        The cost of changing frequency. More gives steadier ridges in noise, and less follows faster
        changes.

    Returns
    -------
    Ridges

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> t = np.arange(4000) / 1000
    >>> low, high = np.cos(2 * np.pi * (20 * t + 2 * t**2)), np.cos(2 * np.pi * (90 * t + 5 * t**2))
    >>> r = wc.continuous.ridges(wc.continuous.synchrosqueeze(low + high, fs=1000), 2)
    >>> r.frequencies[:, 2000].round(1)
    array([ 28., 110.])
    >>> bool(abs(r.components[0] - low)[500:-500].max() < 0.01)
    True
    """
    setting, profile = checked_scalogram(s)._setting, s._setting.rows.profile
    count = integer_in_range("count", count, 1, len(setting.rows))
    if not s.wavelet.analytic:
        raise ValueError(f"ridges need an analytic wavelet such as 'morse', got {s.wavelet!r}")
    order = np.argsort(s.frequencies)
    logs, inverse = np.log(s.frequencies[order]), None
    tolls = np.diff(logs) / profile.bandwidth * setting.e_foldings[order[1:]] / setting.step
    tolls *= _TOLL * real_in_range("penalty", penalty, 0, 1e9)
    width = max(
        profile.bandwidth * (2 if s._is_squeezed else 4), 1.5 * np.diff(logs).max(initial=0)
    )
    with suppress(ValueError):
        inverse = inverse_of(setting)

    frequencies, rows, components = [], [], []
    for item in setting.as_items(s.data):
        data = item[order]
        sizes = np.sqrt(data) if setting.output == "power" else np.abs(data)
        if not np.isfinite(sizes.sum(dtype=float)):
            raise ValueError(
                "s.data must be finite, but holds NaN or infinity; set those entries to 0"
            )
        if not s._is_squeezed:  # so that a tone peaks at its own frequency in either norm
            sizes /= setting.rows.heights[order, None]
        paths = _paths(sizes, logs, tolls, 0.75 * width, count)
        if inverse and not s._is_squeezed:
            data *= inverse.weights[order, None]
        sums = _sums(data, logs, paths, width)
        if s._is_squeezed:
            found = [
                _by_phase(each, logs, path, s.fs) for each, path in zip(sums, paths, strict=True)
            ]
        else:
            peaks = s.wavelet._peaks
            found = [
                _between_rows(sizes, logs, path) * peaks[0] / peaks[setting.norm == "l2"]
                for path in paths
            ]
        reaches = setting.e_foldings[order[paths]] / setting.step
        frequencies.append(list(map(_steadied, found, reaches)))
        rows.append(order[paths])
        if inverse:
            components.append(inverse.evened(sums, default_workers()))
    shape = (*setting.batch, count, -1)
    return Ridges(
        np.reshape(frequencies, shape),
        np.reshape(rows, shape),
        np.reshape(components, shape) if inverse else None,
    )
