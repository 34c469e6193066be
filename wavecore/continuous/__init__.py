"""Continuous wavelets, and the analyses that build on `wavecore.cwt`."""

from ._coherence import Coherence, coherence
from ._functions import cwt, icwt
from ._plan import Plan
from ._ridges import Ridges, ridges
from ._scalogram import Scalogram
from ._significance import significance
from ._squeeze import synchrosqueeze
from ._wavelets import Bump, GaussianDerivative, Morlet, Morse, Paul, Spectrum, Wavelet

__all__ = [
    "Bump",
    "Coherence",
    "GaussianDerivative",
    "Morlet",
    "Morse",
    "Paul",
    "Plan",
    "Ridges",
    "Scalogram",
    "Spectrum",
    "Wavelet",
    "coherence",
    "cwt",
    "icwt",
    "ridges",
    "significance",
    "synchrosqueeze",
]
