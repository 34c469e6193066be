"""Recognising an orthogonal bank by its taps."""

import numpy as np

from ..._algebra.alignment import EXACT_ENOUGH
from ..._checks import Floats
from ...banks import FilterBank


def orthogonal_taps(bank: FilterBank) -> Floats | None:
    """The weights that both channels give to consecutive samples, without their padding.

    The result is None unless the bank is orthogonal.
    """
    filters = np.array(bank.filter_bank)
    analysis = filters[:2, ::-1]
    if np.abs(analysis - filters[2:]).max() > EXACT_ENOUGH or bank._error > EXACT_ENOUGH:
        return None
    significant = np.where(np.abs(analysis) > np.finfo(float).eps, analysis, 0)
    low, high = (np.trim_zeros(taps) for taps in significant)
    return np.array([low, high]) if low.size == high.size and low.size % 2 == 0 else None
