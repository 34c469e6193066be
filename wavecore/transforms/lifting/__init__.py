"""Transforms by lifting steps."""

from .modes import builder, stream_stage

__all__ = ["builder", "stream_stage"]
