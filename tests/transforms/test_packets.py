import itertools
import pickle

import numpy as np
import pytest
import pywt

import wavecore as wc
from tests.support import as_pywt, assert_adjoints, assert_close, noise


def all_bases(level, index, depth):
    """Every admissible basis below a node of a binary tree in natural order."""
    yield [(level, index)]
    if level < depth:
        halves = (all_bases(level + 1, 2 * index + i, depth) for i in (0, 1))
        yield from (low + high for low, high in itertools.product(*halves))


@pytest.mark.parametrize("mode", ["periodization", "symmetric"])
@pytest.mark.parametrize(("order", "theirs"), [("natural", "natural"), ("frequency", "freq")])
def test_matches_pywavelets(rng, mode, order, theirs):
    x = noise(rng, (2, 101))
    tree, expected = (
        wc.packets(x, "db3", 4, axes=1, mode=mode, order=order),
        pywt.WaveletPacket(x, as_pywt("db3"), mode),
    )
    for level, nodes in enumerate(tree.nodes[1:], start=1):
        assert_close(nodes, [node.data for node in expected.get_level(level, theirs)])
    assert_close(wc.reconstruct(tree), x)


def test_an_image_in_frequency_order_is_a_grid(rng):
    x = noise(rng, (40, 56))
    grid = pywt.WaveletPacket2D(x, "db2", "periodization").get_level(3, "freq")
    nodes = wc.packets(x, "db2", 3, order="frequency").nodes[3]
    assert_close(nodes, [node.data for row in grid for node in row])


def test_m_band_nodes_rise_in_frequency():
    bank = wc.design.mband_selective(3, 12, 1)
    for index in range(9):
        tone = np.cos(np.pi * (index + 0.5) / 9 * np.arange(36 * 9))
        nodes = wc.packets(tone, bank, 2, order="frequency").nodes[2]
        assert np.square(nodes).sum(axis=1).argmax() == index


def test_every_basis_reconstructs_from_its_own_nodes_alone(rng):
    x = noise(rng, 45)
    tree = wc.packets(x, "bior2.2", 3)
    for basis in all_bases(0, 0, 3):
        kept = tree.like(np.full_like(tree.data, np.nan)).with_basis(basis)
        for level, index in basis:
            kept.nodes[level][index] = tree.nodes[level][index]
        assert_close(wc.reconstruct(kept), x)


@pytest.mark.parametrize("cost", ["entropy", "l1", lambda node: np.sqrt(np.abs(node)).sum()])
def test_the_best_basis_beats_every_other(rng, cost):
    x = np.sin(0.02 * np.arange(64) ** 2) + 0.1 * noise(rng, 64)
    shares = lambda node: node**2 / (x @ x)  # noqa: E731
    price = {
        "entropy": lambda node: -np.sum(shares(node) * np.log(shares(node))),
        "l1": lambda node: np.abs(node).sum(),
    }.get(cost, cost)
    tree = wc.packets(x, "db2", 4)
    prices = [[price(node) for node in nodes] for nodes in tree.nodes]
    best = min(all_bases(0, 0, 4), key=lambda basis: sum(prices[j][i] for j, i in basis))
    assert tree.best_basis(cost).basis == tuple(sorted(best))


@pytest.mark.parametrize("cost", ["entropy", "l1"])
@pytest.mark.parametrize(
    ("dtype", "scale"),
    [("float32", 1e-30), ("float32", 1e30), ("complex64", 1), ("float64", 1e200)],
)
def test_the_named_costs_are_their_formulas_at_any_scale(isa, rng, cost, dtype, scale):
    x = (np.sin(0.001 * np.arange(1500) ** 2) + 0.1 * noise(rng, 1500, dtype)).astype(dtype)

    def formula(node):
        sizes = np.abs(node.astype(complex) / scale)
        shares = sizes**2 / np.vdot(x, x).real
        return sizes.sum() if cost == "l1" else -np.sum(shares * np.log(shares))

    tree = wc.packets(x * scale, "db4", 5)
    assert tree.best_basis(cost).basis == tree.best_basis(formula).basis


@pytest.mark.parametrize("name", ["cdf97", "meyer", "mband4.2", "allpass3"])
@pytest.mark.parametrize("order", ["natural", "frequency"])
def test_other_banks(rng, name, order):
    x = noise(rng, (32, 48), "complex128")
    tree = wc.packets(x, name, 2, order=order)
    plain = wc.decompose(x, name, 2, mode="periodization")
    assert_close(tree.approx, plain.approx)
    assert_close(wc.reconstruct(tree.best_basis()), x, 32)


def test_large_nodes_and_many_nodes(rng):
    x = noise(rng, 1 << 17, "float32")
    tree = wc.packets(x, "db2", 12, order="frequency")
    energies = [np.square(nodes, dtype=float).sum() for nodes in tree.nodes]
    assert energies == pytest.approx([energies[0]] * 13, rel=2e-6)
    assert_close(wc.reconstruct(tree), x)


def test_adjoints_and_pickles(rng):
    x = noise(rng, 30)
    tree = wc.packets(x, "bior2.2", 2, mode="symmetric").with_basis([(1, 0), (2, 2), (2, 3)])
    assert_adjoints(tree.plan, rng)
    copy = pickle.loads(pickle.dumps(tree))
    assert (type(copy), copy.basis, copy.plan) == (wc.Packets, tree.basis, tree.plan)


def test_silence_stays_whole():
    assert wc.packets(np.zeros(16), "haar").best_basis().basis == ((0, 0),)


@pytest.mark.parametrize(
    ("basis", "error", "message"),
    [
        ([(1, 0)], ValueError, "leaves out"),
        ([(0, 0), (1, 1)], ValueError, "twice"),
        ([(1, 0), (1, 0), (1, 1)], ValueError, "twice"),
        ([(3, 0)], ValueError, "level"),
        ([(1, 2)], ValueError, "index"),
        (["abc"], TypeError, "pairs"),
    ],
)
def test_inadmissible_bases(basis, error, message):
    with pytest.raises(error, match=message):
        wc.packets(np.ones(8), "haar", 2).with_basis(basis)


def test_refusals():
    with pytest.raises(TypeError, match="separable real bank"):
        wc.packets(np.ones(64), "hilbert")
    with pytest.raises(ValueError, match="unequal"):
        wc.packets(np.ones(63), "cdf53", 2, mode="folded")
    with pytest.raises(ValueError, match="past the limit"):
        wc.packets(np.ones(8), "haar", 30)
    with pytest.raises(ValueError, match="NaN"):
        wc.packets([1, np.nan], "haar").best_basis()
