"""The factorised M-band transform beside two ways of filtering directly."""

from functools import partial

import numpy as np
from benchmarks.cases import MBAND, Case
from numpy.lib.stride_tricks import sliding_window_view
from scipy.signal import upfirdn
from timing import duration, header, race, row

import wavecore as wc


def _race(case: Case) -> list[dict[str, float]]:
    filters, x = wc.wavelet(case.wavelet).filters.astype(np.float32), case.array()
    bands, c = len(filters), case.forward(x)()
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
            ours=case.forward(x),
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
    for case in MBAND:
        cells = []
        for times in _race(case):
            ours = times["ours"]
            cells += [
                duration(ours),
                *(times[peer] / ours for peer in ("upfirdn", "blas", "product")),
                ours / times["copy"],
            ]
        row(len(wc.wavelet(case.wavelet).filters), *cells)
