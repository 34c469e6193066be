"""Wavelet packets."""

from .basis import PacketOrder, Packets, packets, variant

__all__ = ["PacketOrder", "Packets", "packets", "variant"]
