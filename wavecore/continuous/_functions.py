"""The one-call interface."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, real_in_range, warn
from .._engine import inputs
from .._engine.runtime import worker_count
from .._kernels import core
from ._inverse import band_limited
from ._origin import Origin
from ._scalogram import Scalogram, checked_scalogram
from ._setting import Setting, checked_setting, forward_of, inverse_of
from ._wavelets import WaveletLike

_MOST_CHANNELS = 8


def rows_of(setting: Setting, lines: Array, target: Array | None, workers: int) -> Array:
    """The data of the transform of [item, sample]."""
    if target is not None and inputs.is_native(target, setting.data_dtype):
        data = np.asarray(target)
    else:
        setting.check_fits()
        data = core.empty(setting.data_shape, setting.data_dtype)
    forward_of(setting).run(lines, setting.as_items(data), setting.form, setting.step, workers)
    if target is not None and not np.may_share_memory(data, target):
        inputs.copy_into(target, data)
    return data if target is None else target


def transformed(
    setting: Setting, x: Array, out: Scalogram | Array | None, workers: int | None
) -> Scalogram:
    """The transform of a signal of the setting's shape."""
    count, target = worker_count(workers), out.data if isinstance(out, Scalogram) else out
    if target is not None:
        inputs.check_out(target, setting.data_shape, setting.data_dtype, x)
    lines = setting.as_lines(x)
    data = rows_of(setting, lines, target, count)
    result = Scalogram._of(setting, data, Origin.of(setting, lines))
    if isinstance(out, Scalogram):
        vars(out).update(vars(result))
        return out
    return result


def advise_on_axis(shape: tuple[int, ...]) -> None:
    """Warn if the last axis, which is the default, looks like channels."""
    if 0 < shape[-1] <= _MOST_CHANNELS and max(shape) >= 8 * shape[-1]:
        warn(
            f"x has shape {shape}, so time runs along an axis of {shape[-1]}; if that "
            f"holds channels, pass axis={np.argmax(shape)}, or else axis={len(shape) - 1}"
        )


def cwt(
    x: ArrayLike,
    wavelet: WaveletLike = "morse",
    frequencies: ArrayLike | None = None,
    *,
    fs: float = 1.0,
    voices: float = 10,
    axis: int = -1,
    mode: str = "symmetric",
    norm: str = "l1",
    output: str = "complex",
    step: int = 1,
    workers: int | None = None,
    out: Scalogram | Array | None = None,
) -> Scalogram:
    """Compute the continuous wavelet transform along one axis.

    Parameters
    ----------
    x : array_like
        A finite signal, real or complex. Single precision is kept, and integers become float64.
    wavelet : str, wavelet or callable, optional
        ``"morse"``, ``"morlet"``, ``"bump"``, ``"paul"`` or ``"mexican_hat"``; a wavelet from
        `wavecore.continuous`; or a function, as for `wavecore.continuous.Spectrum`.
    frequencies : array_like, optional
        Those of the rows, in the units of `fs` and in any order, between 0 and ``fs / 2``. The
        default falls from ``0.45 * fs`` to where half of the signal is still clear of its ends.
    fs : float, optional
        The sampling rate.
    voices : float, optional
        How many of the default frequencies there are to an octave.
    axis : int, optional
        The axis of time. The others are a batch.
    mode : {"symmetric", "reflect", "periodic", "zero"}, optional
        How the signal continues past its ends.
    norm : {"l1", "l2"}, optional
        With ``"l1"`` a unit cosine has magnitude 1 in its own row. With ``"l2"`` white noise has
        its variance as its mean power in every row.
    output : {"complex", "power", "magnitude"}, optional
        What to keep of each number. A real wavelet gives a real signal real rows.
    step : int, optional
        Keep only every so many times, from the first. They are not averaged.
    workers : int, optional
        The number of threads; see `set_workers`.
    out : Scalogram or ndarray, optional
        An earlier result, or an array of the shape and type of its data, to overwrite.

    Returns
    -------
    Scalogram
        Its ``data`` has the batch axes, then frequency, then time.

    Warns
    -----
    UserWarning
        If `axis` is left at -1 and that axis looks like channels.

    See Also
    --------
    icwt : The inverse.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> t = np.arange(2000) / 500
    >>> s = wc.cwt(3 * np.cos(2 * np.pi * 40 * t), frequencies=[10, 40], fs=500)
    >>> abs(s.data[:, 1000]).round(9)
    array([0., 3.])
    """
    signal = inputs.as_array("x", x)
    options = fs, voices, axis, mode, norm, output, step
    setting = checked_setting(signal.shape, signal.dtype, wavelet, frequencies, *options)
    if axis == -1:
        advise_on_axis(signal.shape)
    return transformed(setting, signal, out, workers)


def as_scalogram(name: str, x: Any, arguments: Sequence[Any], options: dict[str, Any]) -> Scalogram:
    """For analyses that need the phases of a signal, or of a transform that is already made."""
    if isinstance(x, Scalogram) and (arguments or options.keys() - {"workers"}):
        raise TypeError(f"{name} is already a transform, so the options of cwt cannot apply to it")
    s = x if isinstance(x, Scalogram) else cwt(x, *arguments, **options)
    if s._setting.output != "complex" or s._is_squeezed or not s.wavelet.analytic:
        raise ValueError(
            f"this needs the phases of {name}, from an analytic wavelet such as 'morse' with "
            f"output='complex' and no squeezing, got {s!r}"
        )
    return s


def _checked_band(band: Any, setting: Setting) -> tuple[float, float]:
    """In cycles per sample."""
    if not np.iterable(band) or len(band := tuple(band)) != 2:
        raise TypeError(f"band must be a pair (low, high), or None, got {band!r}")
    least = -math.inf if setting.dtype.kind == "c" else 0
    low = (
        least if band[0] is None else real_in_range("the low end of band", band[0], least, math.inf)
    )
    high = (
        math.inf
        if band[1] is None
        else real_in_range("the high end of band", band[1], least, math.inf)
    )
    if not low < min(high, setting.fs / 2):
        raise ValueError(
            f"band must rise from below Nyquist, fs / 2 = {setting.fs / 2:g}, got {band!r}"
        )
    return low / setting.fs, high / setting.fs


def icwt(
    s: Scalogram,
    band: tuple[float | None, float | None] | None = None,
    *,
    workers: int | None = None,
) -> Array:
    """Compute the signal that has the given continuous transform.

    The rows give what lies between their lowest and highest frequency, and ``s.residual`` the rest.

    Parameters
    ----------
    s : Scalogram
        The result of `cwt` or of `wavecore.continuous.synchrosqueeze`, changed or not. It needs
        ``output="complex"``, ``step=1``, and frequencies that leave no hole between them.
    band : (float, float), optional
        Keep only the frequencies from low to high, in the units of ``fs``; None leaves that side
        open. Each edge fades over 2% to either side, so adjacent bands add up to the whole.
    workers : int, optional
        The number of threads; see `set_workers`.

    Returns
    -------
    ndarray
        An array of the original shape.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> t = np.arange(1000) / 100
    >>> slow, fast = np.sin(2 * np.pi * 2 * t), np.sin(2 * np.pi * 11 * t)
    >>> s = wc.cwt(slow + fast + 7, fs=100, mode="periodic")
    >>> np.allclose(wc.icwt(s), slow + fast + 7), np.allclose(wc.icwt(s, band=(8, 12)), fast)
    (True, True)
    """
    setting, count = checked_scalogram(s)._setting, worker_count(workers)
    inverse, edges = inverse_of(setting), None if band is None else _checked_band(band, setting)
    with np.errstate(invalid="ignore"):
        lines = inverse.in_band(setting.as_items(s.data), s._is_squeezed, count)
    if not np.isfinite(lines).all():
        raise ValueError("s.data must be finite, but holds NaN or infinity; set those entries to 0")
    lines += s._origin.residual(count)
    return setting.as_signal(
        lines if edges is None else band_limited(lines, *edges, setting.mode, count)
    )
