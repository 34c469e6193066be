"""Transforms of signals that arrive in chunks."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, as_integer, integer_in_range, real_in_range, warn
from .._engine import inputs
from .._engine.advice import on_stream
from .._engine.contract import Direction
from .._engine.kinds import stream_stage
from .._engine.views import Bands, overwrite
from .._kernels import core
from .._pickles import public
from ..banks import Bank
from ..banks.given import WaveletLike, as_bank


class _Fields(NamedTuple):
    approx: Array
    details: Mapping[int, Sequence[Array]]
    length: int | None = None


@public("wavecore")
class Piece(_Fields):
    """The coefficients that one chunk made final. The arrays are new, and may be empty.

    Attributes
    ----------
    approx : ndarray
        The next part of the approximation.
    details : dict
        For each level from 1, a tuple with the next part of each band.
    length : int or None
        In the last piece, the number of samples that the stream took.
    """

    __slots__ = ()

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "approx":
            overwrite(name, [self.approx], [value])
        else:
            super().__setattr__(name, value)


class _Side:
    """What both directions share. The first array that arrives fixes the type and the batch."""

    _direction: Direction

    def __init__(self, wavelet: WaveletLike, level: int, axis: int, tolerance: float) -> None:
        self._bank, self._axis = as_bank(wavelet), as_integer("axis", axis)
        self._level, self._tolerance = (
            integer_in_range("level", level, 1, core.MAX_LEVELS),
            tolerance,
        )
        self._after = stream_stage(self._bank, self._direction, "float64", tolerance).stage.after
        self._engine: core.Stream | None = None
        self._empty: Array | None = None  # a chunk of no samples
        self._has_ended = False

    @property
    def wavelet(self) -> Bank:
        """The bank."""
        return self._bank

    @property
    def level(self) -> int:
        """The number of levels."""
        return self._level

    def _without_samples(self, name: str, array: Array) -> Array:
        if array.ndim == 0:
            raise ValueError(f"{name} must have an axis of time, got the scalar {array}")
        [axis] = inputs.checked_axes(self._axis, array.ndim)
        shape = [0 if a == axis else n for a, n in enumerate(array.shape)]
        if shape.count(0) > 1:
            raise ValueError(f"{name} has shape {array.shape}, which leaves the batch empty")
        return np.empty(shape, inputs.working_dtype(name, array.dtype))

    def _prepare(self, name: str, given: Sequence[ArrayLike]) -> tuple[core.Stream, list[Array]]:
        """The engine, and the arrays as it takes them."""
        if self._has_ended:
            raise ValueError("the stream has ended; make a new one")
        arrays = [inputs.as_array(name, each) for each in given]
        empty = self._without_samples(name, arrays[0]) if self._empty is None else self._empty
        for array in arrays:
            its = self._without_samples(name, array)
            if its.shape != empty.shape:
                raise ValueError(
                    f"{name} has shape {array.shape}, but the stream's is {empty.shape} with any "
                    f"length on axis {self._axis}"
                )
            if its.dtype != empty.dtype and array.dtype.kind not in "biu" and array.size:
                raise TypeError(
                    f"{name} holds {array.dtype} but the stream {empty.dtype}; convert it"
                )
        starts = self._engine is None and self._direction is Direction.FORWARD
        if starts and (message := on_stream(self._bank, self._level, empty.dtype)):
            warn(message)
        engine = self._engine or self._start(empty)
        return engine, [inputs.as_native(a, empty.dtype) if a.size else empty for a in arrays]

    def _start(self, empty: Array) -> core.Stream:
        stage, lead, trail = stream_stage(
            self._bank, self._direction, inputs.sample_type_of(empty.dtype), self._tolerance
        )
        axis, self._empty = self._axis % empty.ndim, empty
        self._engine = core.Stream(stage, self._level, empty.shape, axis, empty.dtype, lead, trail)
        return self._engine

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_engine": self._engine and self._engine.state()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if state["_engine"]:
            samples, taken, queues = state["_engine"]
            empty = self._without_samples("the state", queues[0])
            queues = [inputs.as_native(queue, empty.dtype) for queue in queues]
            self._start(empty).resume(samples, taken, queues)

    def _end(self) -> None:
        self._engine, self._has_ended = None, True

    def __repr__(self) -> str:
        wavelet, state = self._bank.name or self._bank, "; ended" * self._has_ended
        return (
            f"<{type(self).__name__}: {wavelet!r}, level {self._level}, axis {self._axis}{state}>"
        )


@public("wavecore")
class Stream(_Side):
    """The multilevel transform of an unbounded signal, in constant memory.

    With finite filters, the joined pieces are the result of `decompose` in ``"zero"`` mode,
    however the signal is cut.

    Parameters
    ----------
    wavelet : str or bank
        A `FilterBank`, `LiftingScheme`, `MBandBank` or `AllpassBank`, or the name of one.
    level : int
        The number of levels, from 1 to 64.
    axis : int, optional
        The axis of time. The others are a batch of channels, which the first chunk fixes, as it
        does the type.

    Examples
    --------
    >>> import wavecore as wc
    >>> stream = wc.Stream("haar", 2)
    >>> stream.push([1, 3, 5]).approx, stream.push([7, 2]).approx, stream.flush().approx
    (array([], dtype=float64), array([8.]), array([1.]))
    """

    _direction = Direction.FORWARD

    def __init__(self, wavelet: WaveletLike, level: int, *, axis: int = -1) -> None:
        super().__init__(wavelet, level, axis, 0)

    def _split(self, chunk: ArrayLike, ends: bool) -> Piece:
        engine, [samples] = self._prepare("chunk", [chunk])
        piece = engine.split(samples, ends, Piece, Bands)
        assert piece is not None
        return piece

    def push(self, chunk: ArrayLike) -> Piece:
        """Take the next samples, any number of them.

        Parameters
        ----------
        chunk : array_like
            It is not kept, so its memory may be reused.

        Returns
        -------
        Piece
            A named tuple of what is now final: ``approx``, and ``details[j]`` for each level.

        Examples
        --------
        >>> import numpy as np, wavecore as wc
        >>> wc.Stream("db4", 3).push(np.ones((2, 100))).details[1][0].shape
        (2, 50)
        """
        engine = self._engine
        return (engine and engine.split(chunk, False, Piece, Bands)) or self._split(chunk, False)

    def flush(self) -> Piece:
        """End the stream as if zeros followed.

        Returns
        -------
        Piece
            The remaining coefficients, with the signal's ``length``.

        Examples
        --------
        >>> import numpy as np, wavecore as wc
        >>> stream = wc.Stream("db4", 1)
        >>> first, last = stream.push(np.ones(100)), stream.flush()
        >>> first.approx.size, last.approx.size, last.length
        (50, 3, 100)
        """
        nothing = np.empty([1] * self._axis + [0] + [1] * (-1 - self._axis))
        piece = self._split(nothing if self._empty is None else self._empty, True)
        self._end()
        return piece


@public("wavecore")
class InverseStream(_Side):
    """The inverse of a `Stream`.

    Parameters
    ----------
    wavelet, level, axis
        Those of the stream.
    tolerance : float, optional
        For an `AllpassBank`, whose inverse needs the future: how much of each level's impulse
        response, in sum of magnitudes, may be left out. The default is rounding error, and a larger
        one shortens the `delay`.

    Examples
    --------
    >>> import wavecore as wc
    >>> stream, inverse = wc.Stream("db2", 1), wc.InverseStream("db2", 1)
    >>> inverse.push(stream.push([1, 2, 3, 4, 5])), inverse.push(stream.flush()), inverse.delay
    (array([1., 2.]), array([3., 4., 5.]), 3)
    """

    _direction = Direction.INVERSE

    def __init__(
        self, wavelet: WaveletLike, level: int, *, axis: int = -1, tolerance: float = 0
    ) -> None:
        super().__init__(wavelet, level, axis, real_in_range("tolerance", tolerance, 0, 1))

    @property
    def delay(self) -> int:
        """The most samples by which the output lags behind the forward stream's input."""
        channels, ahead = self._bank._channels, Stream(self._bank, 1)._after
        one_level = ahead + channels - 1 + channels * self._after
        return one_level * sum(channels**j for j in range(self._level))

    def _merge(self, approx: ArrayLike, details: Any) -> Array:
        count, levels = self._bank._channels - 1, range(1, self._level + 1)
        if not isinstance(details, Mapping) or {
            j: len(bands) if isinstance(bands, tuple | list) else None
            for j, bands in details.items()
        } != dict.fromkeys(levels, count):
            raise ValueError(
                f"piece.details must map each level from 1 to {self._level} to a tuple of {count} "
                "band(s); use the stream's wavelet and level"
            )
        given = [approx, *(band for j in levels for band in details[j])]
        engine, (first, *rest) = self._prepare("piece", given)
        signal = engine.merge(first, {j: tuple(rest[(j - 1) * count : j * count]) for j in levels})
        assert signal is not None
        return signal

    def push(self, piece: Piece) -> Array:
        """Take the next coefficients, and return the samples that are now final.

        Parameters
        ----------
        piece : Piece
            As `Stream` returned it, changed or not, or a tuple ``(approx, details, length)``. Bands
            may be cut anywhere. A piece with a ``length`` ends the stream.

        Returns
        -------
        ndarray

        Examples
        --------
        >>> import wavecore as wc
        >>> piece = wc.Stream("haar", 1).push([1, 3, 5, 9])
        >>> piece.details[1][0][:] = 0
        >>> wc.InverseStream("haar", 1).push(piece)
        array([2., 2., 7., 7.])
        """
        if not isinstance(piece, tuple) or len(piece) != 3:
            raise TypeError(f"piece must be (approx, details, length), got {type(piece).__name__}")
        approx, details, length = piece
        engine = self._engine
        if length is not None:
            length = integer_in_range(
                "piece.length", length, engine.samples if engine else 0, 1 << 62
            )
        if engine is None or (signal := engine.merge(approx, details)) is None:
            signal = self._merge(approx, details)
        if length is None:
            return signal
        assert self._engine is not None
        surplus = self._engine.samples - length
        self._end()
        if surplus < 0:
            raise ValueError(
                f"the pieces hold {length + surplus} of {length} samples; some are lost"
            )
        return signal.take(np.arange(signal.shape[self._axis] - surplus), self._axis)
