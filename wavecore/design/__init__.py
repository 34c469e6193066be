"""Filter design: each function solves its family's equations and returns a bank."""

from ._biorthogonal import balanced_biorthogonal, spline_biorthogonal
from ._coiflet import coiflet
from ._daubechies import daubechies, symlet

__all__ = ["balanced_biorthogonal", "coiflet", "daubechies", "spline_biorthogonal", "symlet"]
