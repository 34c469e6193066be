"""Transforms by lifting steps."""

from .modes import stream_stage, transform

__all__ = ["stream_stage", "transform"]
