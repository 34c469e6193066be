"""Streams in chunks beside one call on the whole array."""

from collections import deque
from functools import partial

import numpy as np
from benchmarks.cases import CHUNK, STREAMS
from timing import duration, header, race, row

import wavecore as wc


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
    for case in STREAMS:
        (shape, name, level, *_), x = case, case.array()
        chunks = [np.ascontiguousarray(chunk) for chunk in np.split(x, shape[-1] // CHUNK, -1)]
        forward, inverse = (partial(kind, name, level) for kind in (wc.Stream, wc.InverseStream))
        pieces = list(map(forward().push, chunks))
        whole = case.forward(x)
        races = [
            race(stream=partial(_drain, forward, chunks), whole=whole),
            race(stream=partial(_drain, inverse, pieces), whole=partial(wc.reconstruct, whole())),
        ]
        cells = ((duration(t["stream"] / len(chunks)), t["whole"] / t["stream"]) for t in races)
        row("x".join(map(str, shape)), f"{name} L{level}", *(c for pair in cells for c in pair))
