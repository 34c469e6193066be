"""The factorised M-band transform beside two ways of filtering directly."""

from functools import partial

import numpy as np
from benchmarks.cases import LONG_SIGNAL, MBAND_SIZES, noise
from scipy.signal import upfirdn
from timing import duration, header, race, row

import wavecore as wc


def _race(bands: int) -> list[dict[str, float]]:
    bank = wc.design.mband(bands, 2)
    filters = bank.filters.astype(np.float32)
    x = noise((LONG_SIGNAL.shape[0] // bands * bands,), "float32")
    c = wc.decompose(x, bank, 1)
    channels = c.data.reshape(bands, -1)
    copy = partial(np.copyto, np.empty_like(x), x)

    # BLAS is handed its overlapping windows ready-made, and that copy is not timed.
    blocks = x.reshape(-1, bands)
    windows = np.hstack([blocks, np.roll(blocks, -1, axis=0)])
    stacked = np.vstack([channels, np.roll(channels, 1, axis=1)])
    synthesis = np.vstack(np.hsplit(filters, 2))
    np.testing.assert_allclose(filters @ windows.T, channels, rtol=0, atol=1e-5)
    np.testing.assert_allclose(stacked.T @ synthesis, blocks, rtol=0, atol=1e-5)
    return [
        race(
            ours=partial(wc.decompose, x, bank, 1),
            upfirdn=lambda: [upfirdn(taps[::-1], x, down=bands) for taps in filters],
            blas=lambda: filters @ windows.T,
            copy=copy,
        ),
        race(
            ours=partial(wc.reconstruct, c),
            upfirdn=lambda: sum(map(partial(upfirdn, up=bands), filters, channels)),
            blas=lambda: stacked.T @ synthesis,
            copy=copy,
        ),
    ]


def beside_direct_filtering() -> None:
    columns = ["x upfirdn", "x BLAS", "copies"]
    header(
        "M-band, L = 2M, 2^22 float32 samples, one level",
        ["M", "forward", *columns, "inverse", *columns],
    )
    for bands in MBAND_SIZES:
        cells = []
        for times in _race(bands):
            ours = times["ours"]
            cells += [
                duration(ours),
                times["upfirdn"] / ours,
                times["blas"] / ours,
                ours / times["copy"],
            ]
        row(bands, *cells)
