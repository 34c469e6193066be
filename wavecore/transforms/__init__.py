"""Plans, coefficients, and one module for each kind of bank."""

from .coefficients import Coefficients
from .functions import decompose, reconstruct
from .plan import Plan
from .runtime import release_memory, set_workers, show_config

__all__ = [
    "Coefficients",
    "Plan",
    "decompose",
    "reconstruct",
    "release_memory",
    "set_workers",
    "show_config",
]
