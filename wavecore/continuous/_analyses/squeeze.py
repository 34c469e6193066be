"""Sharpening a transform in frequency."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._engine import inputs
from ..._engine.runtime import worker_count
from ..._kernels import core
from .._functions import as_scalogram
from .._inverse import weights_of
from .._scalogram import Scalogram


def synchrosqueeze(x: ArrayLike | Scalogram, *arguments: Any, **options: Any) -> Scalogram:
    """Move each number of a transform to the row of the frequency at which its phase turns.

    A tone or a slow chirp then lies in one row, with its own amplitude. Nothing is lost, so
    `wavecore.icwt` inverts the result. The method is that of Daubechies, Lu and Wu,
    "Synchrosqueezed wavelet transforms: an empirical mode decomposition-like tool".

    Parameters
    ----------
    x : array_like or Scalogram
        A signal, or its transform.
    *arguments, **options
        Those of `wavecore.cwt`, with an analytic wavelet and every time.

    Returns
    -------
    Scalogram

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> x = 2 * np.cos(2 * np.pi * 0.05 * np.arange(1000))
    >>> s = wc.continuous.synchrosqueeze(x, mode="periodic")
    >>> np.sort(abs(s.data[:, 500]))[-2:].round(6)
    array([0., 2.])
    """
    if "out" in options:
        raise TypeError("synchrosqueeze takes no out; pass it the result of cwt(x, out=...)")
    s = as_scalogram("x", x, arguments, options)
    setting = s._setting
    if setting.step > 1:
        raise ValueError(
            f"synchrosqueezing follows the phase, so it needs step=1, got {setting.step}"
        )
    cycles = setting.frequencies / setting.fs
    order = np.argsort(cycles)
    borders = 2 * np.pi * np.sqrt(cycles[order[1:]] * cycles[order[:-1]])
    source = setting.as_items(inputs.as_native(s.data, setting.data_dtype))
    workers = worker_count(options.get("workers"))
    data = core.squeeze(source, order, borders, weights_of(setting.rows, cycles), workers)
    return Scalogram._of(setting, data.reshape(setting.data_shape), s._origin, True)
