"""A module or a folder for each kind of transform. The engine loads one when a bank names it."""

from .._engine import Coefficients, Plan, decompose, reconstruct, set_workers, show_config

__all__ = ["Coefficients", "Plan", "decompose", "reconstruct", "set_workers", "show_config"]
