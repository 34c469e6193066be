"""From names to banks."""

from ..banks.given import WaveletLike, as_bank
from .lookup import wavelet, wavelist

__all__ = ["WaveletLike", "as_bank", "wavelet", "wavelist"]
