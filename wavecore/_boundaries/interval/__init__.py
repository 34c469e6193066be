"""Orthogonal boundary filters that keep a bank's vanishing moments.

`edges` defines them, and solves them in high precision for any bank. The named banks take a quicker
way: `references` solves a few levels ahead of time, `table` stores those, and `levels` reaches
every other level from them in double precision.
"""

from ..._algebra.moments import vanishing_moments
from ..._caches import cached
from ..._checks import Floats, frozen
from ..._lazy import importing
from ...banks import FilterBank
from . import levels, table
from .orthogonal import orthogonal_taps

# With more, an edge could cross the middle of a signal that is long enough for C to stretch.
MAX_TAPS = 32


def _has_all_moments(taps: Floats) -> bool:
    if references := table.stored(taps[0].tobytes()):
        return references[0].has_all_moments
    return 2 * vanishing_moments(taps[1]) >= len(taps[1])


@cached()
def usable_taps(bank: FilterBank, mode: str) -> Floats | None:
    """Both channels' weights without their padding, if `bank` can have that mode.

    It must be orthogonal and short enough and, for cdv, have as many moments as its length allows.
    """
    taps = orthogonal_taps(bank)
    if taps is None or taps.shape[1] > MAX_TAPS:
        return None
    return None if mode == "cdv" and not _has_all_moments(taps) else frozen(taps)


def _solved(bank: FilterBank, self_similar: bool, parities: tuple[bool, ...]) -> tuple[Floats, ...]:
    """The rows at both ends of a bank that is not in the table."""
    with importing:
        from . import cdv, edges
    origin = cdv.self_similar if self_similar else edges.sampled
    left, right = edges.ends(bank)
    evens = (False,) * (1 if self_similar else len(parities))
    return edges.edge(left, origin, evens).rows, edges.edge(right, origin, parities).rows


def edge_rows(bank: FilterBank, mode: str, parities: tuple[bool, ...]) -> list[Floats]:
    """The low and the high rows at the left end, then at the right, for the last of some levels.

    `parities` says if each level's length is odd. Both rows and columns run inwards.

    The innermost weight of a row has the sign of the plain filter's, except that the high-pass rows
    alternate. That is the convention of Cohen, Daubechies and Vial's table.
    """
    taps = usable_taps(bank, mode)
    assert taps is not None
    half, self_similar = taps.shape[1] // 2, mode == "cdv"
    if self_similar:  # the levels before the first odd one change nothing
        parities = parities[parities.index(True) if True in parities else -1 :]
    ends: tuple[Floats, ...]
    if references := table.stored(taps[0].tobytes()):
        ends, _ = levels.level(*references, self_similar, parities)
    else:
        ends = _solved(bank, self_similar, parities)

    result: list[Floats] = []
    for rows, innermost in zip(ends, (-1, 0), strict=True):
        # So far every row ends with the sign of the plain low-pass filter.
        alike = int(taps[0, innermost] * taps[1, innermost] > 0)
        signed = rows.copy()
        signed[half + alike :: 2] *= -1
        signed = frozen(signed)
        result += signed[:half], signed[half:]
    return result
