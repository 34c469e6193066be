"""PyWavelets' interface on wavecore's kernels: ``import wavecore.pywt as pywt``, or `install`.

The arguments and results are PyWavelets' own, so the docstrings here are brief.
"""

from typing import TYPE_CHECKING

from .._lazy import exports
from ._modes import Modes, _Modes, pad  # noqa: F401
from ._multilevel import wavedec, wavedec2, wavedecn, waverec, waverec2, waverecn
from ._names import Facts, families, wavelist  # noqa: F401
from ._one_level import downcoef, dwt, dwt2, dwtn, idwt, idwt2, idwtn, upcoef
from ._wavelet import Wavelet

if TYPE_CHECKING:
    from . import data
    from ._continuous import ContinuousWavelet, DiscreteContinuousWavelet
    from ._filters import (
        central_frequency,
        centrfrq,
        frequency2scale,
        integrate_wavelet,
        intwave,
        orthfilt,
        orthogonal_filter_bank,
        qmf,
        scal2frq,
        scale2frequency,
    )
    from ._fully_separable import FswavedecnResult, fswavedecn, fswaverecn
    from ._mra import imra, imra2, imran, mra, mra2, mran
    from ._nodes import BaseNode, Node, Node2D, NodeND
    from ._packets import WaveletPacket, WaveletPacket2D, WaveletPacketND
    from ._packing import array_to_coeffs, coeffs_to_array, ravel_coeffs, unravel_coeffs
    from ._scales import cwt
    from ._sizes import (
        dwt_coeff_len,
        dwt_max_level,
        dwtn_max_level,
        swt_max_level,
        wavedecn_shapes,
        wavedecn_size,
    )
    from ._stationary import iswt, iswt2, iswtn, swt, swt2, swtn
    from ._switch import install
    from ._thresholds import threshold, threshold_firm

__version__ = "1.9.0"  # of the interface, which is what a caller's version check asks about

__all__ = [
    "BaseNode",
    "ContinuousWavelet",
    "DiscreteContinuousWavelet",
    "FswavedecnResult",
    "Modes",
    "Node",
    "Node2D",
    "NodeND",
    "Wavelet",
    "WaveletPacket",
    "WaveletPacket2D",
    "WaveletPacketND",
    "array_to_coeffs",
    "central_frequency",
    "centrfrq",
    "coeffs_to_array",
    "cwt",
    "data",
    "downcoef",
    "dwt",
    "dwt2",
    "dwt_coeff_len",
    "dwt_max_level",
    "dwtn",
    "dwtn_max_level",
    "families",
    "frequency2scale",
    "fswavedecn",
    "fswaverecn",
    "idwt",
    "idwt2",
    "idwtn",
    "imra",
    "imra2",
    "imran",
    "install",
    "integrate_wavelet",
    "intwave",
    "iswt",
    "iswt2",
    "iswtn",
    "mra",
    "mra2",
    "mran",
    "orthfilt",
    "orthogonal_filter_bank",
    "pad",
    "qmf",
    "ravel_coeffs",
    "scal2frq",
    "scale2frequency",
    "swt",
    "swt2",
    "swt_max_level",
    "swtn",
    "threshold",
    "threshold_firm",
    "unravel_coeffs",
    "upcoef",
    "wavedec",
    "wavedec2",
    "wavedecn",
    "wavedecn_shapes",
    "wavedecn_size",
    "wavelist",
    "waverec",
    "waverec2",
    "waverecn",
]


__getattr__ = exports(
    __name__,
    {
        "": ["data"],
        "._continuous": ["ContinuousWavelet", "DiscreteContinuousWavelet"],
        "._filters": [
            "central_frequency",
            "centrfrq",
            "frequency2scale",
            "integrate_wavelet",
            "intwave",
            "orthfilt",
            "orthogonal_filter_bank",
            "qmf",
            "scal2frq",
            "scale2frequency",
        ],
        "._fully_separable": ["FswavedecnResult", "fswavedecn", "fswaverecn"],
        "._mra": ["imra", "imra2", "imran", "mra", "mra2", "mran"],
        "._nodes": ["BaseNode", "Node", "Node2D", "NodeND"],
        "._packets": ["WaveletPacket", "WaveletPacket2D", "WaveletPacketND"],
        "._packing": ["array_to_coeffs", "coeffs_to_array", "ravel_coeffs", "unravel_coeffs"],
        "._scales": ["cwt"],
        "._sizes": [
            "dwt_coeff_len",
            "dwt_max_level",
            "dwtn_max_level",
            "swt_max_level",
            "wavedecn_shapes",
            "wavedecn_size",
        ],
        "._stationary": ["iswt", "iswt2", "iswtn", "swt", "swt2", "swtn"],
        "._switch": ["install"],
        "._thresholds": ["threshold", "threshold_firm"],
    },
)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
