"""Importing this registers every kind of bank. That waits for first use, for a quick start."""

from . import (  # noqa: F401
    allpass,
    dual_tree,
    fir,
    lifting,
    mband,
    quincunx,
    quincunx_allpass,
    quincunx_cascade,
    spectral,
)
from .base import Variant
from .packets import PacketOrder
from .stationary import Stationary

VARIANTS: dict[str, type[Variant]] = {"packets": PacketOrder, "stationary": Stationary}
