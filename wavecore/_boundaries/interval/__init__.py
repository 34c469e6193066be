"""Orthogonal boundary filters that keep a bank's vanishing moments."""

from ..._algebra.moments import vanishing_moments
from ..._caches import cached
from ..._checks import Floats, frozen
from ...banks import FilterBank
from . import cdv, edges
from .orthogonal import orthogonal_taps


@cached()
def usable_taps(bank: FilterBank, mode: str) -> Floats | None:
    """Both channels' weights without their padding, if `bank` can have that mode.

    It must be orthogonal and short enough and, for cdv, have as many moments as its length allows.
    """
    taps = orthogonal_taps(bank)
    if taps is None or taps.shape[1] > edges.MAX_TAPS:
        return None
    return (
        None if mode == "cdv" and 2 * vanishing_moments(taps[1]) < taps.shape[1] else frozen(taps)
    )


def edge_rows(bank: FilterBank, mode: str, parities: tuple[bool, ...]) -> list[Floats]:
    """The low and the high rows at the left end, then at the right, for the last of some levels.

    `parities` says if each level's length is odd. Both rows and columns run inwards.
    """
    rows = []
    for end, its in zip(edges.ends(bank), [(False,) * len(parities), parities], strict=True):
        if mode == "cdv":  # the levels before the first odd one change nothing
            edge = edges.edge(end, cdv.self_similar, its[its.index(True) if True in its else -1 :])
        else:
            edge = edges.edge(end, edges.sampled, its)
        rows += edge.low, edge.high
    return rows
