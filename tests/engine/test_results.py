"""Large results reuse memory and repeated calls skip checks; neither may show."""

import pickle
from types import SimpleNamespace

import numpy as np
import pytest

import wavecore as wc
from tests.support import noise

LARGE = 1 << 20


def test_a_large_result_is_an_ordinary_array(rng):
    x = noise(rng, LARGE)
    y = wc.reconstruct(wc.decompose(x, "haar"))
    assert y.flags.owndata
    assert y.base is None
    expected = y.copy()
    assert np.array_equal(pickle.loads(pickle.dumps(y)), expected)
    y.resize(2 * LARGE, refcheck=False)
    assert np.array_equal(y, np.pad(expected, (0, LARGE)))
    y.resize(5, refcheck=False)
    assert np.array_equal(y, expected[:5])


def test_memory_is_reused_only_after_its_last_view_is_gone(rng):
    x = noise(rng, LARGE)
    band = wc.decompose(x, "haar").details[1][0]
    expected = band.copy()
    wc.decompose(x, "haar")  # freed and asked for again, as in a loop
    others = [wc.decompose(i * x, "haar").data for i in range(12)]
    assert np.array_equal(band, expected)
    assert len({data.ctypes.data for data in others}) == len(others)
    freed = others.pop(0).ctypes.data
    assert wc.decompose(x, "haar").data.ctypes.data == freed


def test_a_result_too_large_for_memory_is_a_memory_error():
    with pytest.raises(MemoryError):
        wc.decompose(np.broadcast_to(0.0, 1 << 44), "haar", 1)
    assert wc.decompose(np.ones(LARGE), "haar").approx == pytest.approx(1024)


def test_a_plan_that_has_run_still_checks_its_arguments(rng):
    x, plan = noise(rng, 64), wc.Plan(64, float, "haar")
    c = plan.forward(x)
    y = plan.inverse(c)
    with pytest.raises(ValueError, match="overlaps"):
        plan.forward(c.data, out=c)
    with pytest.raises(ValueError, match="overlaps"):
        plan.inverse(c, out=c.data)
    with pytest.raises(ValueError, match="shape"):
        plan.forward(x.reshape(8, 8))
    with pytest.raises(TypeError, match="dtype"):
        plan.inverse(c, out=y.astype("f"))
    with pytest.raises(ValueError, match="masked"):
        plan.forward(np.ma.masked_less(x, 0))
    y.flags.writeable = False
    with pytest.raises(ValueError, match="read-only"):
        plan.inverse(c, out=y)
    assert np.array_equal(plan.forward(x.astype(">d")).data, c.data)


def test_a_repeated_call_sees_what_has_changed(rng):
    x, axes, level = noise(rng, (16, 16)), [0], np.array(1)
    theirs = SimpleNamespace(filter_bank=wc.wavelet("haar").filter_bank)

    for change, call in [
        (lambda: axes.append(1), lambda: wc.decompose(x, "haar", 1, axes=axes)),
        (lambda: level.fill(2), lambda: wc.decompose(x, "haar", level)),
        (
            lambda: vars(theirs).update(filter_bank=wc.wavelet("db2").filter_bank),
            lambda: wc.decompose(x, theirs, 1),
        ),
    ]:
        before = call().plan
        change()
        assert call().plan != before
    for other in (x, x, x[:8], x.astype("f"), x.T, x.astype(int)):
        expected = wc.Plan(other.shape, other.dtype, "haar").forward(other)
        c = wc.decompose(other, "haar")
        assert c.plan == expected.plan
        assert np.array_equal(c.data, expected.data)
