"""Transforms of Dask arrays, which may be larger than memory. It needs the ``dask`` extra."""

try:
    import dask.array  # noqa: F401
except ImportError as error:
    raise ImportError("wavecore.dask needs Dask; pip install 'dask[array]'") from error

from . import _threshold  # noqa: F401  (it registers with wavecore.threshold)
from ._functions import LazyCoefficients, decompose, reconstruct

__all__ = ["LazyCoefficients", "decompose", "reconstruct"]
