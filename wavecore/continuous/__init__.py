"""Continuous wavelets, and the analyses that build on `wavecore.cwt`."""

from ._analyses.coherence import Coherence, coherence
from ._analyses.ridges import Ridges, ridges
from ._analyses.significance import significance
from ._analyses.squeeze import synchrosqueeze
from ._functions import cwt, icwt
from ._plan import Plan
from ._scalogram import Scalogram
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
