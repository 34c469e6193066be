"""The numbers by which a wavelet is chosen.

Each function takes a name or a bank. Where the two sides of a bank can differ, it measures the
synthesis filters, which make phi and psi, and with ``dual=True`` the analysis filters. Of a
dual tree, all but `analyticity` and `spectra` measure the real tree.
"""

from ._aliasing import aliasing_energy
from ._analyticity import analyticity
from ._coding import coding_gain
from ._filters import Support, reconstruction_error, support, symmetry
from ._frequency import frequency_response, stop_band
from ._holder import Bounds, holder_exponent
from ._regularity import is_stable, lipschitz_bound, sobolev_exponent, vanishing_moments
from ._spectra import spectra
from ._summary import Summary, summary

__all__ = [
    "Bounds",
    "Summary",
    "Support",
    "aliasing_energy",
    "analyticity",
    "coding_gain",
    "frequency_response",
    "holder_exponent",
    "is_stable",
    "lipschitz_bound",
    "reconstruction_error",
    "sobolev_exponent",
    "spectra",
    "stop_band",
    "summary",
    "support",
    "symmetry",
    "vanishing_moments",
]
