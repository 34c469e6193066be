"""Filter design: each function solves its family's equations and returns a bank."""

from ._allpass import allpass, allpass_quincunx
from ._biorthogonal import balanced_biorthogonal, spline_biorthogonal
from ._coiflet import coiflet
from ._daubechies import daubechies, symlet
from ._hilbert import hilbert_pair
from ._interpolating import deslauriers_dubuc
from ._lifting import lifting
from ._mband import mband
from ._mband_selective import mband_selective
from ._mcclellan import mcclellan
from ._min_aliasing import quincunx_min_aliasing
from ._neville import neville
from ._sharp import sharp_orthogonal
from ._spectral import battle_lemarie, meyer, shannon

__all__ = [
    "allpass",
    "allpass_quincunx",
    "balanced_biorthogonal",
    "battle_lemarie",
    "coiflet",
    "daubechies",
    "deslauriers_dubuc",
    "hilbert_pair",
    "lifting",
    "mband",
    "mband_selective",
    "mcclellan",
    "meyer",
    "neville",
    "quincunx_min_aliasing",
    "shannon",
    "sharp_orthogonal",
    "spline_biorthogonal",
    "symlet",
]
