"""Streams in chunks beside one call on the whole array."""

from collections import deque
from functools import partial

import numpy as np
from benchmarks.cases import noise
from timing import duration, header, race, row

import wavecore as wc

CHUNK = 4096
CASES = [
    ((1 << 22,), "db4", 6),
    ((16, 1 << 18), "db4", 6),
    ((1 << 22,), "mband4.2", 3),
    ((1 << 22,), "allpass3", 5),
]


def _drain(make, parts) -> None:
    deque(map(make().push, parts), maxlen=0)


def beside_whole_arrays() -> None:
    columns = [
        "shape",
        "wavelet",
        "forward",
        "of whole-array speed",
        "inverse",
        "of whole-array speed",
    ]
    header(f"Streams, float32: time for a chunk of {CHUNK} samples", columns)
    for shape, name, level in CASES:
        x = noise(shape, "float32")
        chunks = [np.ascontiguousarray(chunk) for chunk in np.split(x, shape[-1] // CHUNK, -1)]
        forward, inverse = (partial(kind, name, level) for kind in (wc.Stream, wc.InverseStream))
        pieces = list(map(forward().push, chunks))
        whole = partial(wc.decompose, x, name, level, axes=-1)
        races = [
            race(stream=partial(_drain, forward, chunks), whole=whole),
            race(stream=partial(_drain, inverse, pieces), whole=partial(wc.reconstruct, whole())),
        ]
        cells = ((duration(t["stream"] / len(chunks)), t["whole"] / t["stream"]) for t in races)
        row("x".join(map(str, shape)), f"{name} L{level}", *(c for pair in cells for c in pair))
