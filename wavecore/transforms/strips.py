"""Cutting an array into views that fit in cache."""

from collections.abc import Iterator

from .._checks import Array


def cut(array: Array, axis: int, *bounds: int | None) -> Array:
    """`array` sliced along one axis."""
    return array[(slice(None),) * axis + (slice(*bounds),)]


def strips(array: Array, axis: int, lines: int) -> Iterator[Array]:
    """Views that cover `array`, each whole along `axis` and with at most `lines` lines."""
    count = array.size // array.shape[axis]
    if count <= lines:
        yield array
        return
    outer = next(a for a in range(array.ndim) if a != axis and array.shape[a] > 1)
    step = max(lines * array.shape[outer] // count, 1)
    for start in range(0, array.shape[outer], step):
        yield from strips(cut(array, outer, start, start + step), axis, lines)
