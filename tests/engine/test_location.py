"""Positions and frequencies, against each coefficient's weights as the adjoint shows them."""

from functools import partial

import numpy as np
import pytest

import wavecore as wc
from tests.support import DD44, UNEVEN

LINES = {
    **{
        f"{getattr(name, 'name', name)}-{mode}": partial(wc.decompose, wavelet=name, mode=mode)
        for name, mode in [
            *(("db5", mode) for mode in ("symmetric", "periodization", "interval", "cdv")),
            *(("bior3.5", "folded"), ("bior4.4", "folded"), ("cdf97", None), (DD44, None)),
            *((UNEVEN, None), ("mband3.2", None), ("mband3.2", "zero"), ("meyer", None)),
            *(("battle2", None), ("allpass3", None), ("hilbert", None), ("hilbert", "zero")),
        ]
    },
    "stationary": partial(wc.stationary, wavelet="db5"),
    "aligned": partial(wc.stationary, wavelet="db5", align=True),
    "causal": partial(wc.stationary, wavelet="db5", mode="causal"),
    "starlet": wc.starlet,
    "mirrored": partial(wc.stationary, wavelet="db5", mode="symmetric"),
}


def weights(c, band, index):
    """What one coefficient takes from each sample. `band` finds its band in coefficients."""

    def response(value):
        unit = c.like(np.zeros_like(c.data))
        band(unit)[index] = value
        return c.plan.adjoint(unit)

    is_paired = band(c).dtype.kind == "c" and c.plan.dtype.kind != "c"
    return response(1) - 1j * response(1j) if is_paired else response(1)


def centroid(image):
    energy = np.abs(image) ** 2
    return [np.average(index, weights=energy) for index in np.indices(image.shape)]


@pytest.mark.parametrize("transform", LINES.values(), ids=LINES)
def test_a_position_is_the_centre_of_energy(transform):
    c = transform(np.zeros(1080), level=3)
    for level, bands in c.details.items():
        for i, band in enumerate(bands):
            positions = c.positions(level, band=i)
            assert positions.shape == band.shape
            k = np.abs(positions - 540).argmin()
            [expected] = centroid(weights(c, lambda c, j=level, i=i: c.details[j][i], k))
            assert positions[k] == pytest.approx(expected, abs=1e-8)
    k = np.abs(c.positions("approx") - 540).argmin()
    trees = [(k,)] if c.approx.ndim == 1 else [(0, k), (1, k)]
    expected = np.mean([centroid(weights(c, lambda c: c.approx, index)) for index in trees])
    assert c.positions("approx")[k] == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("at", [2, 900, 1021])
@pytest.mark.parametrize("name", ["db5-periodization", "stationary"])
def test_an_impulse_is_found_where_it_is(name, at):
    c = LINES[name](np.arange(1023) == at, level=4)
    for level, [band] in c.details.items():
        found = c.positions(level)[np.abs(band).argmax()]
        assert min(abs(found - at), 1023 - abs(found - at)) < 2 * 2**level
        assert -0.5 <= found < 1022.5


def test_the_margins_of_a_mirrored_stationary_transform_lie_outside():
    positions = wc.stationary(np.zeros(200), "db4", 2, mode="symmetric").positions(2)
    assert np.diff(np.sort(positions)) == pytest.approx(1)
    assert np.count_nonzero((positions >= -0.5) & (positions < 199.5)) == 200
    assert -positions.min() == pytest.approx(positions.max() - 199, abs=1)


@pytest.mark.parametrize("axes", [(0, 2), (2, 0)])
@pytest.mark.parametrize("name", ["db3", "hilbert", "qx5.3", "qxallpass2"])
def test_positions_in_an_image(name, axes):
    is_quincunx = name.startswith("qx")
    c = wc.decompose(np.zeros((160, 1, 192)), name, 4 if is_quincunx else 2, axes=axes)
    for level, bands in c.details.items():
        for i, band in enumerate(bands):
            row, _, column = (n // 2 for n in band.shape)
            image = weights(c, lambda c, j=level, i=i: c.details[j][i], (row, 0, column))[:, 0]
            along = dict(zip(axes, c.positions(level, band=i), strict=True))
            assert np.array_equal(along[2], c.positions(level, -1, band=i))
            found = [along[0][row, column], along[2][row, column]] if is_quincunx else None
            assert (found or [along[0][row], along[2][column]]) == pytest.approx(
                centroid(image), abs=1e-5
            )


def test_a_deep_quincunx_level_is_placed_to_a_small_part_of_its_spacing():
    c = wc.decompose(np.zeros((512, 512)), "qxallpass2", 8)
    expected = centroid(weights(c, lambda c: c.details[8][0], (16, 16)))
    assert [along[16, 16] for along in c.positions(8)] == pytest.approx(expected, abs=16 / 20)


def test_every_site_of_an_odd_quincunx_image_has_one_coefficient():
    c = wc.decompose(np.zeros((13, 11)), "qx5.3", 3)
    bands = [np.reshape(c.positions(level), (2, -1)) for level in (1, 2, 3, "approx")]
    assert sorted(map(tuple, np.hstack(bands).T)) == list(np.ndindex(13, 11))


@pytest.mark.parametrize("order", ["natural", "frequency"])
@pytest.mark.parametrize(("name", "level"), [("db8", 3), (wc.design.mband_selective(3, 18, 1), 2)])
def test_the_nodes_of_packets(name, level, order):
    tree = wc.packets(np.zeros(1080), name, level, order=order)
    assert tree.frequencies(0).tolist() == [[0, 0.5]]
    assert np.array_equal(tree.positions(0), np.arange(1080))
    for node, (low, high) in enumerate(tree.frequencies(level, fs=1080)):
        line = weights(tree, lambda c, node=node: c.nodes[level][node], 60)
        assert tree.positions(level, band=node)[60] == pytest.approx(centroid(line)[0], abs=1e-8)
        assert low <= np.abs(np.fft.rfft(line)).argmax() <= high


@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize(
    "transform",
    [
        partial(wc.decompose, wavelet="db8"),
        partial(wc.decompose, wavelet="mband3.3"),
        partial(wc.decompose, wavelet="hilbert"),
        partial(wc.stationary, wavelet="db8"),
        partial(wc.packets, wavelet="db8"),
        partial(wc.packets, wavelet="db8", order="frequency"),
    ],
)
def test_a_wave_in_the_middle_of_a_band_shows_there_most(transform, dtype):
    c = transform(np.zeros((72, 72), dtype), level=2, axes=(1, 0))
    for number, edges in enumerate(c.frequencies(2, fs=(2, 3))):
        columns, rows = edges.mean(axis=1) / (2, 3)
        wave = np.exp(2j * np.pi * np.add.outer(rows * np.arange(72), columns * np.arange(72)))
        result = c.plan.forward(wave if dtype is complex else wave.real)
        bands = result.nodes[2] if isinstance(c, wc.Packets) else result.details[2]
        assert np.argmax([np.linalg.norm(band) for band in bands]) == number


def test_the_edges_tile_the_spectrum():
    c = wc.decompose(np.zeros(500), "mband3.2", 2)
    edges = np.vstack([c.frequencies("approx", 18), c.frequencies(2, 18), c.frequencies(1, 18)])
    assert edges == pytest.approx(np.array([[0, 1], [1, 2], [2, 3], [3, 6], [6, 9]]))
    c = wc.decompose(np.zeros((32, 32)), "qx5.3", 2)
    assert c.frequencies(2) == pytest.approx(np.array([[0.25, 0.125**0.5]]))


@pytest.mark.parametrize("name", ["db2", "hilbert", "qx5.3"])
def test_level_0_is_the_signal(name):
    c = wc.decompose(np.zeros((4, 5)), name, 0)
    assert np.unique(c.positions("approx", 1)).tolist() == [0, 1, 2, 3, 4]
    assert c.frequencies("approx").max() == 0.5


def test_refusals():
    c = wc.decompose(np.zeros((16, 3)), "haar", 2, axes=0)
    for call, message in [
        (lambda: c.positions(3), "level must be from 1 to 2"),
        (lambda: c.positions("a"), "'approx'"),
        (lambda: c.positions(1, 1), "transformed axes"),
        (lambda: c.positions(1, band=1), "band must be"),
        (lambda: c.frequencies(1, 0), "fs must be a positive"),
        (lambda: c.frequencies(1, (1, 2)), "fs must be a positive"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
