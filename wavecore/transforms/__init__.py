"""Plans, coefficients, and one module for each kind of bank."""

from . import fir, lifting, mband, quincunx, quincunx_cascade, spectral  # noqa: F401  (each registers its kind of bank)
from .cascade import cascade
from .coefficients import Coefficients
from .functions import decompose, reconstruct
from .in_place import lift, unlift
from .plan import Plan
from .runtime import set_workers, show_config

__all__ = [
    "Coefficients",
    "Plan",
    "cascade",
    "decompose",
    "lift",
    "reconstruct",
    "set_workers",
    "show_config",
    "unlift",
]
