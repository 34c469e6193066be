"""The manual's table of which tools take which kinds of bank."""

import io

import dask.array as da
import numpy as np
import pytest

import wavecore as wc
import wavecore.dask
from tests.examples import tools_and_banks

X = np.random.default_rng(0).random((64, 64))
TOOLS = {
    "PyWavelets' nine modes": lambda w: wc.decompose(X, w, 1, mode="antireflect"),
    "`integer=True`": lambda w: wc.decompose(X.astype(int), w, 1, integer=True),
    "`lift`": lambda w: wc.lift(X.copy(), w, 1),
    "`stationary`": lambda w: wc.stationary(X, w, 1),
    "`variance`": lambda w: wc.variance(X[0], w, 1),
    "`packets`": lambda w: wc.packets(X, w, 1),
    "`Stream`": lambda w: wc.Stream(w, 1).push(X),
    "adaptive denoising": lambda w: wc.denoise(X, w, method="adaptive"),
    "Dask, in any chunks": lambda w: wavecore.dask.decompose(da.from_array(X, 32), w, 1),
    "the C interface": lambda w: wc.capi.borrow(wc.Plan(X.shape, float, w, 1)),
}
TABLE = tools_and_banks()


def test_every_row_is_checked():
    assert [*TOOLS, "PyTorch on other devices, or learned"] == list(TABLE)  # see tests/pytorch


@pytest.mark.parametrize("tool", TOOLS)
def test_a_tool_takes_just_the_banks_that_are_marked(tool):
    for wavelet, is_taken in TABLE[tool].items():
        if is_taken:
            TOOLS[tool](wavelet)
        else:
            with pytest.raises((TypeError, ValueError)):
                TOOLS[tool](wavelet)


@pytest.mark.filterwarnings("ignore:the cascade diverges")
@pytest.mark.parametrize("wavelet", TABLE["`lift`"])
def test_the_other_tools_take_every_bank(wavelet):
    c = wc.threshold(wc.decompose(X, wavelet, 2), 0)
    c.save(file := io.BytesIO())
    assert np.allclose(wc.components(wc.load(io.BytesIO(file.getvalue()))).sum(axis=0), X)
    assert wc.denoise(X, wavelet).std() < X.std()
    assert wc.measure.summary(wavelet).vanishing_moments >= 1
    assert wc.plot.functions(wavelet, 2).has_data()
