"""The transforms as differentiable PyTorch operations. It needs the ``torch`` extra."""

try:
    import torch  # noqa: F401
except ImportError as error:
    raise ImportError("wavecore.torch needs PyTorch; pip install torch") from error

from ._coefficients import Coefficients
from ._continuous import Scalogram, cwt
from ._functions import decompose, reconstruct, stationary
from ._learned import Learnable
from ._modules import CWT, Decompose, Reconstruct, Stationary

__all__ = [
    "CWT",
    "Coefficients",
    "Decompose",
    "Learnable",
    "Reconstruct",
    "Scalogram",
    "Stationary",
    "cwt",
    "decompose",
    "reconstruct",
    "stationary",
]
