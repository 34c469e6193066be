"""From names to banks."""

from .lookup import WaveletLike, as_bank, wavelet, wavelist

__all__ = ["WaveletLike", "as_bank", "wavelet", "wavelist"]
