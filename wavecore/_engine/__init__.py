"""Plans and coefficients, and the contract that a kind of transform meets.

The rest of the package reaches a `Plan` or `Coefficients` through their public attributes, and
through these functions alone:

- `transformed`: `decompose` for any variant, and `plan_for`: its plan;
- `checked_plan`: a user's argument as a plan;
- `transform_of`, `variant_of` and `warnings_of`: what runs a plan, sets it apart, or is amiss;
- `describe` and `restore`: between a plan and plain values;
- `coefficients_of`, `checked_coefficients` and `check_belongs`: making and checking results.
"""

from .coefficients import Coefficients, checked_coefficients
from .functions import decompose, reconstruct, transformed
from .plan import (
    Plan,
    check_belongs,
    checked_plan,
    coefficients_of,
    describe,
    plan_for,
    restore,
    transform_of,
    variant_of,
    warnings_of,
)
from .runtime import release_memory, set_workers, show_config
from .views import Bands

__all__ = [
    "Bands",
    "Coefficients",
    "Plan",
    "check_belongs",
    "checked_coefficients",
    "checked_plan",
    "coefficients_of",
    "decompose",
    "describe",
    "plan_for",
    "reconstruct",
    "release_memory",
    "restore",
    "set_workers",
    "show_config",
    "transform_of",
    "transformed",
    "variant_of",
    "warnings_of",
]
