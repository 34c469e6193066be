"""Finding the module of `transforms` that runs a bank or a variant, and loading that alone.

A bank names its module in ``_kind``. The module has ``builder(bank, request)`` and, if the bank
can stream, ``stream_stage(bank, direction, sample_type, tolerance)``. A variant's module, which its
``kind`` names, has ``variant(**fields)``.
"""

from functools import cache
from typing import Any

from .._checks import one_of
from .._lazy import load
from ..banks import Bank
from .contract import Builder, Direction, Request, StreamStage, Variant

_VARIANTS = ("packets", "starlet", "stationary")  # all that a file may name


@cache
def _module(kind: str) -> Any:
    return load(f"..transforms.{kind}", __package__)


def builder(bank: Bank, request: Request) -> Builder:
    """What makes the transforms of the request's variant, or else the bank's own."""
    if request.variant:
        return request.variant.builder(bank, request)
    if bank._kind is None:
        raise TypeError(f"wavelet is {bank!r}, a kind of bank that has no transform")
    build: Builder = _module(bank._kind).builder(bank, request)
    return build


def stream_stage(
    bank: Bank, direction: Direction, sample_type: str, tolerance: float
) -> StreamStage:
    """One level of a stream. `tolerance` is the weight that a recursion may leave out."""
    if bank._kind is None or not hasattr(_module(bank._kind), "stream_stage"):
        raise TypeError(
            "wavelet must be a FilterBank, LiftingScheme, MBandBank or AllpassBank for a stream, "
            f"got {bank!r}{bank._way_to_truncate}"
        )
    stage: StreamStage = _module(bank._kind).stream_stage(bank, direction, sample_type, tolerance)
    return stage


def variant(kind: str, **fields: Any) -> Variant:
    """The variant that a file or a pickle describes, checked."""
    checked: Variant = _module(one_of("kind", kind, _VARIANTS)).variant(**fields)
    return checked
