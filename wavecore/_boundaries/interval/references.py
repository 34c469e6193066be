"""Choosing the reference levels of the named banks, and solving them in high precision."""

import numpy as np

from ... import catalog
from ..._algebra import decimals
from ..._checks import Array, Floats
from ...banks import FilterBank
from . import cdv, edges, table
from .edges import End
from .levels import References
from .orthogonal import orthogonal_taps

NAMES = (
    *(f"db{order}" for order in range(1, 17)),
    *(f"sym{order}" for order in range(2, 17)),
    *(f"coif{order}" for order in range(1, 6)),
)

# By this depth, a level depends on little but the latest parities.
_SETTLED = 10

# A depth keeps references of its own while the settled ones would distort it by a worse condition
# number than this. Less would make the rows more accurate, and the table larger.
_CONDITION = 20

# Far below double precision, and far above the working precision.
_NOISE = 1e-30


def _typical(depth: int, right: bool) -> tuple[bool, ...]:
    """The finer parities of the reference at a depth.

    They are the binary digits of where the end lies between two samples, the last one leading. The
    right end can lie anywhere, so its reference lies half way.
    """
    return tuple(right and level == depth - 1 for level in range(depth))


def _rounded(values: Array) -> Floats:
    floats = values.astype(float)
    return np.where(np.abs(floats) > _NOISE, floats, 0)


def _distortion(
    end: End, finer: tuple[bool, ...], odd: bool, defect: Array
) -> tuple[Floats, Floats]:
    """That of a level with the given `defect`, from the reference after the `finer` levels.

    First comes its term that is linear in the polynomials' values, then the whole.
    """
    _, generators, polynomials, refinement = edges.frame(end, odd)
    half, p = len(generators), end.moments

    def refined(values: Array) -> Array:
        return np.vstack([refinement @ values, decimals.zeros(half - p, half)])

    plain = generators[:, :half]
    reference = plain + refined(edges.arriving(end, edges.sampled, finer))
    terms = np.hstack([refined(polynomials + defect), plain + refined(defect)])
    solved = _rounded(decimals.least_norm(reference, terms))
    return solved[:, :half], solved[:, half:]


def _histories(end: End, right: bool) -> list[tuple[bool, ...]]:
    """The finer parities of the references at each depth."""
    settled, histories = _typical(_SETTLED, right), []
    for depth in range(_SETTLED):
        finer = _typical(depth, right)
        _, distortion = _distortion(end, settled, False, edges.arriving(end, edges.sampled, finer))
        if np.linalg.cond(distortion) <= _CONDITION:
            break
        histories.append(finer)
    return [*histories, settled]


def _padded(rows: Floats, height: int, width: int) -> Floats:
    """With the rest of an identity matrix."""
    padded = np.eye(height, width)
    padded[: len(rows), : rows.shape[1]] = rows
    return padded


def _references(end: End, right: bool) -> References:
    size, parities = len(end.low), [False, True][: 1 + right]
    histories = _histories(end, right)
    # With all its moments, a bank has no plain steps among the generators to depend on the parity.
    maximal = 2 * end.moments == size
    distinct = [False] if maximal else parities

    def towards(
        finer: tuple[bool, ...],
        defect: Array,
    ) -> Floats:
        return np.array([_distortion(end, finer, odd, defect) for odd in distinct])

    solved = [[edges.edge(end, edges.sampled, (*h, odd)) for odd in parities] for h in histories]
    bases = [_padded(edges.frame(end, odd).basis, size, size * 3 // 2) for odd in parities]
    rows = [[_padded(edge.coordinates, size, size) for edge in pair] for pair in solved]
    starts = [towards(histories[0], edges.sampled(end))[:, 1]]
    if maximal:
        starts.append(towards(histories[-1], cdv.self_similar(end))[:, 1])
    onward = [
        [towards(following, edge.defect) for edge in pair]
        for pair, following in zip(solved, [*histories[1:], histories[-1]], strict=True)
    ]
    links, whole = np.moveaxis(np.array(onward), 3, 0)
    offsets = np.zeros_like(whole) if maximal else whole
    return References(np.array(bases), np.array(rows), np.array(starts), links, offsets)


def design(bank: FilterBank) -> tuple[References, References]:
    """The references at the left and the right end of a bank."""
    left, right = edges.ends(bank)
    with decimals.precision(edges.digits_for(len(left.low))):
        return _references(left, False), _references(right, True)


def write_table() -> None:
    """Design the table from scratch."""
    designs = {}
    for name in NAMES:
        bank = catalog.wavelet(name)
        assert isinstance(bank, FilterBank)
        taps = orthogonal_taps(bank)
        assert taps is not None
        designs[taps[0].tobytes()] = design(bank)
    table.write(designs)
