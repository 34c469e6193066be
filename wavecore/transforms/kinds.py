"""Importing this registers every kind of bank. That waits for first use, for a quick start."""

from . import fir, lifting, mband, quincunx, quincunx_cascade, spectral  # noqa: F401
