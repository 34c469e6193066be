"""Calls that are right as asked for, but hardly what was meant, say so."""

import re
import warnings
from functools import partial

import dask.array as da
import numpy as np
import pytest

import wavecore as wc
import wavecore.dask

CALLS = {
    "decompose": partial(wc.decompose, wavelet="db4"),
    "deep": partial(wc.decompose, wavelet="db4", level=3),
    "haar": partial(wc.decompose, wavelet="haar"),
    "stationary": partial(wc.stationary, wavelet="db2"),
    "packets": partial(wc.packets, wavelet="db2"),
    "lift": partial(wc.lift, scheme="cdf97"),
    "unlift": partial(wc.unlift, scheme="cdf97", level=2),
    "Plan": lambda x, **options: wc.Plan(x.shape, x.dtype, "db4", **options),
    "dask": lambda x, **options: wavecore.dask.decompose(da.asarray(x), "db4", **options),
}
each_call = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)


@each_call
@pytest.mark.parametrize(
    ("shape", "short", "axes"),
    [
        *(((1000, 1), 1, 0), ((2, 1000), 0, 1), ((5000, 12), 1, 0)),
        *(((40, 60, 3), 2, (0, 1)), ((4, 32, 32), 0, (1, 2))),
    ],
)
def test_a_short_axis_is_named_on_every_call(call, shape, short, axes):
    x = np.ones(shape)
    for _ in range(2):
        with pytest.warns(
            UserWarning, match=f"axis {short} .*{re.escape(f'axes={axes},')}"
        ) as seen:
            call(x)
        assert [each.filename for each in seen] == [__file__]
    call(x, axes=axes)
    call(x, axes=range(x.ndim))


@each_call
@pytest.mark.parametrize("shape", [(4, 4), (3, 5), (28, 28), (32, 15), (30, 640), (20, 30, 40), 3])
def test_an_ordinary_array_is_not_warned_of(call, shape):
    call(np.ones(shape))


@pytest.mark.parametrize(
    "call",
    [
        partial(wc.decompose, wavelet="db4", level=1, mode="interval"),
        partial(wc.decompose, wavelet="dd4", level=1),
        partial(wc.decompose, wavelet="qx5.3"),
        partial(wc.decompose, wavelet="mband128.1", level=1),
        partial(wc.packets, wavelet="bior2.2", level=1, mode="folded"),
        partial(wc.lift, scheme="cdf97", level=1, mode="periodization"),
    ],
)
@pytest.mark.filterwarnings("ignore:a short axis")
def test_a_refusal_for_a_short_axis_names_axes(call):
    x = np.ones((64, 64, 3))
    with pytest.raises(ValueError, match="axes="):
        call(x)
    call(x, axes=(0, 1))


def warning_of(call):
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        result = call()
    return result, "".join(str(each.message) for each in seen)


@pytest.mark.parametrize(
    ("transform", "wavelet", "shape", "mode"),
    [
        (wc.decompose, "bior7.1", (256, 256), None),
        (wc.decompose, "bior7.1", (20_000,), None),
        (wc.decompose, "bior5.1", (300_000,), "periodization"),
        (wc.decompose, "rbio3.1", (257, 257), "smooth"),
        (wc.decompose, "dd12", (256, 256), None),
        (wc.decompose, wc.design.mcclellan("bior6.2"), (256, 256), None),
        (wc.stationary, "bior7.1", (256, 256), None),
        (wc.packets, "bior7.1", (256, 256), None),
    ],
)
def test_lost_digits_are_reported_with_their_size_and_a_remedy(
    rng, transform, wavelet, shape, mode
):
    x = rng.random(shape, "float32")
    c, message = warning_of(lambda: transform(x, wavelet, mode=mode))
    stated = float(re.search(r"off by (\S+)", message)[1])
    assert stated / 100 < np.abs(wc.reconstruct(c) - x).max() < 10 * stated

    remedies = [{"level": int(level)} for level in re.findall(r"level=(\d+)", message)]
    remedies += [{"mode": name, "level": c.level} for name in re.findall(r"mode='(\w+)'", message)]
    remedies += [{"x": x.astype(float)}] * ("double precision" in message)
    assert remedies
    for remedy in remedies:
        better = transform(**{"x": x, "wavelet": wavelet, "mode": mode, **remedy})
        assert np.abs(wc.reconstruct(better) - x).max() < 2e-3


def test_a_stream_reports_lost_digits():
    with pytest.warns(UserWarning, match="over half the digits of float32"):
        wc.Stream("bior7.1", 10).push(np.ones(9, "float32"))


@pytest.mark.parametrize("wavelet", ["db38", "bior3.1", "bior4.4", "cdf97", "dd4", "qx9.3"])
def test_a_sound_transform_is_not_warned_of(wavelet):
    wc.Plan((2048, 2048), "float32", wavelet)


@pytest.mark.parametrize(
    ("call", "says", "misleads"),
    [
        (lambda: wc.lift(np.ones(8), "meyer"), "'cdf97'", "design.lifting"),
        (lambda: wc.decompose([1, 2], "allpass3", integer=True), "'cdf53'", "design.lifting"),
        (lambda: wc.Stream("qx5.3", 2), "QuincunxBank", "Spectral|truncated"),
        (lambda: wc.Stream("meyer", 2), "truncated", "Quincunx"),
        (
            lambda: wc.decompose([1, 2], "cdf53", mode="symmetric", integer=True),
            "integer=True",
            "^$",
        ),
    ],
)
def test_a_refusal_gives_advice_that_applies(call, says, misleads):
    with pytest.raises((TypeError, ValueError), match=says) as refusal:
        call()
    assert not re.search(misleads, str(refusal.value))
