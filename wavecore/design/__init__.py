"""Filter design: each function solves its family's equations and returns a bank."""

from typing import TYPE_CHECKING

from .._lazy import exports

if TYPE_CHECKING:
    from ._allpass import allpass, allpass_quincunx
    from ._biorthogonal import balanced_biorthogonal, spline_biorthogonal
    from ._coiflet import coiflet
    from ._daubechies import daubechies, symlet
    from ._hilbert import hilbert_pair
    from ._interpolating import deslauriers_dubuc
    from ._lifting import lifting
    from ._max_gain import quincunx_max_gain
    from ._mband import mband
    from ._mband_selective import mband_selective
    from ._mcclellan import mcclellan
    from ._min_aliasing import quincunx_min_aliasing
    from ._neville import neville
    from ._qshift import qshift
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
    "qshift",
    "quincunx_max_gain",
    "quincunx_min_aliasing",
    "shannon",
    "sharp_orthogonal",
    "spline_biorthogonal",
    "symlet",
]

__getattr__ = exports(
    __name__,
    {
        "._allpass": ["allpass", "allpass_quincunx"],
        "._biorthogonal": ["balanced_biorthogonal", "spline_biorthogonal"],
        "._coiflet": ["coiflet"],
        "._daubechies": ["daubechies", "symlet"],
        "._hilbert": ["hilbert_pair"],
        "._interpolating": ["deslauriers_dubuc"],
        "._lifting": ["lifting"],
        "._max_gain": ["quincunx_max_gain"],
        "._mband": ["mband"],
        "._mband_selective": ["mband_selective"],
        "._mcclellan": ["mcclellan"],
        "._min_aliasing": ["quincunx_min_aliasing"],
        "._neville": ["neville"],
        "._qshift": ["qshift"],
        "._sharp": ["sharp_orthogonal"],
        "._spectral": [
            "battle_lemarie",
            "meyer",
            "shannon",
            "_BattleLemarie",
            "_meyer",
            "_shannon",
        ],
    },
)


def __dir__() -> list[str]:
    return __all__
