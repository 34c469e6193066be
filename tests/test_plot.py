import subprocess
import sys
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.figure import Figure

import wavecore as wc


def best_packets(x, **options):
    return wc.packets(x, "sym4", 3, **options).with_basis(
        wc.packets(np.ones_like(x), "haar", 3, **options).best_basis().basis
    )


SEPARABLE = {
    **{
        name: partial(wc.decompose, wavelet=name, level=3)
        for name in ("sym8", "db4", "cdf97", "meyer", "allpass3", "hilbert")
    },
    "periodization": partial(wc.decompose, wavelet="db8", level=3, mode="periodization"),
    "interval": partial(wc.decompose, wavelet="db4", level=3, mode="interval"),
    "mband": partial(wc.decompose, wavelet="mband3.2", level=2),
    "stationary": partial(wc.stationary, wavelet="db4", level=3, norm=True),
    "mirrored": partial(wc.stationary, wavelet="db4", level=3, mode="symmetric"),
    "aligned": partial(wc.stationary, wavelet="db4", level=3, align=True),
    "causal": partial(wc.stationary, wavelet="db2", level=2, mode="causal"),
    "starlet": partial(wc.starlet, level=3),
    "packets": partial(wc.packets, wavelet="db4", level=2),
    "by frequency": partial(best_packets, order="frequency"),
}
PLANAR = {
    **SEPARABLE,
    "neville4": partial(wc.decompose, wavelet="neville4", level=5),
    "qxallpass3": partial(wc.decompose, wavelet="qxallpass3", level=3),
}


def each(kinds, **more):
    return pytest.mark.parametrize("transform", (kinds | more).values(), ids=kinds | more)


def integer(wavelet):
    return lambda x, **options: wc.decompose(x.astype(int), wavelet, 3, integer=True, **options)


def heights(ax):
    """Each line's distances from its row."""
    return [np.abs(y - np.round(y)) for y in (line.get_ydata() for line in ax.lines)]


def tiles(ax):
    """The pixels inside each border of a mosaic."""
    image = np.ma.filled(ax.images[0].get_array(), np.nan)
    corners = [(path.vertices[[0, 2]] + 0.5).astype(int) for path in ax.collections[0].get_paths()]
    return [image[top:bottom, left:right] for (left, top), (right, bottom) in corners]


def texts(artists):
    return [artist.get_text() for artist in artists]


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


@each(SEPARABLE, integer=integer("cdf53"))
def test_an_impulse_peaks_once_where_it_is(ax, transform):
    wc.plot.coefficients(transform(1000.0 * (np.arange(1001) == 900)), ax=ax)
    for line, height in zip(ax.lines, heights(ax), strict=True):
        x = line.get_xdata()
        assert (np.diff(x) >= 0).all()
        assert height.max() > 0.3
        assert abs(x[height.argmax()] - 900) <= 10
        assert height[abs(x - 900) > 60].max() < 0.02


def test_a_band_without_margins_shows_every_coefficient(ax, rng):
    c = wc.decompose(rng.random(128), "db4", 3, mode="interval")
    lines = wc.plot.coefficients(c, ax=ax).lines
    assert [len(line.get_xdata()) for line in lines] == [16, 16, 32, 64]
    assert lines[0].get_xdata()[0] == ax.get_xlim()[0]


@pytest.mark.parametrize("transform", [wc.decompose, partial(wc.stationary, mode="symmetric")])
def test_deep_bands_of_a_batch_peak_at_the_right_second(ax, transform):
    x = np.outer(np.arange(1024) == 900, [1, -2])
    wc.plot.coefficients(transform(x, "sym8", axes=0), fs=100, ax=ax)
    assert len(ax.lines) == 2 * 7
    for line, height in zip(ax.lines, heights(ax), strict=True):
        assert line.get_xdata()[height.argmax()] == pytest.approx(9, abs=0.5)
    assert (ax.get_xlabel(), ax.get_xlim()) == ("time (s)", pytest.approx((-0.005, 10.235)))


@each(PLANAR, integer=integer("cdf53"), integer_quincunx=integer("neville4"))
@pytest.mark.parametrize("axes", [(0, 1), (1, 0)])
def test_tiles_fill_the_mosaic_and_show_a_point_where_it_is(ax, transform, axes):
    x = np.zeros((131, 157, 3))
    x[96:98, 40:42] = [[[1000], [300]], [[-200], [700]]]
    wc.plot.coefficients(transform(x, axes=axes), ax=ax)
    assert sum(tile.size for tile in tiles(ax)) == ax.images[0].get_array().count()
    assert not np.ma.is_masked(ax.images[0].get_array())
    for tile in tiles(ax):
        energy = (tile - np.median(tile)) ** 2
        centre = np.average(np.indices(tile.shape).reshape(2, -1), 1, energy.ravel())
        assert (centre + 0.5) / tile.shape * x.shape[:2] == pytest.approx([97, 41], abs=9)


@each(PLANAR)
def test_the_rounding_noise_of_a_constant_is_not_drawn(ax, transform):
    for dtype in (np.float32, np.float64):
        c = transform(np.full((67, 64), 0.7312, dtype))
        image = wc.plot.coefficients(c, ax=ax).images[-1].get_array()
        # The approximation of "interval" is not constant at the ends.
        assert not (image[9:] if c.plan.mode == "interval" else image).any()


@each(SEPARABLE)
def test_a_tiny_detail_shows_and_the_noise_round_it_does_not(ax, transform):
    for dtype in (np.float32, np.float64):
        x = np.full(509, 1e6 / 3, dtype)
        x[400] *= 1 + 2000 * np.finfo(dtype).eps
        wc.plot.coefficients(transform(x), ax=ax)
    for line, height in zip(ax.lines, heights(ax), strict=True):
        if line.get_color() == "C1":
            assert height.max() == pytest.approx(0.45)
            assert not height[line.get_xdata() < 250].any()


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_a_polynomial_has_no_details(ax, dtype):
    cubic = (np.linspace(-3, 5, 1000) ** 3).astype(dtype)
    wc.plot.coefficients(wc.decompose(cubic, "db4", mode="interval"), ax=ax)
    assert [height.any() for height in heights(ax)] == [True] + [False] * (len(ax.lines) - 1)


def test_each_item_of_a_batch_has_its_own_rounding(ax, rng):
    x = np.array([np.full(64, 1e9 / 7), 1e-12 * rng.random(64)])
    *_, flat, faint = heights(wc.plot.coefficients(wc.decompose(x, "db2", axes=1), ax=ax))
    assert (flat.max(), faint.max()) == (0, pytest.approx(0.45))


@pytest.mark.parametrize(("order", "last"), [("natural", [3, 2]), ("frequency", [2, 3])])
def test_a_basis_is_drawn_in_order_of_frequency(ax, rng, order, last):
    tree = wc.packets(rng.random(64), "db2", 3, order=order).with_basis([(2, 2), (2, 3), (1, 0)])
    wc.plot.coefficients(tree, ax=ax)
    assert texts(ax.get_yticklabels()) == ["(1, 0)", *(f"(2, {index})" for index in last)]
    assert [len(line.get_xdata()) for line in ax.lines] == [32, 16, 16]


@pytest.mark.parametrize("order", ["natural", "frequency"])
def test_a_best_basis_is_the_mosaic(ax, order):
    tree = wc.packets(np.tile([1.0, -1], (32, 16)), "haar", 2, order=order).best_basis()
    image = wc.plot.coefficients(tree, ax=ax).images[0].get_array()
    assert sorted(texts(ax.texts)) == sorted(map(str, tree.basis))
    assert sorted(len(tile) for tile in tiles(ax)) == [8] * 4 + [16] * 3
    assert image[:8, 24:].min() == image.sum() / 64 == 1


@pytest.mark.parametrize("order", ["natural", "frequency"])
def test_many_nodes_are_the_plane_of_time_and_frequency(ax, order):
    t = np.arange(4096)
    burst = np.cos(2 * np.pi * 0.3 * t) * np.exp(-(((t - 3000) / 200) ** 2))
    [image] = wc.plot.coefficients(wc.packets(burst, "db6", 7, order=order), fs=10, ax=ax).images
    values = np.asarray(image.get_array())
    peak = np.array(np.unravel_index(values.argmax(), values.shape))
    assert (peak + 0.5) / values.shape == pytest.approx([0.6, 3000 / 4096], abs=0.03)
    assert image.get_extent() == pytest.approx((-0.05, 409.55, 0, 5))


@pytest.mark.parametrize("axes", [(0, 1), (1, 0)])
def test_many_nodes_share_a_mosaic(ax, axes):
    wave = np.outer(np.cos(0.22 * np.pi * np.arange(96)), np.cos(0.72 * np.pi * np.arange(128)))
    tree = wc.packets(wave, "sym8", 4, axes=axes)
    image = wc.plot.coefficients(tree, ax=ax).images[0].get_array()
    assert len(tiles(ax)) == 256
    assert divmod((image**4).reshape(16, 6, 16, 8).sum(axis=(1, 3)).argmax(), 16) == (3, 11)


@pytest.mark.parametrize(
    ("transform", "wavelet", "names"),
    [
        (wc.decompose, "db2", ["a1", "d1.1", "d1.2", "d1.3"]),
        (wc.stationary, "db2", ["a1", "d1.1", "d1.2", "d1.3"]),
        (wc.decompose, "mband3.2", ["a1", *(f"d1.{m}" for m in range(1, 9))]),
        (wc.decompose, "neville4", ["d1", "a1"]),
        (
            wc.decompose,
            "hilbert",
            ["a1", "d1 15°", "d1 75°", "d1 45°", "a1", "d1 -15°", "d1 -75°", "d1 -45°"],
        ),
    ],
)
def test_tiles_are_labelled(ax, rng, transform, wavelet, names):
    wc.plot.coefficients(transform(rng.random((33, 35)), wavelet, 1), ax=ax)
    assert texts(ax.texts) == names
    ax.figure.draw_without_rendering()


@pytest.mark.parametrize("shape", [(3,), (3, 2)])
@pytest.mark.parametrize("level", [0, 9])
@pytest.mark.parametrize("value", [1j, np.inf])
def test_any_depth_and_value_is_drawn(ax, shape, level, value):
    for transform in (wc.decompose, wc.stationary):
        c = transform(np.full(shape, value), "db2", level, axes=range(len(shape)))
        assert wc.plot.coefficients(c, ax=ax) is ax


@pytest.mark.parametrize(
    ("draw", "first"), [(wc.plot.functions, r"$\phi$"), (wc.plot.responses, "low")]
)
def test_overlaid_banks_are_told_apart(ax, draw, first):
    draw("db8", ax=ax)
    alone, limits = texts(ax.get_legend().texts), ax.get_xlim()
    assert (ax.get_title(), alone[0]) == ("db8", first)
    draw("db2", ax=ax)
    assert texts(ax.get_legend().texts) == [f"{n}: {s}" for n in ("db8", "db2") for s in alone]
    assert (ax.get_title(), ax.get_xlim()[1]) == ("db8, db2", limits[1])
    ax.clear()
    assert draw("haar", ax=ax).get_title() == "haar"


def test_duals_and_banks_without_names_are_told_apart(ax):
    wc.plot.responses("bior2.2", ax=ax).lines[0].set_label("mine")
    wc.plot.responses("bior2.2", dual=True, ax=ax)
    wc.plot.responses(wc.FilterBank([1, 1], [-1, 1], [0.5, 0.5], [0.5, -0.5]), ax=ax)
    assert ax.get_title() == "bior2.2, bior2.2 dual, bank 2"
    assert texts(ax.get_legend().texts)[::2] == ["mine", "bior2.2 dual: low", "bank 2: low"]


def test_many_overlaid_curves_have_a_colour_for_each_bank(ax):
    names = ["mband8.2", "db2", "meyer"]
    for name in names:
        wc.plot.responses(name, ax=ax)
    assert texts(ax.get_legend().texts) == names
    assert [line.get_color() for line in ax.lines] == ["C0"] * 8 + ["C1", "C1", "C2", "C2"]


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
    with pytest.raises(ValueError, match=r"fs must be .* got 0"):
        wc.plot.coefficients(wc.decompose(np.ones(4), "haar"), fs=0)
    with pytest.raises(ValueError, match="needs a transform over one axis"):
        wc.plot.coefficients(wc.decompose(np.eye(8), "haar"), fs=2)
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
def test_quincunx_mosaic_has_the_shape_of_the_image(ax, rng, shape, level, axes):
    c = wc.decompose(rng.random(shape), "qx5.3", level, axes=axes)
    picture = wc.plot.coefficients(c, ax=ax).images[0].get_array()
    assert (picture.shape, picture.count()) == (shape, c.data.size)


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


@pytest.mark.parametrize("statistic", [wc.covariance, wc.correlation])
def test_a_statistic_is_drawn_by_scale_with_its_intervals(ax, rng, statistic):
    s = statistic(*rng.standard_normal((2, 3, 500)), "db2", 4)
    assert wc.plot.by_scale(s, fs=10, ax=ax) is ax
    assert np.array_equal(ax.lines[2].get_xydata().T, [[0.1, 0.2, 0.4, 0.8], s.value[2]])
    bars = np.array(ax.collections[2].get_segments())
    assert np.array_equal(bars[..., 1].T, [s.low[2], s.high[2]])
    with pytest.raises(TypeError, match="result of variance"):
        wc.plot.by_scale(s.value, ax=ax)


def test_a_statistic_with_no_value_is_drawn(ax):
    wc.plot.by_scale(wc.correlation(np.ones(99), np.arange(99) % 5, "db2"), ax=ax)
    ax.figure.canvas.draw()
    assert 0 < ax.get_xlim()[0] < 1 < 16 < ax.get_xlim()[1]


def test_spectra_channels_and_interpolating_functions():
    phi, psi = wc.plot.spectra("haar").lines
    assert np.allclose(phi.get_ydata(), abs(np.sinc(phi.get_xdata() / (2 * np.pi))))
    assert psi.get_ydata()[1024] < 1e-15
    assert wc.plot.spectra("neville2", decibels=True).images[0].get_array().max() == 0
    [high] = wc.plot.responses("db2", channel=1).lines
    assert high.get_ydata()[0] < 1e-15
    low, high = (wc.plot.responses("qx5.3", channel=c).collections[0].zmax for c in (0, 1))
    assert (low, high) == pytest.approx(
        [abs(g).max() for g in wc.measure.frequency_response("qx5.3", 65)[1]]
    )
    phi, _ = wc.plot.functions("db2", interpolating=True).lines
    assert np.interp([-1, 0, 1], *phi.get_data()) == pytest.approx([0, 1, 0])
    [dual] = wc.plot.functions("battle1", interpolating=True, dual=True).lines
    assert dual.get_ydata().max() > 1.05
