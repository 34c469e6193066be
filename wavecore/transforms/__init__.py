"""Plans, coefficients, and one module for each kind of bank."""

from .coefficients import Coefficients
from .functions import decompose, reconstruct
from .plan import Plan
from .runtime import set_workers, show_config

__all__ = ["Coefficients", "Plan", "decompose", "reconstruct", "set_workers", "show_config"]
