"""The stored reference levels of the named banks. ``make table`` writes them anew.

The file is a run of records, so that a plan can skip to its own. Each has a header that counts its
taps and its bytes, the low-pass taps, the shapes of the arrays of both ends' references, a bit for
each of their entries that says if it is nonzero, and the nonzero entries.
"""

import math
import os
import struct
from collections.abc import Mapping, Sequence

import numpy as np

from ..._caches import cached
from ..._checks import Floats
from .levels import References

PATH = os.path.join(os.path.dirname(__file__), "table.bin")

_HEADER = struct.Struct("<II")
_NUMBER = np.dtype("<f8")
_RANKS = (3, 4, 4, 5, 5)  # of the arrays of `References`


def _packed(ends: Sequence[References]) -> bytes:
    arrays = [array for end in ends for array in vars(end).values()]
    shapes = bytes(size for array in arrays for size in array.shape)
    entries: Floats = np.concatenate(arrays, axis=None, dtype=_NUMBER)
    return b"".join([shapes, np.packbits(entries != 0).tobytes(), entries[entries != 0].tobytes()])


def _unpacked(data: bytes) -> tuple[References, References]:
    shapes, bounds, offset = [], [0], 0
    for rank in 2 * _RANKS:
        shapes.append(tuple(data[offset : offset + rank]))
        bounds.append(bounds[-1] + math.prod(shapes[-1]))
        offset += rank
    bits = np.frombuffer(data, np.uint8, (bounds[-1] + 7) // 8, offset)
    entries = np.zeros(bounds[-1])
    nonzero = np.unpackbits(bits, count=entries.size).view(bool)
    entries[nonzero] = np.frombuffer(data, _NUMBER, offset=offset + bits.size)
    arrays = [entries[bounds[n] : bounds[n + 1]].reshape(shape) for n, shape in enumerate(shapes)]
    return References(*arrays[: len(_RANKS)]), References(*arrays[len(_RANKS) :])


def _portable(taps: bytes) -> bytes:
    return np.frombuffer(taps).astype(_NUMBER).tobytes()


@cached()
def stored(taps: bytes) -> tuple[References, References] | None:
    """The left and the right end of the bank with exactly those low-pass taps, if it is here."""
    wanted = _portable(taps)
    with open(PATH, "rb") as file:
        while header := file.read(_HEADER.size):
            count, size = _HEADER.unpack(header)
            if file.read(count * _NUMBER.itemsize) == wanted:
                return _unpacked(file.read(size))
            file.seek(size, os.SEEK_CUR)
    return None


def write(banks: Mapping[bytes, Sequence[References]]) -> None:
    """Store both ends of some banks, under their low-pass taps."""
    with open(PATH, "wb") as file:
        for taps, ends in banks.items():
            data = _packed(ends)
            file.write(_HEADER.pack(len(taps) // _NUMBER.itemsize, len(data)))
            file.write(_portable(taps) + data)
