"""The checked arguments of a transform, and what follows from them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._caches import TABLE_BUDGET, cached, lazy
from .._checks import (
    Array,
    Floats,
    as_integer,
    integer_in_range,
    one_of,
    real_array,
    real_in_range,
)
from .._engine import inputs
from .._quota import memory_bytes
from ._ends import MODES
from ._forward import Forward
from ._inverse import Inverse
from ._profile import profile_of
from ._rows import CLEAR, Rows
from ._wavelets import Wavelet, as_wavelet

MAX_ROWS = 1 << 14
_LOWEST = 1e-12  # cycles per sample
_OUTPUTS = ("complex", "power", "magnitude")


class TooLargeError(MemoryError, ValueError):
    """A result that the machine cannot hold."""


@dataclass(frozen=True)
class Setting:
    """`key` is the bytes of the frequencies, in the units of `fs`."""

    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    wavelet: Wavelet
    key: bytes
    fs: float
    axis: int
    mode: str
    norm: str
    output: str
    step: int

    @property
    def nbytes(self) -> int:
        """For caches, with what it works out later."""
        return 8 * len(self.key) + 4096

    @property
    def length(self) -> int:
        """The samples along the axis."""
        return self.shape[self.axis]

    @lazy
    def batch(self) -> tuple[int, ...]:
        """The other axes."""
        return self.shape[: self.axis] + self.shape[self.axis + 1 :]

    @lazy
    def frequencies(self) -> Floats:
        """In the units of `fs`, read-only."""
        return np.frombuffer(self.key)

    @lazy
    def rows(self) -> Rows:
        """The filters."""
        return Rows.at(self.wavelet, self.norm, self.frequencies / self.fs)

    @lazy
    def data_shape(self) -> tuple[int, ...]:
        """That of the result."""
        return *self.batch, self.frequencies.size, -(-self.length // self.step)

    @lazy
    def form(self) -> str:
        """What the kernel writes."""
        is_real = self.output == "complex" and self.dtype.kind != "c" and not self.wavelet.analytic
        return "real" if is_real else self.output

    @lazy
    def data_dtype(self) -> np.dtype[Any]:
        """That of the result."""
        code = self.dtype.char
        return np.dtype(code.upper() if self.form == "complex" else code.lower())

    @property
    def keeps_all(self) -> bool:
        """Whether the result has every time and phase."""
        return self.output == "complex" and self.step == 1

    @property
    def times(self) -> Floats:
        """Those of the columns, from 0."""
        return np.arange(0, self.length, self.step) / self.fs

    @property
    def e_foldings(self) -> Floats:
        """How many samples from an end each row feels it."""
        return self.rows.profile.e_folding * self.rows.scales

    @property
    def cone(self) -> Array:
        """Where that is so, as [row, time]."""
        samples = np.arange(0, self.length, self.step)
        return np.minimum(samples, self.length - 1 - samples) < self.e_foldings[:, None]

    def as_lines(self, x: Array) -> Array:
        """A signal as [item, sample]."""
        return (x if self.axis == x.ndim - 1 else np.moveaxis(x, self.axis, -1)).reshape(
            -1, self.length
        )

    def as_signal(self, lines: Array) -> Array:
        """The reverse."""
        return np.ascontiguousarray(np.moveaxis(lines.reshape(*self.batch, -1), -1, self.axis))

    def as_items(self, data: Array) -> Array:
        """A result as [item, row, time]."""
        return data.reshape(-1, *self.data_shape[-2:])

    def check_fits(self) -> None:
        """Refuse a result that is larger than the machine's memory."""
        size = math.prod(self.data_shape) * self.data_dtype.itemsize
        if size > 1 << 28 and size > (memory := memory_bytes()):
            raise TooLargeError(
                f"the result, {self.data_dtype} of shape {self.data_shape}, would take "
                f"{size / 1e9:.3g} GB, and this machine has {memory / 1e9:.3g}; use a step, "
                "output='power', fewer frequencies, or an out that is mapped from a file"
            )

    def __str__(self) -> str:
        low, high = self.frequencies.min(), self.frequencies.max()
        return (
            f"{self.shape} {self.dtype}: {self.wavelet!r}, {self.frequencies.size} frequencies "
            f"from {low:.4g} to {high:.4g}, {self.mode}, {self.norm}"
            + f", {self.output}" * (self.output != "complex")
            + f", step {self.step}" * (self.step > 1)
        )


@cached(TABLE_BUDGET)
def forward_of(setting: Setting) -> Forward:
    """What runs it."""
    outputs = math.prod(setting.data_shape[-2:])
    return Forward(setting.rows, setting.length, setting.mode, setting.dtype, outputs)


@cached(TABLE_BUDGET)
def inverse_of(setting: Setting) -> Inverse:
    """What undoes it, if anything can."""
    if not setting.keeps_all:
        lost = f"step={setting.step}" if setting.step > 1 else f"output={setting.output!r}"
        raise ValueError(
            f"a transform with {lost} cannot be inverted; that needs output='complex' and step=1"
        )
    cycles = setting.frequencies / setting.fs
    return Inverse(setting.rows, cycles, setting.fs, setting.length, setting.mode, setting.dtype)


def _default_frequencies(wavelet: Wavelet, norm: str, length: int, voices: float) -> Floats:
    """Down to where the cone leaves half of the signal, and for at least an octave."""
    scale = length / (4 * profile_of(wavelet).e_folding)
    octaves = max(math.log2(CLEAR * 2 * np.pi * scale / wavelet._peaks[norm == "l2"]), 1)
    return np.asarray(
        CLEAR * 2 ** (-np.arange(min(int(octaves * voices) + 1, MAX_ROWS + 1)) / voices)
    )


def _key_of(frequencies: ArrayLike) -> bytes:
    is_plain = type(frequencies) is np.ndarray and frequencies.dtype == np.float64
    values = np.asarray(frequencies) if is_plain else real_array("frequencies", frequencies)
    if values.ndim > 1:
        raise ValueError(f"frequencies must be a list of numbers, got shape {values.shape}")
    return values.tobytes()


def _check_frequencies(frequencies: Floats, fs: float) -> None:
    if not 1 <= frequencies.size <= MAX_ROWS:
        raise ValueError(f"there must be 1 to {MAX_ROWS} frequencies, got {frequencies.size}")
    if (high := frequencies.max()) >= fs / 2:
        raise ValueError(
            f"frequencies must be below the Nyquist frequency, fs / 2 = {fs / 2:g}, got {high:g}; "
            f"they are in the units of fs={fs:g}, and are not scales"
        )
    if not (low := frequencies.min()) >= _LOWEST * fs:
        raise ValueError(
            f"frequencies must be positive, and at least {_LOWEST:g} of fs, got {low:g}"
        )


def _checked(
    shape: Any, dtype: DTypeLike, wavelet: Wavelet, key: bytes | None, *options: Any
) -> Setting:
    fs, voices, axis, mode, norm, output, step = options
    lengths = inputs.checked_shape("the shape of x", shape)
    index, fs = as_integer("axis", axis), real_in_range("fs", fs, 1e-100, 1e100)
    if not -len(lengths) <= index < len(lengths):
        raise np.exceptions.AxisError(index, len(lengths))
    norm, voices = one_of("norm", norm, ("l1", "l2")), real_in_range("voices", voices, 1, 1024)
    if key is None:
        key = (fs * _default_frequencies(wavelet, norm, lengths[index], voices)).tobytes()
    _check_frequencies(np.frombuffer(key), fs)
    return Setting(
        lengths,
        inputs.working_dtype("x", dtype),
        wavelet,
        key,
        fs,
        index % len(lengths),
        one_of("mode", mode, MODES),
        norm,
        one_of("output", output, _OUTPUTS),
        integer_in_range("step", step, 1, 1 << 48),
    )


_remembered = cached()(_checked)


def checked_setting(
    shape: int | Iterable[int],
    dtype: DTypeLike,
    wavelet: Any,
    frequencies: ArrayLike | None,
    fs: float,
    voices: float,
    axis: int,
    mode: str,
    norm: str,
    output: str,
    step: int,
) -> Setting:
    """The arguments are those of `cwt`."""
    key = None if frequencies is None else _key_of(frequencies)
    options = fs, voices, axis, mode, norm, output, step
    arguments = shape, np.dtype(dtype), as_wavelet(wavelet), key, *options
    try:
        hash(arguments)
    except TypeError:
        return _checked(*arguments)
    return _remembered(*arguments)
