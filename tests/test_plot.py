import subprocess
import sys

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.figure import Figure

import wavecore as wc


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.mark.parametrize("name", ["db2", "bior4.4", "cdf97", "meyer"])
@pytest.mark.parametrize("dual", [False, True])
def test_functions_are_the_cascade(ax, name, dual):
    assert wc.plot.functions(name, 4, dual=dual, ax=ax) is ax
    f = wc.cascade(name, 4)
    expected = (f.phi_dual, f.psi_dual) if dual and f.phi_dual is not None else (f.phi, f.psi)
    assert np.array_equal([line.get_ydata() for line in ax.lines], expected)
    assert np.array_equal(ax.lines[0].get_xdata(), f.t)
    ax.figure.draw_without_rendering()
    assert not plt.get_fignums()


def test_haar_responses_are_a_cosine_and_a_sine(ax):
    low, high = wc.plot.responses("haar", ax=ax).lines
    half = low.get_xdata() / 2
    assert np.allclose(
        [low.get_ydata(), high.get_ydata()],
        2**0.5 * np.array([np.cos(half), np.sin(half)]),
        0,
        1e-15,
    )
    decibels = wc.plot.responses("haar", decibels=True).lines[0].get_ydata()
    assert decibels[1024] == pytest.approx(-10 * np.log10(2), abs=1e-13)


@pytest.mark.parametrize("axes", [(0, 1), (1, 0)])
def test_mosaic_puts_changes_along_rows_at_the_top_right(ax, axes):
    c = wc.decompose(np.tile([1.0, -1.0], (6, 4)), "haar", 1, axes=axes)
    expected = np.zeros((6, 8))
    expected[:3, 4:] = 1
    assert np.array_equal(wc.plot.coefficients(c, ax=ax).images[0].get_array(), expected)


@pytest.mark.parametrize("options", [{}, {"mode": "folded"}, {"integer": True}])
def test_mosaic_shows_every_coefficient_once(ax, rng, options):
    x = rng.integers(0, 256, (37, 50, 3))
    c = wc.decompose(x, "cdf53" if options else "db3", 2, axes=(0, 1), **options)
    assert wc.plot.coefficients(c, ax=ax).images[0].get_array().count() == c.data.size // 3


@pytest.mark.parametrize("x", [np.zeros(64), np.full(64, np.nan), np.arange(64) * 1j])
def test_traces_go_from_coarse_to_fine(ax, x):
    wc.plot.coefficients(wc.decompose(x, "haar", 2), ax=ax)
    assert [label.get_text() for label in ax.get_yticklabels()] == ["a2", "d2", "d1"]
    assert [len(line.get_ydata()) for line in ax.lines] == [16, 16, 32]


def test_bad_arguments_open_no_figure():
    with pytest.raises(ValueError, match="one or two axes"):
        wc.plot.coefficients(wc.decompose(np.ones((4, 4, 4)), "haar"))
    with pytest.raises(TypeError, match="c must be"):
        wc.plot.coefficients(np.ones(4))
    with pytest.raises(TypeError, match="ax must be"):
        wc.plot.functions("db2", ax=Figure())
    assert not plt.get_fignums()


def test_missing_matplotlib_is_explained():
    script = (
        "import sys, wavecore; sys.modules['matplotlib'] = None; wavecore.plot.functions('db2')"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "needs Matplotlib" in result.stderr


def test_m_band_banks_show_every_channel(ax, rng):
    assert len(wc.plot.functions("mband4.2").lines) == len(wc.plot.responses("mband4.2").lines) == 4
    assert len(wc.plot.coefficients(wc.decompose(rng.random(81), "mband3.2", 2)).lines) == 5
    c = wc.decompose(rng.random((27, 36)), "mband3.2", 2)
    assert wc.plot.coefficients(c, ax=ax).images[0].get_array().count() == 27 * 36


@pytest.mark.parametrize("axes", [(0, 1), (1, 0)])
@pytest.mark.parametrize(("shape", "level"), [((16, 24), 4), ((13, 19), 3), ((13, 20), 2)])
def test_quincunx_mosaic_shows_every_coefficient_once(ax, rng, shape, level, axes):
    c = wc.decompose(rng.random(shape), "qx5.3", level, axes=axes)
    picture = wc.plot.coefficients(c, ax=ax).images[0].get_array()
    assert picture.count() == c.data.size
    assert np.abs(np.subtract(picture.shape, shape)).max() <= 2


def test_quincunx_functions_and_response_are_images(ax):
    picture = wc.plot.functions("neville4", 3, ax=ax).images[0].get_array()
    side = len(picture)
    assert picture.shape == (side, 2 * side)
    assert picture[side // 2, side // 2] == 1
    contours = wc.plot.responses("neville4").collections[0]
    assert contours.zmax == pytest.approx(2**0.5, rel=1e-14)


def test_a_dual_tree_shows_its_pair_spectrum_and_orientations():
    real, imag, envelope = (line.get_ydata() for line in wc.plot.functions("hilbert").lines)
    assert np.allclose(real**2 + imag**2, envelope**2)
    omega, gain = wc.plot.responses("hilbert").lines[0].get_data()
    assert gain[omega < 0].max() < gain.max() / 100

    ax = wc.plot.orientations("hilbert")
    tiles = np.hsplit(np.vsplit(np.asarray(ax.images[0].get_array()), 3)[0], 6)
    for tile, label in zip(tiles, ax.get_xticklabels(), strict=True):
        down, across = np.gradient(tile)
        angle = np.angle(((across + 1j * down) ** 2).sum(), deg=True) / 2
        assert abs(angle - int(label.get_text()[3:-1])) < 6
    with pytest.raises(TypeError, match="must be a DualTreeBank"):
        wc.plot.orientations("db4")


def test_dual_tree_coefficients(rng):
    image = wc.plot.coefficients(wc.decompose(rng.random((64, 3, 32)), "hilbert", 2, axes=(0, 2)))
    assert image.images[0].get_array().shape == (64, 64)
    traces = wc.plot.coefficients(wc.decompose(rng.random(64), "hilbert", 2)).lines
    assert [len(line.get_ydata()) for line in traces] == [16, 16, 16, 32]
