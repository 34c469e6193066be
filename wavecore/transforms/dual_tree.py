"""The dual-tree complex transform: a tree for each choice of the two banks on every axis."""

import math
from collections.abc import Iterator
from functools import partial, reduce
from typing import Any, NamedTuple

import numpy as np

from .._boundaries import fir_rule
from .._boundaries.expansive import EXPANSIVE
from .._boundaries.rule import FirRule
from .._checks import Array, Floats
from .._engine import location
from .._engine.contract import (
    FORWARD,
    INVERSE,
    Band,
    Builder,
    Outline,
    Request,
    Shape,
    choose_mode,
    power,
    refuse_integer,
)
from .._engine.location import Correlations
from .._engine.separable import SeparableTransform
from .._kernels import core
from ..banks import DualTreeBank, FilterBank

_MODES = ("periodization", *EXPANSIVE)


class _FirstLevel(FirRule):
    """One bank for both trees, which each take half of the energy. Tree 0 is a sample early."""

    def __init__(self, bank: FilterBank, mode: str, tree: int) -> None:
        plain = fir_rule(bank, mode)
        extra = 1 if mode == "periodization" else plain.tap_count  # as the earlier tree needs
        super().__init__(bank, mode, bank._array * math.sqrt(0.5), (extra, extra))
        self.offset, self.extensions = plain.offset - 1 + tree, plain.extensions
        self.magnification_bound = plain.magnification_bound  # type: ignore[method-assign]


class _Inside(FirRule):
    """The coefficients of another rule that lie wholly on the signal, which starts `lead` early."""

    def __init__(self, bank: FilterBank, rule: FirRule, lead: int, overlap: int) -> None:
        super().__init__(bank, "zero", rule.filters, (-overlap, -overlap))
        self.offset = rule.offset + lead


class BoxBands(NamedTuple):
    """The coefficients of a box, and two views of them."""

    data: Array
    approx: Array  # [tree]
    details: Array  # [band], complex


class BoxLevel:
    """One level of a real signal, on a box of its coefficients, with the ends left to the caller.

    Boxes have the trees along their first axis, or one signal there at level 1. The merged boxes
    of a whole level add up to its inverse.
    """

    def __init__(self, bank: DualTreeBank, level: int, dtype: np.dtype[Any]) -> None:
        rules = _rules(bank, "symmetric")[2 * (level > 1) :][:2]
        self._whole, self._dtype = rules[0], dtype
        self._lead = -min(rule.offset for rule in rules)
        self._overlap = self._lead + max(rule.offset + rule.tap_count for rule in rules) - 2
        inside = tuple(_Inside.of(rule.bank, rule, self._lead, self._overlap) for rule in rules)
        self._rules, self._is_first = inside * (1 + (level == 1)), level == 1
        self.least = self._overlap // 2 + 1  # coefficients that lie over their own mirror images

    def count(self, length: int) -> int:
        """The coefficients of a whole axis."""
        return self._whole.band_lengths(length)[0]

    def under(self, span: slice) -> slice:
        """The samples that some coefficients take. They may lie past the ends."""
        return slice(2 * span.start - self._lead, 2 * span.stop - self._lead + self._overlap)

    def _native(self, shape: tuple[int, ...]) -> core.Multilevel:
        axes = tuple(range(1, len(shape)))
        return core.Multilevel(shape, axes, self._rules, self._dtype, 1, True)

    def split(self, samples: Array) -> BoxBands:
        """The coefficients that lie wholly on the `samples`."""
        counts = [(n - self._overlap) // 2 for n in samples.shape[1:]]
        trees = 2 ** len(counts)
        data = np.empty(trees * trees * math.prod(counts), self._dtype)
        self._native(samples.shape).fill(FORWARD, samples, data, 1)
        approx, details = np.split(data, [data.size // trees])
        bands = details.view(self._dtype.char.upper()).reshape(-1, *counts)
        return BoxBands(data, approx.reshape(-1, *counts), bands)

    def merge(self, c: BoxBands) -> Array:
        """All that they add to the samples under them."""
        trees, *counts = c.approx.shape
        lengths = (2 * count + self._overlap for count in counts)
        samples = np.empty((1 if self._is_first else trees, *lengths), self._dtype)
        self._native(samples.shape).fill(INVERSE, c.data, samples, 1)
        return samples


class DualTreeTransform(SeparableTransform):
    """The trees' approximations are stored first, then the complex details from coarse to fine.

    The `rules` are those of both trees at the first level, then at the others.
    """

    def __init__(
        self, rules: tuple[FirRule, ...], request: Request, shape: tuple[int, ...]
    ) -> None:
        super().__init__(rules[2], request, shape, rules)
        self.rules = rules

    @property
    def separable(self) -> None:
        """It is more than one tree."""

    @property
    def approx(self) -> Band:
        """That of each tree, along a new first axis."""
        band = super().approx
        return band._replace(shape=(self.fan, *band.shape)) if self.level else band

    def details(self, level: int) -> Iterator[Band]:
        """The bands in C order of their channels, then of the signs of their frequencies."""
        paired = self._dtype.kind != "c"
        for start, stop, shape, _ in super().details(level):
            step = math.prod(shape) * (1 + paired)
            yield from (Band(at, at + step, shape, paired) for at in range(start, stop, step))

    def rule_at(self, level: int, tree: int = 0) -> FirRule:
        """That of a tree at a level."""
        return self.rules[2 * (level > 1) + tree]

    def outline(self, shape: Shape, level: int | None) -> Outline:
        """Each band of one tree stands for a complex band for each choice of signs."""
        approx, details, _ = super().outline(shape, level)
        paired = self._dtype.kind != "c"
        details = [bands * (self.fan >> paired) for bands in details]
        return Outline((self.fan, *approx) if details else approx, details, paired)

    def magnification_bound(self) -> float:
        """That of the worst of the banks."""
        worst = max(rule.magnification_bound(self.level) for rule in self.rules)
        return power(worst, len(self._request.axes))

    def _bands(self) -> tuple[Array, Array]:
        """The channel and the sign of each band on each axis, with the approximation first."""
        channels = self.band_channels()
        # The weights are not conjugated, so a plus takes the negative frequencies. A real signal
        # has both alike.
        is_complex = self._dtype.kind == "c"
        signs = 2 * channels - 1 if is_complex else 1 - 2 * channels[: self.fan // 2]
        return (
            np.vstack([channels[:1], np.repeat(channels[1:], len(signs), axis=0)]),
            np.vstack([abs(signs[:1]), np.tile(signs, (self.fan - 1, 1))]),
        )

    def positions(self, level: int, band: int, axis: int) -> Floats:
        """Halfway between those of the two trees."""
        channel = self._bands()[0][band, self._request.axes.index(axis)]
        centres = []
        for tree in (0, 1):
            path = (
                self.rule_at(j, tree).filter(channel * (j == level)) for j in range(1, level + 1)
            )
            steps = list(map(Correlations.of, path))
            centres.append(reduce(lambda a, b: a.then(b, 2), steps).centre if steps else 0)
        count = self._native.band(level, min(level, 1))[2][axis]
        return self.rule.positions(sum(centres) / 2, level, count, self.shape[axis])

    def frequencies(self, level: int) -> Floats:
        """Those of a real tree, on the side of zero that each band takes."""
        channels, signs = self._bands()
        return np.sort(location.edges(channels, 2.0**level) * signs[..., None]) + 0.0


def _rules(bank: DualTreeBank, mode: str) -> tuple[FirRule, ...]:
    first = (_FirstLevel.of(bank.first, mode, tree) for tree in (0, 1))
    return *first, fir_rule(bank.real, mode), fir_rule(bank.imag, mode)


def builder(bank: DualTreeBank, request: Request) -> Builder:
    """What makes its transforms."""
    refuse_integer(bank, request)
    if len(request.axes) > core.DUAL_TREE_MAX_AXES:
        raise ValueError(
            f"axes must name at most {core.DUAL_TREE_MAX_AXES} axes for {bank!r}, "
            f"got {request.axes}; the others can be a batch"
        )
    mode = choose_mode(bank, request.mode, _MODES)
    return partial(DualTreeTransform, _rules(bank, mode), request)
