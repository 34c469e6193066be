"""Euclid's algorithm on a polyphase matrix, with a search among its many choices.

A Laurent polynomial is a dict from powers to non-zero Decimals, which are several times faster than
mpmath's numbers. Entry ``[band][phase]`` of a matrix weighs the even or the odd samples, so undoing
a first step subtracts a multiple of its target's column from its source's.
"""

import heapq
from collections import defaultdict
from collections.abc import Hashable, Iterator
from decimal import Decimal
from typing import NamedTuple, TypeAlias

Laurent: TypeAlias = dict[int, Decimal]
Matrix: TypeAlias = list[list[Laurent]]

# The beam's width times the row's length, so that long banks get a narrow beam.
_EFFORT = 1500
# A step costs the energy of its taps and of the matrix that it leaves, which is least when the two
# channels are orthogonal and equally scaled. These prices are on that scale.
_PER_STEP = 4.0
_PER_SQUARED_REACH = 0.25
_PER_SQUARED_DRIFT = 4.0
_NEGATED_LOW_BAND = 20.0
_HOPELESS = 1e16  # such a path would leave no correct digit in doubles


def span(polynomial: Laurent) -> range:
    """The powers from the lowest to the highest."""
    return range(min(polynomial), max(polynomial) + 1) if polynomial else range(0)


def _leading(polynomial: Laurent) -> tuple[int, Decimal]:
    """The power and tap of the largest term."""
    return max(polynomial.items(), key=lambda term: abs(term[1]))


def _energy(*polynomials: Laurent) -> float:
    return float(sum(tap * tap for polynomial in polynomials for tap in polynomial.values()))


class Path(NamedTuple):
    """The first few steps, each a target and its taps, and the matrix that is left to factor."""

    steps: tuple[tuple[int, Laurent], ...]
    rest: Matrix
    costs: tuple[float, ...]

    @property
    def scale(self) -> list[Decimal]:
        """The diagonal that is left when the path is complete."""
        return [self.rest[band][band].get(0, Decimal(0)) for band in (0, 1)]


class Search:
    """A beam search for a cheap way to reduce `matrix`, of constant determinant, to a diagonal.

    A division is taken a term at a time, from either end, or from both if `symmetric`. A term that
    cancels to within the fraction `speck` of its size counts as gone.
    """

    def __init__(self, matrix: Matrix, *, symmetric: bool, speck: float) -> None:
        self.start = Path((), matrix, ())
        self.symmetric = symmetric
        self.speck = Decimal(speck)
        # Euclid runs on the shorter row. A tie goes to the high band, to predict before updating.
        low, high = (sum(len(span(entry)) for entry in row) for row in matrix)
        self.band = int(high <= low)
        self.length = min(low, high)
        self.width = _EFFORT // max(self.length, 30)

    def best(self) -> Path | None:
        """The cheapest complete path found, if any."""
        # Paths to remainders of the same spans have much the same future, so only one is kept.
        by_length: dict[int, dict[Hashable, Path]] = defaultdict(dict)
        complete: list[Path] = []
        paths = [self.start]
        for length in range(self.length, 0, -1):
            for path in paths:
                spans = tuple(map(span, path.rest[self.band]))
                if all(spans):
                    rivals = by_length[sum(map(len, spans))]
                    key = spans, path.steps[-1][0] if path.steps else None
                    rivals[key] = min(rivals.get(key, path), path, key=self._promise)
                elif any(spans):
                    complete += self._completions(path)
            beam = heapq.nsmallest(self.width, by_length.pop(length, {}).values(), self._promise)
            paths = [shorter for path in beam for shorter in self._shortenings(path)]
        usable = (path for path in complete if self._price(path) < _HOPELESS)
        return min(usable, key=self._price, default=None)

    def _promise(self, path: Path) -> float:
        """The cost so far, plus a guess at that of bringing the diagonal entry back to power 0."""
        powers = span(path.rest[self.band][self.band])
        return sum(path.costs) + _PER_SQUARED_DRIFT * max(0, powers[0], -powers[-1]) ** 2

    def _price(self, path: Path) -> float:
        return sum(path.costs) + _NEGATED_LOW_BAND * (path.scale[0] < 0)

    def _shortenings(self, path: Path) -> Iterator[Path]:
        """Each way to cancel an end of one of the row's entries against the other entry."""
        row = path.rest[self.band]
        for target in (0, 1):
            dividend, divisor = row[1 - target], row[target]
            if len(span(dividend)) >= len(span(divisor)):
                for end in (min,) if self.symmetric else (min, max):
                    shift = end(dividend) - end(divisor)
                    mirror = 2 * target - 1 - shift if self.symmetric else shift
                    tap = dividend[end(dividend)] / divisor[end(divisor)]
                    yield self._undo(path, target, {shift: tap, mirror: tap})

    def _completions(self, path: Path) -> Iterator[Path]:
        """Move the row's one remaining term to power 0 of the diagonal, and clear the other row."""
        own, other = self.band, 1 - self.band
        diagonal = path.rest[own][own]
        if diagonal and _leading(diagonal)[0] == 0:
            endings = [path]
        else:
            if diagonal:
                path = self._rewrite(path, other, {0: Decimal(1)})
            moved = (self._rewrite(path, own, {0: Decimal(sign)}) for sign in (1, -1))
            endings = [self._rewrite(ending, other, {}) for ending in moved]
        for ending in endings:
            if factor := ending.scale[other]:
                taps = {power: tap / factor for power, tap in ending.rest[other][own].items()}
                yield self._undo(ending, other, taps)

    def _rewrite(self, path: Path, phase: int, wanted: Laurent) -> Path:
        """Turn one of the row's entries into `wanted`, given that the other is a single term."""
        row = path.rest[self.band]
        power, tap = _leading(row[1 - phase])
        excess = self._less(row[phase], {0: Decimal(1)}, wanted)
        return self._undo(path, 1 - phase, self._less({}, {-power: -1 / tap}, excess))

    def _undo(self, path: Path, target: int, taps: Laurent) -> Path:
        """Take one more step out of the matrix. It joins the last if they have the same target."""
        steps, costs = path.steps, path.costs
        rest = [list(row) for row in path.rest]
        for row in rest:
            row[1 - target] = self._less(row[1 - target], taps, row[target])
        if steps and steps[-1][0] == target:
            taps = self._less(steps[-1][1], {0: Decimal(-1)}, taps)
            steps, costs = steps[:-1], costs[:-1]
        if not taps:
            return Path(steps, rest, costs)
        reach = max(abs(shift + 0.5 - target) for shift in taps)
        cost = _PER_STEP + _PER_SQUARED_REACH * reach**2 + _energy(taps, *rest[0], *rest[1])
        return Path((*steps, (target, taps)), rest, (*costs, cost))

    def _less(self, a: Laurent, q: Laurent, b: Laurent) -> Laurent:
        """The polynomial a - q b."""
        difference = dict(a)
        for shift, factor in q.items():
            for power, tap in b.items():
                term = factor * tap
                left = difference.pop(power + shift, 0) - term
                if abs(left) > self.speck * abs(term):
                    difference[power + shift] = left
        return difference
