"""Two-channel banks on the quincunx lattice."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from .._algebra.alignment import EXACT_ENOUGH
from .._caches import lazy
from .._checks import Array, Floats, frozen, real_array, real_in_range, scaled_sanely, warn
from .._kernels import core
from .._pickles import public
from .base import PlanarBank

MAX_SIZE = 63
MAX_STEPS = core.QUINCUNX_MAX_STEPS
_KINDS = ("update", "predict")  # by the channel that they change


@public("wavecore.banks")
class QuincunxStep(NamedTuple):
    """Adds the convolution of the image with `taps` to the sites of one channel."""

    kind: str
    taps: Floats

    @property
    def target(self) -> int:
        """0 if the step changes the even sites, 1 if the odd ones."""
        return _KINDS.index(self.kind)


def odd_sites(size: int) -> Array:
    """Which taps of a centred square lie an odd number of steps from its centre."""
    return np.asarray(np.add.outer(range(size), range(size)) % 2 == 1)


def modulated(taps: Floats) -> Floats:
    """A centred square with the sign changed at its odd sites: its response moves by (pi, pi)."""
    return np.where(odd_sites(len(taps)), -taps, taps)


def widened(taps: Floats, size: int) -> Floats:
    """Centred taps, padded to a square of `size`."""
    return np.pad(taps, [((size - length) // 2,) * 2 for length in taps.shape])


def convolved(a: Floats, b: Floats) -> Floats:
    """The full convolution of two squares."""
    size = len(a) + len(b) - 1
    first, second = (np.pad(f, ((0, 0), (0, size - len(f)))).ravel() for f in (a, b))
    flat = np.convolve(first, second)
    return np.asarray(flat[: size * size].reshape(size, size), np.float64)


def trimmed(taps: Floats) -> Floats:
    """The smallest centred square that holds the taps."""
    taps = widened(taps, max(taps.shape))
    centre = len(taps) // 2
    radius = np.abs(np.argwhere(taps) - centre).max(initial=0)
    return frozen(
        taps[centre - radius : centre + radius + 1, centre - radius : centre + radius + 1]
    )


def _checked(name: str, taps: ArrayLike) -> Floats:
    array = real_array(name, taps)
    if array.ndim != 2 or not all(n % 2 == 1 and n <= MAX_SIZE for n in array.shape):
        raise ValueError(
            f"{name} must be two-dimensional, with odd sizes of at most {MAX_SIZE} so that it has "
            f"a centre, got shape {array.shape}"
        )
    return trimmed(scaled_sanely(name, array))


def _checked_step(index: int, step: Any) -> QuincunxStep:
    if not (isinstance(step, tuple | list) and len(step) == 2 and str(step[0]) in _KINDS):
        raise ValueError(f"steps[{index}] must be ('predict' or 'update', taps), got {step!r}")
    taps = _checked(f"the taps of steps[{index}]", step[1])
    if taps[~odd_sites(len(taps))].any():
        raise ValueError(
            f"steps[{index}] must read the other channel alone, so its taps must be 0 wherever the "
            "offsets from the centre have an even sum"
        )
    return QuincunxStep(step[0], taps)


def lifted_filters(steps: Iterable[QuincunxStep]) -> list[Floats]:
    """The filters that give the even and the odd sites after `steps`."""
    filters: list[Floats] = [np.ones((1, 1)), np.ones((1, 1))]
    for step in steps:
        change = convolved(step.taps, filters[1 - step.target])
        size = max(len(change), len(filters[step.target]))
        filters[step.target] = widened(filters[step.target], size) + widened(change, size)
    return filters


@public("wavecore")
class QuincunxBank(PlanarBank):
    """A non-separable two-channel bank for images, which halves their size at each level.

    The image convolved with `dec_lo` is kept at the even sites, where row plus column is even, and
    convolved with `dec_hi` at the odd sites. Each high-pass filter is the other side's low-pass
    one with the sign changed at odd offsets.

    Parameters
    ----------
    dec_lo, rec_lo : 2-D array_like
        Centred filters, with odd sizes up to 63. To reconstruct, their convolution must be 1 at the
        centre and 0 at the other even offsets.
    name : str, optional
        A label. It plays no part in comparisons.

    Attributes
    ----------
    dec_lo, dec_hi, rec_lo, rec_hi : ndarray
        Each as the smallest centred square that holds it, read-only.
    steps : tuple of named tuples, or None
        The ``kind`` and ``taps`` of each step, for a bank made by `from_steps`.

    Warns
    -----
    UserWarning
        If a round trip through the bank is off by more than 1e-8.

    Examples
    --------
    >>> import wavecore as wc
    >>> interpolate = [[0, 0.25, 0], [0.25, 1, 0.25], [0, 0.25, 0]]
    >>> wc.QuincunxBank([[1]], interpolate)
    <QuincunxBank: 1x1 and 3x3 taps>
    """

    dec_lo: Floats
    dec_hi: Floats
    rec_lo: Floats
    rec_hi: Floats
    steps: tuple[QuincunxStep, ...] | None
    _scale: float
    _kind = "quincunx.stencils"

    def __init__(self, dec_lo: ArrayLike, rec_lo: ArrayLike, name: str | None = None) -> None:
        self._assign(_checked("dec_lo", dec_lo), _checked("rec_lo", rec_lo), None, 1.0)
        self._set_name(name)
        if self._error > EXACT_ENOUGH:
            warn(
                f"{self!r} does not reconstruct perfectly: one level's round trip of a unit "
                f"impulse is off by {self._error:.2e}"
            )

    @classmethod
    def from_steps(
        cls, steps: Iterable[Sequence[Any]], scale: float = 2**0.5, name: str | None = None
    ) -> Self:
        """Make a bank that runs by red-black lifting, and so has an integer form.

        Parameters
        ----------
        steps : sequence of (kind, taps)
            Up to 16 steps, whose radii add up to at most 31. A ``"predict"`` step adds the image
            convolved with the centred `taps` to the odd sites, and an ``"update"`` step to the even
            ones. The taps are 0 at even offsets.
        scale : float, optional
            The even sites are then multiplied by it and the odd ones divided, except for integers.
        name : str, optional
            A label.

        Returns
        -------
        QuincunxBank

        Examples
        --------
        >>> import numpy as np, wavecore as wc
        >>> cross = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]])
        >>> wc.QuincunxBank.from_steps([("predict", -cross / 4), ("update", cross / 8)])
        <QuincunxBank: 5x5 and 3x3 taps, in 2 steps>
        """
        if not isinstance(steps, Iterable):
            raise TypeError(f"steps must be a sequence of (kind, taps) pairs, got {steps!r}")
        checked = [_checked_step(*step) for step in enumerate(steps)]
        reach = sum(len(step.taps) // 2 for step in checked)
        if len(checked) > MAX_STEPS or reach > MAX_SIZE // 2:
            raise ValueError(
                f"steps must number at most {MAX_STEPS}, with radii that add up to at most "
                f"{MAX_SIZE // 2}, got {len(checked)} and {reach}"
            )
        scale = real_in_range("scale", scale, 1e-100, 1e100)
        even, odd = lifted_filters(checked)
        return cls._restore(
            (trimmed(even * scale), trimmed(modulated(odd) / scale), checked, scale), name
        )

    @classmethod
    def _from_alternating_steps(cls, taps: Iterable[Floats], name: str | None = None) -> Self:
        """Predictions and updates in turn, scaled so that dec_lo sums to the root of two."""
        steps = [QuincunxStep(_KINDS[1 - index % 2], each) for index, each in enumerate(taps)]
        return cls.from_steps(steps, 2**0.5 / lifted_filters(steps)[0].sum(), name)

    @classmethod
    def _check(cls, *arguments: Any) -> None:
        *filters, steps, scale = arguments
        for taps in filters:
            if _checked("each filter", taps).shape != np.shape(taps):
                raise ValueError(f"each filter must be square, got shape {np.shape(taps)}")
        cls.from_steps(steps or (), scale)

    @lazy
    def _error(self) -> float:
        product = convolved(self.dec_lo, self.rec_lo)
        product[len(product) // 2, len(product) // 2] -= 1
        return float(np.abs(product[~odd_sites(len(product))]).max())

    @lazy
    def _conditioning(self) -> float:
        correlations = (convolved(taps, np.flip(taps)) for taps in (self.dec_lo, self.rec_lo))
        analysis, synthesis = (np.abs(each[~odd_sites(len(each))]).sum() for each in correlations)
        return float(max(analysis * synthesis, 1) ** 0.5)

    @property
    def _analysis_product(self) -> Floats:
        return convolved(self.dec_lo, self.dec_hi)

    def _planar_filters(self, *, synthesis: bool) -> tuple[Floats, Floats]:
        return (self.rec_lo, self.rec_hi) if synthesis else (self.dec_lo, self.dec_hi)

    def _planar_responses(self, first: Floats, second: Floats, *, synthesis: bool) -> Array:
        def response(taps: Floats) -> Array:
            offsets = (np.arange(len(taps)) - len(taps) // 2) * (1 if synthesis else -1)
            down, along = (np.exp(-1j * w[..., None] * offsets) for w in (first, second))
            return np.asarray(np.einsum("...n,...n->...", down @ taps, along))

        return np.array([response(taps) for taps in self._planar_filters(synthesis=synthesis)])

    def _high_pass_numerator(self, *, synthesis: bool) -> Floats:
        return self.rec_hi if synthesis else self.dec_hi

    def _assign(self, *arguments: Any) -> None:
        dec_lo, rec_lo = (frozen(np.array(taps, np.float64)) for taps in arguments[:2])
        steps, scale = arguments[2:]
        if steps is not None:
            steps = tuple(QuincunxStep(kind, frozen(np.array(taps))) for kind, taps in steps)
        self._set(dec_lo=dec_lo, rec_lo=rec_lo, steps=steps, _scale=scale)
        self._set(dec_hi=frozen(modulated(rec_lo)), rec_hi=frozen(modulated(dec_lo)))

    def _arguments(self) -> tuple[Hashable, ...]:
        def plain(taps: Floats) -> Hashable:
            return tuple(map(tuple, taps.tolist()))

        steps = None if self.steps is None else tuple((s.kind, plain(s.taps)) for s in self.steps)
        return plain(self.dec_lo), plain(self.rec_lo), steps, self._scale

    def _summary(self) -> str:
        sizes = " and ".join(f"{len(taps)}x{len(taps)}" for taps in (self.dec_lo, self.rec_lo))
        return f"{sizes} taps" + ("" if self.steps is None else f", in {len(self.steps)} steps")
