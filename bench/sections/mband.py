"""The factorised M-band transform beside two ways of filtering directly."""

from functools import partial

import numpy as np
from benchmarks.cases import LONG_SIGNAL, MBAND_SIZES, noise
from numpy.lib.stride_tricks import sliding_window_view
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

    # One matrix product needs the overlapping windows copied out: timed with and without that.
    blocks = x.reshape(-1, bands)
    overlapping = sliding_window_view(np.r_[x, x[:bands]], 2 * bands)[::bands]
    delayed = sliding_window_view(np.c_[channels[:, -1], channels], len(blocks), 1)[
        :, ::-1
    ].swapaxes(0, 1)
    windows, stacked = overlapping.copy(), delayed.reshape(2 * bands, -1)
    synthesis = np.vstack(np.hsplit(filters, 2))
    np.testing.assert_allclose(filters @ windows.T, channels, rtol=0, atol=1e-5)
    np.testing.assert_allclose(stacked.T @ synthesis, blocks, rtol=0, atol=1e-5)
    return [
        race(
            ours=partial(wc.decompose, x, bank, 1),
            upfirdn=lambda: [upfirdn(taps[::-1], x, down=bands) for taps in filters],
            blas=lambda: filters @ overlapping.copy().T,
            product=lambda: filters @ windows.T,
            copy=copy,
        ),
        race(
            ours=partial(wc.reconstruct, c),
            upfirdn=lambda: sum(map(partial(upfirdn, up=bands), filters, channels)),
            blas=lambda: delayed.reshape(2 * bands, -1).T @ synthesis,
            product=lambda: stacked.T @ synthesis,
            copy=copy,
        ),
    ]


def beside_direct_filtering() -> None:
    columns = ["x upfirdn", "x BLAS", "x its product alone", "copies"]
    header(
        "M-band at L = 2M, one level of 4194304 float32 samples",
        ["M", "forward", *columns, "inverse", *columns],
    )
    for bands in MBAND_SIZES:
        cells = []
        for times in _race(bands):
            ours = times["ours"]
            cells += [
                duration(ours),
                *(times[peer] / ours for peer in ("upfirdn", "blas", "product")),
                ours / times["copy"],
            ]
        row(bands, *cells)
